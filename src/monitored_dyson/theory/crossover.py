"""The Born entropy as n → ∞ at fixed nx and γt, where weak dephasing and late times meet.

It is a mean-field part, which is the limit of log n + `large_n_entropy`, plus an excess. The excess
is a series in 1/n, so we extrapolate it from the solver's values. docs/beyond.md has the formulas.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from monitored_dyson.support.arguments import Array, reals
from monitored_dyson.support.progress import progress
from monitored_dyson.theory.entropy_and_purity import MAX_GAMMA_T
from monitored_dyson.theory.large_n import large_n_entropy
from monitored_dyson.theory.numerics import each, extrapolate, refuse_where
from monitored_dyson.theory.solver.points import Process
from monitored_dyson.theory.solver.refinement import MIN_NX, mean
from monitored_dyson.theory.solver.statistics import Observable
from monitored_dyson.theory.universal import universal_entropy

SIZES = (8, 16, 32, 64)
EARLIEST = 1e-12  # a γt
SETTLED = 5  # a γt. The slowest rate is at least 4γ, so by then under 1e-8 of the start is left.
# The excess is at most about 2.6/(nx)² and 3.3 (γt)². Beyond these bounds, that is under 4e-6.
STRONG_NX, EARLY = 1000, 0.001


def crossover_entropy(nx: ArrayLike, gamma_t: ArrayLike = np.inf) -> Array:
    """The Born ⟨S₁⟩ from I/n as n → ∞ at fixed nx and γt, to 1e-4.

    At nx = 0 it is `universal_entropy`. At large nx and late times it meets the paper's small-x
    branch, 1 + log(nx/2). It is extrapolated from the numerical solver's values at n = 8 to 64.

    Args:
        nx: The dimension times the dephasing rate over Γ. It is 0, or at least 0.1.
        gamma_t: The time γt = Γt/n, from 1e-12 to inf. At nx = 0 it is at most 1000.

    Returns:
        One value for each broadcast nx and γt.

    Example:
        >>> print(crossover_entropy(nx=16).round(2))
        3.09
    """
    nx, gamma_t = np.broadcast_arrays(reals("nx", nx, 0), reals("gamma_t", gamma_t, infinite=True))
    rule = f"0 or at least {MIN_NX} (simulate smaller ones)"
    refuse_where((nx > 0) & (nx < MIN_NX - 1e-12), "nx", rule, nx)
    rule = f"at least {EARLIEST} (the limit is infinite at 0, so use `entropy` at a finite n)"
    refuse_where(gamma_t < EARLIEST, "gamma_t", rule, gamma_t)
    rule = f"given and at most {MAX_GAMMA_T} at nx = 0, where the entropy falls to 0"
    refuse_where((nx == 0) & (gamma_t > MAX_GAMMA_T), "gamma_t", rule, gamma_t)

    with progress(nx.size, "value") as advance:

        def one(nx: float, gamma_t: float) -> ArrayLike:
            if nx == 0:
                value = universal_entropy(gamma_t)
            else:
                value = _mean_field(nx, gamma_t) + _excess_over_mean_field(nx, gamma_t)
            advance(1)
            return value

        return each(one, nx, gamma_t)


def _excess_over_mean_field(nx: float, gamma_t: float) -> float:
    """The solver's ⟨S₁⟩ less the mean-field part, extrapolated to n = ∞ at fixed nx and γt."""
    if nx > STRONG_NX or gamma_t < EARLY:
        return 0
    if gamma_t > SETTLED:
        gamma_t = np.inf
    excesses = []
    for n in SIZES:
        t, x = n * gamma_t, nx / n
        solved = mean(Process(n, x), Observable(1), t, tolerance=1e-5)
        excesses.append(solved - np.log(n) - large_n_entropy(t, x))
    return extrapolate(SIZES, excesses)


def _mean_field(nx: float, gamma_t: float) -> float:
    """The limit of log n + `large_n_entropy`, by the formula of docs/beyond.md.

    With θ = nx/4, it is log θ + ∫ (U/z - 1/(1 + z)) d log z. Here U = √(1 + a² + 2z) - 1, and a is
    where the characteristic that reaches z has started.
    """
    step = 0.4  # the integrand is analytic within π of the real axis, so this is exact in doubles
    z = np.exp(np.arange(-25, 80, step))  # beyond either end, it adds under 1e-10
    a = _start_of_characteristics(z, theta_T=min(nx * gamma_t, 50))  # by 50, a has vanished
    U = (a**2 + 2 * z) / (1 + np.sqrt(1 + a**2 + 2 * z))  # in a form that does not cancel
    return np.log(nx / 4) + step * np.sum(U / z - 1 / (1 + z))


def _start_of_characteristics(z: Array, theta_T: float) -> Array:
    """For each z, the a that solves a/D² = z with D > 0. `theta_T` is nx γt.

    Here D = cosh y - (a + 1) sinh(y)/κ, with κ = √(1 + a²) and y = κ theta_T/2. It falls with a.
    """
    low, high = np.full_like(z, -60), np.full_like(z, 60)  # bounds on log a
    for _ in range(60):  # bisections, which reach round-off
        middle = (low + high) / 2
        a = np.exp(middle)
        kappa = np.hypot(a, 1)
        decay = np.exp(-kappa * theta_T / 2)  # e^{-y}
        # This is D e^{-y}, in a form that neither overflows nor cancels.
        scaled_D = ((kappa + a + 1) * decay**2 - 2 * a / (kappa + a + 1)) / (2 * kappa)
        is_too_large = scaled_D <= decay * np.sqrt(a / z)  # D ≤ √(a/z)
        low, high = np.where(is_too_large, low, middle), np.where(is_too_large, middle, high)
    return np.exp(low)
