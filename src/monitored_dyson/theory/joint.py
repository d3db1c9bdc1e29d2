"""Joint laws of the exponents w under perfect measurements. T stands for 4γt.

Positions lie along the last axis, in any order. Densities are normalised on the ordered sector.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations
from math import prod

import numpy as np
from flint import arb, arb_mat
from numpy.typing import ArrayLike

from monitored_dyson.support.arguments import Array, choice, real
from monitored_dyson.theory.kernel import gaussians
from monitored_dyson.theory.numerics import (
    certified,
    configurations,
    from_log,
    gaps,
    log_two_sinh,
    log_vandermonde,
)


def joint_density(w: ArrayLike, t: float, *, average: str = "born", log: bool = False) -> Array:
    """The law of the exponents from I/n: Eq. (55) if "unbiased", and with Eq. (57) if "born".

    The unbiased law is proportional to exp(-Σw²/8γt) times the product of d sinh(d/2) over all gaps
    d. Born's rule multiplies it by Σ exp(w).

    Args:
        w: The n exponents, along the last axis.
        t: The time Γt, above 0.
        average: "born" or "unbiased".
        log: Whether to return the logarithm, which does not overflow.

    Returns:
        The density at each set of points. It is normalised over ascending points.

    Example:
        >>> print(joint_density([-1, 1], t=0.5).round(4))
        0.1217
    """
    w, average = configurations("w", w), choice("average", average, ("born", "unbiased"))
    n = w.shape[-1]
    T = 4 * real("t", t, 1e-100, 1e100) / n

    # The logarithms of Eq. (55) without its constant, and of its integral over ascending points
    weight = log_vandermonde(w) + log_two_sinh(gaps(w) / 2).sum(axis=-1) - (w**2).sum(-1) / (2 * T)
    norm = log_vandermonde(T * np.arange(n)) + n / 2 * np.log(2 * np.pi * T) + T * (n**3 - n) / 24
    if average == "born":
        weight += np.logaddexp.reduce(w, axis=-1) - np.log(n) - n * T / 2  # Σe^w over M(1)
    return from_log(weight - norm, log)


def propagator(w: ArrayLike, start: ArrayLike, t: float, *, log: bool = False) -> Array:
    """The Born law of the exponents at time t, from the exponents `start`, Eqs. (52)-(54).

    It is a determinant of Gaussians of variance 4γt, times exp(-γt(n³ + 11n)/6) Ψ(w)/Ψ(start). Here
    Ψ is Σ exp(w) times the product of sinh(d/2) over all gaps d.

    Starting values may coincide.

    Args:
        w: The n exponents at the end, along the last axis.
        start: The n exponents at the start.
        t: The time Γt, from 1e-12 to 1e12.
        log: Whether to return the logarithm, which does not overflow.

    Returns:
        The density at each set of points. It is normalised over ascending points.

    Example:
        >>> print(propagator([-1, 1], start=[-0.5, 0.5], t=0.5).round(4))
        0.0948
    """
    start = configurations("start", start)
    n = start.shape[-1]
    T = 4 * real("t", t, 1e-12, 1e12) / n

    def ground_state(points: list[arb]) -> arb:  # Ψ
        repulsion = prod(((b - a) / 2).sinh() for a, b in combinations(points, 2))
        return repulsion * sum((point.exp() for point in points), arb(0))

    energy = (n**3 + 11 * n) / 12  # so that T × energy/2 is the docstring's γt(n³ + 11n)/6
    log_density = _non_crossing(configurations("w", w, n=n), start, T, ground_state)
    return from_log(log_density - T / 2 * energy, log)


def dyson_propagator(x: ArrayLike, start: ArrayLike, s: float, *, log: bool = False) -> Array:
    """The law of Dyson's motion (124) at time s, Eqs. (125)-(127). Starting values may coincide.

    It is Δ(x)/Δ(start) times the determinant of Gaussians of variance s/n, where Δ is the product
    of all gaps.

    The time argument of G₀ in Eq. (125) should be s/2n.

    Args:
        x: The n positions at the end, along the last axis. They are not a dephasing rate.
        start: The n positions at the start.
        s: The time of the motion, from 1e-12 to 1e12.
        log: Whether to return the logarithm, which does not overflow.

    Returns:
        The density at each set of points. It is normalised over ascending points.

    Example:
        >>> print(dyson_propagator(x=[-1, 1], start=[0, 0], s=1).round(4))
        0.3446
    """
    start = configurations("start", start)
    n = start.shape[-1]

    def vandermonde(points: list[arb]) -> arb:
        return prod((b - a for a, b in combinations(points, 2)), start=arb(1))

    variance = real("s", s, 1e-12, 1e12) / n
    return from_log(_non_crossing(configurations("x", x, n=n), start, variance, vandermonde), log)


def _non_crossing(
    ends: Array, starts: Array, variance: float, h: Callable[[list[arb]], arb]
) -> Array:
    """The logarithm of Karlin and McGregor's determinant of Gaussians, times h(end)/h(start)."""

    def one(end: Array, start: Array) -> float:
        if (np.diff(end) == 0).any():
            return -np.inf

        def compute() -> list[arb]:
            last = [arb(point) for point in end.tolist()]
            # Splitting ties far below round-off takes the limit.
            first = [point + i * arb(2) ** -100 for i, point in enumerate(start.tolist())]
            G = arb_mat([gaussians(point, first, arb(variance)) for point in last])
            return [(G.det() * h(last) / h(first)).log()]

        return certified(compute, 256)[0]

    return np.vectorize(one, [float], signature="(n),(n)->()")(ends, starts)[()]
