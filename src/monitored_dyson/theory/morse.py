"""Relaxation under the large-n equation (29): free fermions in a Morse potential.

Positions are w̃ = log λ̃. With z = n e^{-w̃} and L = n(1 + x/4), the potential is z²/4 - Lz.
"""

from __future__ import annotations

from math import ceil

import numpy as np
from flint import arb
from numpy.typing import ArrayLike

from monitored_dyson.support.arguments import Array, integer, real, reals, refuse
from monitored_dyson.theory.morse_heat_kernel import first_bits, heat_kernel
from monitored_dyson.theory.numerics import certified, configurations, each
from monitored_dyson.theory.stationary import stationary_joint_density

FLOOR = 1e-30  # a propagator below this is returned as zero
MAX_PARTICLES = 16
EARLIEST_S = 1e-3
# The deepest level grows as exp(s(L - ½)²). These two bound that exponent.
MAX_GROWTH = 700  # for one particle, since a double overflows at e^709
MAX_CANCELLED_GROWTH = 2e4  # in Eq. (47) the growth cancels, so this only limits the work


def morse_potential(w: ArrayLike, n: int, x: float) -> Array:
    """The one-body potential U(w̃) of Eqs. (43) and (44).

    It is z²/4 - n(1 + x/4)z, where z = n exp(-w̃).

    Eq. (44) is printed in the variable w̃ + log(x/2).

    Args:
        w: Values of w̃ = log λ̃, above -300.
        n: The dimension, from 1 to 1000.
        x: The dephasing rate over Γ, above 0 and up to 1000.

    Returns:
        One value for each w̃.

    Example:
        >>> print(morse_potential(w=0, n=2, x=2).round(4))
        -5.0
    """
    n, L = _n_and_L(n, x)
    z = n * np.exp(-reals("w", w, -300))
    return z**2 / 4 - L * z


def morse_levels(n: int, x: float) -> Array:
    """The energies E_k of all ⌈L - ½⌉ bound states. The lowest n sum to E₀ of Eq. (42).

    They are E_k = -(L - ½ - k)², where L = n(1 + x/4).

    Args:
        n: The dimension, from 1 to 1000.
        x: The dephasing rate over Γ, above 0 and up to 1000.

    Returns:
        The energies, from the lowest up.

    Example:
        >>> print(morse_levels(n=2, x=2).round(4))
        [-6.25 -2.25 -0.25]
    """
    _, L = _n_and_L(n, x)
    return -((L - 0.5 - np.arange(ceil(L - 0.5))) ** 2)


def relaxation_gap(n: int, x: float) -> float:
    """The slowest rate of Eq. (29), in units of Γ: x times the first ε of Eq. (45).

    It is the rate at which tr ρ relaxes. In the measured system tr ρ is fixed, and the slowest rate
    at large n is 2x.
    For nx ≤ 2 no bound state is empty, and this is the foot of the continuum.

    Args:
        n: The dimension, from 1 to 1000.
        x: The dephasing rate over Γ, above 0 and up to 1000.

    Returns:
        The rate, which is x if nx ≥ 2.

    Example:
        >>> relaxation_gap(n=8, x=0.5)
        0.5
    """
    energies = np.append(morse_levels(n, x), 0)  # the continuum starts at 0
    highest_filled = energies[int(n) - 1]
    lowest_empty = energies[int(n)]
    return float(2 / n * (lowest_empty - highest_filled))  # energies are rates in s = 2Γt/n


