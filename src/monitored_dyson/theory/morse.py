"""Relaxation under the large-n equation (29): free fermions in a Morse potential.

Positions are w̃ = log λ̃. With z = n e^{-w̃} and L = n(1 + x/4), the potential is z²/4 - Lz.
"""

from __future__ import annotations

from collections.abc import Callable
from math import ceil, floor, pi, sqrt

import numpy as np
from flint import acb, arb, arb_mat, ctx
from numpy.typing import ArrayLike

from monitored_dyson.support.arguments import Array, integer, real, reals, refuse
from monitored_dyson.support.progress import progress
from monitored_dyson.theory.numerics import certified, configurations, each, precision
from monitored_dyson.theory.stationary import stationary_joint_density

FLOOR = 1e-30  # a propagator below this is returned as zero
MAX_PARTICLES = 16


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
    n, L = _depth(n, x)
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
    _, L = _depth(n, x)
    return -((L - 0.5 - np.arange(ceil(L - 0.5))) ** 2)


def relaxation_gap(n: int, x: float) -> float:
    """The slowest rate of Eq. (29), in units of Γ: x times the first ε of Eq. (45).

    It is the rate of the trace, which the measured system keeps at 1. That system's slowest rate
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
    highest_filled, lowest_empty = np.append(morse_levels(n, x), 0)[int(n) - 1 : int(n) + 1]
    return float(2 / n * (lowest_empty - highest_filled))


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
    n, L = _depth(n, x)
    if (L - 0.5) ** 2 > 7e5:
        refuse("n(1 + x/4)", "under 837, beyond which the propagator overflows at every s", L)
    s = real("s", s, 1e-3, 700 / (L - 0.5) ** 2)

    def one(a: float, b: float) -> float:
        return certified(
            lambda: _heat_kernel([a], [b], s, n, L).entries(), _first_bits(s, 1, L), FLOOR
        )[0]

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
    n, L = _depth(start.shape[-1], x)
    if n > MAX_PARTICLES or (np.diff(start) == 0).any():
        refuse("start", f"at most {MAX_PARTICLES} distinct values", start)
    s = 2 * real("t", t, 5e-4 * n, 1e6) / n

    def log_stationary(points: Array) -> float:
        return float(stationary_joint_density(np.exp(points), x, log=True) + points.sum())

    def one(end: Array, start: Array) -> float:
        if (np.diff(end) == 0).any():
            return 0.0

        def compute() -> list[arb]:
            ground = -sum(((arb(L) - 0.5 - k) ** 2 for k in range(n)), arb(0))
            weight = (s * ground + (log_stationary(end) - log_stationary(start)) / 2).exp()
            return [weight * _heat_kernel(end.tolist(), start.tolist(), s, n, L).det()]

        if s * (L - 0.5) ** 2 > 2e4:
            refuse("t", f"at most {1e4 * n / (L - 0.5) ** 2:.3g} for this n and x", t)
        return certified(compute, _first_bits(s, n, L), FLOOR)[0]

    ends = configurations("w", reals("w", w, -5, 50), n=n)
    return np.vectorize(one, [float], signature="(n),(n)->()")(ends, start)[()]


def _depth(n: int, x: float) -> tuple[int, float]:
    n = integer("n", n, 1, 1000)
    return n, n * (1 + real("x", x, 0, 1000, strict=True) / 4)


def _first_bits(s: float, particles: int, L: float) -> int:
    """The levels grow at unequal rates, and a determinant cancels by the difference."""
    return 128 + ceil(1.5 * s * particles**2 * L)


def _heat_kernel(ends: list[float], starts: list[float], s: float, n: int, L: float) -> arb_mat:
    """An integral of the resolvent along μ = c + ip, plus the bound states that lie beyond c."""
    zs = {w: n * (-arb(w)).exp() for w in {*ends, *starts}}
    G = arb_mat(len(ends), len(starts))
    for k in range(floor(L + 0.5)):
        mu = arb(L) - 0.5 - k
        weight = 2 * mu * arb.fac_ui(k) * (2 * arb(L) - k).rgamma() * (mu * mu * s).exp()
        psi = {w: z**mu * (-z / 2).exp() * z.laguerre_l(k, 2 * mu) for w, z in zs.items()}
        G += arb_mat([[weight * psi[a] * psi[b] for b in starts] for a in ends])
    # Midway between two poles, the rule converges as fast even with a level at the threshold.
    c = arb(L) - floor(L + 0.5)
    # The rest is at most the whole kernel at s = 1/L², and is often below round-off.
    rough = G + arb_mat([[arb(0, L) * (c * c * s).exp()] * len(starts)] * len(ends))
    if rough.det().rel_accuracy_bits() > 60:
        return rough
    if s < 1 and len(ends) * s * L**2 < 56 / sqrt(s):
        # Far beyond every level the rule takes long steps, but pays for the deepest one's growth.
        digits = 0.4 * ctx.prec
        clearance = sqrt(digits / s) / 2
        return _contour(ends, starts, zs, s, L, arb(L + clearance), clearance, digits)
    # The rest needs only what the bound states leave of the precision.
    digits = 50 * ctx.prec / _first_bits(s, len(ends), L)
    with precision(ceil(2.5 * digits)):
        rest = _contour(ends, starts, zs, s, L, c, 0.5, digits)
    return G + rest


def _contour(
    ends: list[float],
    starts: list[float],
    zs: dict[float, arb],
    s: float,
    L: float,
    c: arb,
    clearance: float,
    digits: float,
) -> arb_mat:
    """The trapezoid rule on a path that is `clearance` from any pole, to exp(sc² - digits)."""
    growth = s * clearance * (2 * abs(float(c)) + clearance) if clearance > 0.5 else 0
    step = 2 * pi * clearance / (digits + growth)
    G = arb_mat(len(ends), len(starts))
    # The rule's error enters the balls as if it were round-off.
    slack = arb(0, (-arb(digits)).exp() * 10)
    nodes = ceil(sqrt(digits / s + 1) / step)
    with progress(nodes, "node") as advance:
        for j in range(nodes):
            mu = acb(c, (j + 0.5) * arb(step))
            a, b = mu + 0.5 - L, 1 + 2 * mu
            weight = 2 * step / arb.pi() * mu * (mu * mu * s).exp() * a.gamma() * b.rgamma()
            common = {w: acb(z) ** mu * (-z / 2).exp() for w, z in zs.items()}
            M = {w: weight * common[w] * _accurate(acb.hypgeom_1f1, z, a, b) for w, z in zs.items()}
            W = {w: common[w] * _accurate(acb.hypgeom_u, z, a, b) for w, z in zs.items()}
            terms = [[M[max(u, v)] * W[min(u, v)] for v in starts] for u in ends]
            # Far from the poles the terms can be much smaller than the error that those cause.
            least = L * (c * c * s).exp() if clearance > 0.5 and j == 0 else 0
            G += arb_mat(
                [[term.real + slack * (abs(term) + least) for term in row] for row in terms]
            )
            advance(1)
    return G


def _accurate(function: Callable[..., acb], z: arb, a: acb, b: acb) -> acb:
    """At a low precision flint may try an asymptotic series that diverges for these a and b.

    It goes by the arguments' precision too, so their radii, which are negligible, go.
    """
    for factor in (1, 3, 9, 27):
        with precision(factor * ctx.prec):
            value = function(acb(z.mid()), a.mid(), b.mid())
        if value.rel_accuracy_bits() > ctx.prec / 2:
            break
    return value
