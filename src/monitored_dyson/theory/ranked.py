"""Ranked diffusion: the unbiased exponents w and the mean eigenvalues λ at T = 4γt ≫ 1."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from monitored_dyson.support.arguments import Array, integer, real, reals, refuse
from monitored_dyson.theory.numerics import Law, from_log, log_vandermonde

MAX_N = 4096


def ranked_velocities(n: int) -> Array:
    """v_α = α - (n + 1)/2, the drift of w_α per unit of 4γt, Eq. (100).

    Args:
        n: The dimension, from 1 to 4096.

    Returns:
        The n velocities, ascending.

    Example:
        >>> print(ranked_velocities(n=4).round(4))
        [-1.5 -0.5  0.5  1.5]
    """
    n = integer("n", n, 1, MAX_N)
    return np.arange(n) - (n - 1) / 2


def ranked_law(alpha: int, n: int, t: float) -> Law:
    """The Gaussian law of w_α, Eq. (101). Its mean and variance are off by terms of order 1.

    The mean is 4γt v_α, and the variance is 4γt.

    Args:
        alpha: The rank, from 1 for the smallest exponent to n.
        n: The dimension, from 1 to 4096.
        t: The time Γt, above 0.

    Returns:
        A frozen SciPy distribution.

    Example:
        >>> print(ranked_law(alpha=4, n=4, t=10).mean().round(4))
        15.0
    """
    from monitored_dyson.theory.law import Normal  # scipy.stats is slow to import

    velocity = ranked_velocities(n)[integer("alpha", alpha, 1, n) - 1]
    T = 4 * real("t", t, 1e-100, 1e100) / n
    return Normal(name="norm")(T * velocity, np.sqrt(T))


def late_generating_function(m: ArrayLike, t: ArrayLike, *, log: bool = False) -> Array:
    """⟨exp Σ m_α w_α⟩₀ at late times, Eq. (153), with the n tilts along the last axis of `m`.

    It is exp(4γt Σ m(v + m/2)) Δ(v + m)/Δ(v), where v is `ranked_velocities` and Δ is the product
    of all gaps.

    Args:
        m: The tilts. Each must exceed the one before it less 1.
        t: The time Γt, from 0 up.
        log: Whether to return the logarithm, which does not overflow.

    Returns:
        One value for each set of tilts and each broadcast t.

    Example:
        >>> print(late_generating_function(m=[0, 1], t=1).round(4))
        14.7781
    """
    m = np.atleast_1d(reals("m", m, -1e6, 1e6))
    if (np.diff(m) <= -1).any():
        refuse("m", "such that no particle overtakes: m[α] - m[α - 1] > -1", m)
    n = m.shape[-1]
    v, T = ranked_velocities(n), 4 * reals("t", t, 0, 1e100) / n
    growth = T * (m * (v + m / 2)).sum(axis=-1)
    return from_log(growth + log_vandermonde(v + m) - log_vandermonde(v), log)


def late_moment(m: ArrayLike, alpha: int, n: int, t: ArrayLike, *, log: bool = False) -> Array:
    """⟨e^{m w_α}⟩₀ at late times, Eqs. (154) and (155), for m > -1 if α > 1 and m < 1 if α < n.

    It is `late_generating_function` with one tilt that is not zero.

    Args:
        m: The tilt.
        alpha: The rank, from 1 for the smallest exponent to n.
        n: The dimension, from 1 to 4096.
        t: The time Γt, from 0 up.
        log: Whether to return the logarithm, which does not overflow.

    Returns:
        One value for each broadcast m and t.

    Example:
        >>> print(late_moment(m=1, alpha=2, n=2, t=1).round(4))
        14.7781
    """
    n = integer("n", n, 1, MAX_N)
    tilted = np.arange(1, n + 1) == integer("alpha", alpha, 1, n)
    return late_generating_function(reals("m", m)[..., None] * tilted, t, log=log)


def late_mean_eigenvalues(n: int, t: ArrayLike) -> Array:
    """The Born means ⟨λ_α⟩ at late times, Eqs. (107)-(109), along a last axis of length n.

    Each small one is exp(-4γt(n - α)) times α/(n(n - α)√(4πγt)), and the largest is the rest of 1.
    The paper gives only the exponential.

    Args:
        n: The dimension, from 2 to 4096.
        t: The time Γt, above 0.

    Returns:
        The shape of t, followed by an axis of the n ascending means.

    Example:
        >>> print(late_mean_eigenvalues(n=2, t=2).round(4))
        [0.0026 0.9974]
    """
    n = integer("n", n, 2, MAX_N)
    T, alpha = 4 * reals("t", t, 1e-300, 1e100)[..., None] / n, np.arange(1, n)
    small = alpha / (n * (n - alpha)) * np.exp(-T * (n - alpha)) / np.sqrt(np.pi * T)
    return np.concatenate([small, 1 - small.sum(axis=-1, keepdims=True)], axis=-1)