def morse_propagator(w: ArrayLike, start: ArrayLike, s: float, n: int, x: float) -> Array:
    """G_M(w̃, w̃⁰, s) of Eq. (46), continuum included, for s ≥ 1e-3 and positions in [-5, 50].

    It is the kernel of exp(-sH), where H = -d²/dw̃² + U(w̃).

    It sums over all bound states. The printed cutoff leaves out the top one.

    Args:
        w: The position w̃ at the end.
        start: The position at the start.
        s: The imaginary time, which is 2γt. It is at most 700/(n(1 + x/4) - ½)².
        n: The dimension, from 1 to 1000.
        x: The dephasing rate over Γ, above 0 and up to 1000.

    Returns:
        One value for each broadcast w and start.

    Example:
        >>> print(morse_propagator(w=0, start=0.3, s=0.1, n=2, x=1).round(4))
        1.0205
    """
    n, L = _n_and_L(n, x)
    growth_rate = (L - 0.5) ** 2
    if growth_rate > MAX_GROWTH / EARLIEST_S:  # which is L > 837
        refuse("n(1 + x/4)", "under 837, beyond which the propagator overflows at every s", L)
    s = real("s", s, EARLIEST_S, MAX_GROWTH / growth_rate)

    def one(end: float, start: float) -> float:
        def compute() -> list[arb]:
            return heat_kernel([end], [start], s, n, L).entries()

        return certified(compute, first_bits(s, 1, L), FLOOR)[0]

    return each(one, reals("w", w, -5, 50), reals("start", start, -5, 50))


def dephasing_propagator(w: ArrayLike, start: ArrayLike, t: float, x: float) -> Array:
    """The law of w̃ at time t, Eq. (47), on the ordered sector, from n ≤ 16 distinct values.

    It is the determinant of `morse_propagator` over all pairs of an end and a start, times exp(2γt
    E₀) and the root of the ratio of their stationary densities.

    Both Γxt in Eq. (47) should be 2γt. It must be at least 1e-3.

    Args:
        w: The values of w̃ = log λ̃ at the end, from -5 to 50, along the last axis.
        start: Those at the start, in the same range.
        t: The time Γt, at least n/2000.
        x: The dephasing rate over Γ, above 0 and up to 1000.

    Returns:
        The density at each set of points. It is normalised over ascending points.

    Example:
        >>> print(dephasing_propagator([-0.5, 0.6], start=[-0.4, 0.4], t=0.1, x=2).round(4))
        0.9213
    """
    start = configurations("start", reals("start", start, -5, 50))
    n, L = _n_and_L(start.shape[-1], x)
    if n > MAX_PARTICLES or (np.diff(start) == 0).any():
        refuse("start", f"at most {MAX_PARTICLES} distinct values", start)
    s = 2 * real("t", t, EARLIEST_S / 2 * n, 1e6) / n  # the imaginary time 2γt
    growth_rate = (L - 0.5) ** 2

    def log_stationary(points: Array) -> float:
        """The stationary log density of w̃, which is that of λ̃ with the Jacobian exp(Σw̃)."""
        return float(stationary_joint_density(np.exp(points), x, log=True) + points.sum())

    def one(end: Array, start: Array) -> float:
        if (np.diff(end) == 0).any():
            return 0.0
        if s * growth_rate > MAX_CANCELLED_GROWTH:
            latest = MAX_CANCELLED_GROWTH / 2 * n / growth_rate
            refuse("t", f"at most {latest:.3g} for this n and x", t)

        def compute() -> list[arb]:
            levels = [-((arb(L) - 0.5 - k) ** 2) for k in range(n)]
            ground_energy = sum(levels, arb(0))
            log_ratio = log_stationary(end) - log_stationary(start)
            weight = (s * ground_energy + log_ratio / 2).exp()
            G = heat_kernel(end.tolist(), start.tolist(), s, n, L)
            return [weight * G.det()]

        return certified(compute, first_bits(s, n, L), FLOOR)[0]

    ends = configurations("w", reals("w", w, -5, 50), n=n)
    return np.vectorize(one, [float], signature="(n),(n)->()")(ends, start)[()]


def _n_and_L(n: int, x: float) -> tuple[int, float]:
    """The validated n, and L = n(1 + x/4)."""
    n = integer("n", n, 1, 1000)
    x = real("x", x, 0, 1000, strict=True)
    return n, n * (1 + x / 4)
