"""Exact moments of the unbiased exponents w at finite n. T stands for 4γt."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from flint import arb
from numpy.typing import ArrayLike

from monitored_dyson.support.arguments import Array, integer, reals
from monitored_dyson.theory.numerics import certified, each, from_log
from monitored_dyson.theory.partitions import (
    MAX_ORDER,
    content_sum,
    partition,
    partitions,
    schur_dimension,
    standard_tableaux,
)

MAX_N = 10**4


def moment(m: ArrayLike, n: int, t: ArrayLike, *, log: bool = False) -> Array:
    """M(m) = ⟨Σ e^{m w}⟩₀ for real m, Eqs. (61), (82) and (83), or its logarithm.

    Eq. (83) leaves z undefined: it is exp(-4γt m), and the series ends after n terms.

    Args:
        m: The order, which is any real number.
        n: The dimension, from 1 to 10,000.
        t: The time Γt, from 0 up.
        log: Whether to return the logarithm, which does not overflow.

    Returns:
        One value for each broadcast m and t.

    Example:
        >>> print(moment(m=1, n=3, t=0.5).round(4))
        8.1548
    """
    n = integer("n", n, 1, MAX_N)

    def one(m: float, t: float) -> float:
        def compute() -> list[arb]:
            # M is even, and for m ≥ 0 no denominator vanishes.
            order, T = arb(abs(m)), 4 * arb(t) / n
            z = (-T * order).exp()
            # The binomial of Eq. (83) is the first term, and each of ₂F₁ follows from the last.
            term = total = (order + 1).rising(n - 1) / arb.fac_ui(n - 1)
            for r in range(1, n):
                term *= z * (order - r) * (r - n) / (r * (order + n - r))
                total += term
            return [total.log() + T * order * (order + n - 1) / 2]

        return certified(compute)[0]

    return from_log(each(one, reals("m", m, -1e6, 1e6), reals("t", t, 0, 1e12)), log)


def schur_average(kappa: Sequence[int], n: int, t: ArrayLike, *, log: bool = False) -> Array:
    """⟨s_κ(e^w)⟩₀, Eqs. (72) and (75), or its logarithm.

    It is s_κ(1, ..., 1) exp(2γt (nm + 2ν(κ))), where the parts of κ sum to m.

    Args:
        kappa: A partition, as a list of whole numbers that do not increase.
        n: The dimension, from 1 to 10,000.
        t: The time Γt, from 0 to 1e12.
        log: Whether to return the logarithm, which does not overflow.

    Returns:
        One value for each t.

    Example:
        >>> print(schur_average([2, 1], n=3, t=0.1).round(4))
        14.577
    """
    n, kappa = integer("n", n, 1, MAX_N), partition("kappa", kappa)
    T = 4 * reals("t", t, 0, 1e12) / n
    dimension = schur_dimension(kappa, n)
    growth = T * (n * sum(kappa) / 2 + content_sum(kappa))
    return from_log(growth + (math.log(dimension) if dimension else -np.inf), log)


def trace_moment(m: int, n: int, t: ArrayLike, *, log: bool = False) -> Array:
    """Ω(m) = ⟨(Σ e^w)^m⟩₀ for a whole m ≤ 30, Eqs. (62) and (84), or its logarithm.

    It is the sum of `schur_average` over the partitions κ of m, each weighted by its number of
    standard tableaux.

    The prefactor in Eq. (84) should be exp(2γt n m).

    Args:
        m: The order.
        n: The dimension, from 1 to 10,000.
        t: The time Γt, from 0 to 1e12.
        log: Whether to return the logarithm, which does not overflow.

    Returns:
        One value for each t.

    Example:
        >>> print(trace_moment(m=2, n=3, t=0.1).round(4))
        14.1444
    """
    terms = [
        math.log(standard_tableaux(kappa)) + schur_average(kappa, n, t, log=True)
        for kappa in partitions(integer("m", m, 0, MAX_ORDER))
    ]
    return from_log(np.logaddexp.reduce(terms), log)


def born_mean_exponent(n: int, T: float) -> float:
    """M'(1)/M(1), the Born mean of Σ λ w, from the derivative of Eq. (83)."""
    r = np.arange(1, n)
    return float(T * (n + 1) / 2 + np.sum(1 / (r + 1) - (n - r) * np.exp(-T * r) / (n * r)))
