"""Ranked diffusion: the unbiased exponents and the mean eigenvalues at γt ≫ 1."""

import numpy as np
from numpy.typing import ArrayLike

from monitored_dyson.support.arguments import Array, integer, real, reals, refuse
from monitored_dyson.theory.numerics import Law, from_log, log_vandermonde

MAX_N = 4096


def ranked_velocities(n: int) -> Array:
    """v_α = α - (n + 1)/2, the drift of w_α per unit of 4γt, Eq. (100)."""
    n = integer("n", n, 1, MAX_N)
    return np.arange(n) - (n - 1) / 2


def ranked_law(alpha: int, n: int, t: float) -> Law:
    """The Gaussian law of w_α, Eq. (101). Its mean and variance are off by terms of order 1."""
    from monitored_dyson.theory.law import Normal  # scipy.stats is slow to import

    velocity = ranked_velocities(n)[integer("alpha", alpha, 1, n) - 1]
    T = 4 * real("t", t, 1e-100, 1e100) / n
    return Normal(name="norm")(T * velocity, np.sqrt(T))


def late_generating_function(m: ArrayLike, t: ArrayLike, *, log: bool = False) -> Array:
    """⟨exp Σ m_α w_α⟩₀ at late times, Eq. (153), with the n tilts along the last axis of `m`."""
    m = np.atleast_1d(reals("m", m, -1e6, 1e6))
    if (np.diff(m) <= -1).any():
        refuse("m", "such that no particle overtakes: m[α] - m[α - 1] > -1", m)
    n = m.shape[-1]
    v, T = ranked_velocities(n), 4 * reals("t", t, 0, 1e100) / n
    growth = T * (m * (v + m / 2)).sum(axis=-1)
    return from_log(growth + log_vandermonde(v + m) - log_vandermonde(v), log)


def late_moment(m: ArrayLike, alpha: int, n: int, t: ArrayLike, *, log: bool = False) -> Array:
    """⟨e^{m w_α}⟩₀ at late times, Eqs. (154) and (155), for m > -1 if α > 1 and m < 1 if α < n."""
    n = integer("n", n, 1, MAX_N)
    tilted = np.arange(1, n + 1) == integer("alpha", alpha, 1, n)
    return late_generating_function(reals("m", m)[..., None] * tilted, t, log=log)


def late_mean_eigenvalues(n: int, t: ArrayLike) -> Array:
    """The Born means ⟨λ_α⟩ at late times, Eqs. (107)-(109), along a last axis of length n.

    The paper gives the exponents. These include the prefactor α/(n(n - α)√(4πγt)).
    """
    n = integer("n", n, 2, MAX_N)
    T, alpha = 4 * reals("t", t, 1e-300, 1e100)[..., None] / n, np.arange(1, n)
    small = alpha / (n * (n - alpha)) * np.exp(-T * (n - alpha)) / np.sqrt(np.pi * T)
    return np.concatenate([small, 1 - small.sum(axis=-1, keepdims=True)], axis=-1)
