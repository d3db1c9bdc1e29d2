"""Exact Born means of the ordered eigenvalues under perfect measurements.

By Eq. (57), ⟨λ_α⟩ = ⟨e^{w_α}⟩₀/M(1) = ∫ e^s P₀(w_α > s) ds/M(1). The number of exponents
above s has the generating function det(1 + (z - 1)K_s), with K_s the kernel cut off at s.

Early times are computed in doubles. Later, the smallest means come from chances that are too small
for doubles to resolve, so those times use ball arithmetic.
"""

from __future__ import annotations

from math import ceil, comb, pi, sqrt

import numpy as np
from flint import arb, arb_mat
from numpy.typing import ArrayLike
from scipy.special import sici

from monitored_dyson.support.arguments import Array, integer, reals
from monitored_dyson.support.progress import progress
from monitored_dyson.support.threads import one_blas_thread
from monitored_dyson.theory.coulomb_gas import coulomb_gas_edge
from monitored_dyson.theory.kernel import gaussians, hermite, lagrange, nodes
from monitored_dyson.theory.kernel_bases import newton_basis
from monitored_dyson.theory.numerics import certified
from monitored_dyson.theory.sizes import MAX_ORDERED_N

BITS_TO_UNDERFLOW = 1100  # the smallest double is 2⁻¹⁰⁷⁴
LAST_EARLY_TIME = 1  # a T = 4γt. Doubles are right to about 1e-11 there, and to only 1e-10 at 2.
NEGLIGIBLE = 1e-13  # a chance below this is round-off in doubles


def mean_eigenvalues(n: int, t: ArrayLike) -> Array:
    """The Born means ⟨λ_α⟩ from I/n at x = 0, ascending along a last axis of length n.

    Each is the mean of exp(w_α) over the unbiased law, divided by that of Σ exp(w).

    Each is right to 1e-10 relative. Eq. (107) is their late-time exponent.
    The limits are n ≤ 64 and t ≤ 200n, and after t = n/4 the cost grows about as n⁴.

    Args:
        n: The dimension.
        t: The time Γt.

    Returns:
        The shape of t, followed by an axis of the n ascending means.

    Example:
        >>> print(mean_eigenvalues(n=3, t=0.5).round(4))
        [0.0283 0.1473 0.8244]
    """
    n = integer("n", n, 2, MAX_ORDERED_N)
    t = reals("t", t, 0, 200 * n)
    means = []
    with progress(t.size, "time") as advance:
        for time in t.flat:
            means.append(_means(n, 4 * float(time) / n))
            advance(1)
    return np.reshape(means, (*t.shape, n))


def _means(n: int, T: float) -> Array:  # at T = 4γt
    if n * T < 1e-34:  # the exponents' spread √(nT) is then below round-off
        return np.full(n, 1 / n)
    return _early_means(n, T) if T <= LAST_EARLY_TIME else _later_means(n, T)


@one_blas_thread()
def _early_means(n: int, T: float) -> Array:
    """The means at T = 4γt, from the integral over s on an even grid, in doubles."""
    # The step resolves the n ripples of the kernel, and its Gaussians out to ten widths.
    step = pi * sqrt(T) / (2 * sqrt(n) + 10)
    reach = coulomb_gas_edge(n * T) + 10 * sqrt(T)
    index = np.arange(-ceil(reach / step), ceil(reach / step) + 1)
    s = step * index

    # The basis has its sources at 0, -1, ..., so the centre of its exponents is -T(n - 1)/2.
    P, Q = newton_basis(s - T * (n - 1) / 2, -np.arange(n), T)
    # Row i integrates from s[i] to infinity, by the integral of the sinc interpolant.
    sine_integral, _ = sici(pi * (index - index[:, None]))
    tail_weights = step * (1 / 2 + sine_integral / pi)
    K = np.tensordot(tail_weights, Q[:, :, None] * P[:, None, :], axes=1)  # cut off at each s

    above = _at_least_in_doubles(K)  # the chances of at least 1, 2, ..., n exponents above each s
    # The factor exp(s) would magnify the round-off that is left where a chance has died out.
    has_died_out = np.logical_or.accumulate(above < NEGLIGIBLE, axis=0)
    above[has_died_out] = 0
    # Left of the grid every exponent is above s, which leaves a geometric series.
    sums = np.exp(s[0]) / np.expm1(step) + np.exp(s) @ above
    first_moment = n * np.exp(n * T / 2)  # M(1) = ⟨Σ e^w⟩₀
    return step * sums[::-1] / first_moment


def _at_least_in_doubles(K: Array) -> Array:
    """The probabilities of at least 1, 2, ..., n points, for each kernel in a stack."""
    count, n, _ = K.shape
    # The generating function is the product of 1 - μ + μz over the eigenvalues μ of a kernel.
    exactly = np.zeros((count, n + 1), complex)  # its coefficients of 1, z, z², ...
    exactly[:, 0] = 1
    for mu in np.linalg.eigvals(K).T:
        times_z = np.roll(exactly, 1, axis=1)
        exactly += mu[:, None] * (times_z - exactly)
    from_the_top = exactly.real[:, :0:-1].cumsum(axis=1)
    return from_the_top[:, ::-1]


def _later_means(n: int, T: float) -> Array:
    """The means at T = 4γt, from the integral over s on an even grid, in ball arithmetic."""
    # The trapezoid rule converges fast once its step is below the spread of one exponent. That is
    # √T for a free one, and less where about min(n, 4/T) neighbours press on it.
    step = 0.7 * sqrt(T / (2 + min(n, 4 / T)))
    reach = T * (n - 1) / 2 + 2 * sqrt(n * T) + 7 * sqrt(T)  # the top drift, the GUE's edge, a tail
    grid = range(-ceil(reach / step), ceil((reach + T) / step) + 1)

    def compute() -> list[arb]:
        ds, delta = arb(step), nodes(n)  # δ and L are those of kernel.py
        L = lagrange(delta).transpose()
        above = {}  # at each point s, the probabilities of at least 1, 2, ..., n exponents above it
        with progress(grid[-1] + 1, "point") as advance:
            for i in range(grid[-1] + 1):
                above[i] = _at_least(_cut_moments(ds * i / T, delta, 1 / arb(T)) * L)
                advance(1)
        # The law is even, so at least r lie above -s unless at least n - r + 1 lie above s.
        for i in range(grid[0], 0):
            above[i] = [1 - p for p in reversed(above[-i])]

        # Left of the grid every exponent is above s, which leaves a geometric series.
        sums = [(ds * grid[0]).exp() / ds.expm1()] * n
        for i in grid:
            weight = (ds * i).exp()
            sums = [total + weight * p for total, p in zip(sums, above[i], strict=True)]
        first_moment = n * (arb(T) * n / 2).exp()  # M(1) = ⟨Σ e^w⟩₀
        return [ds * total / first_moment for total in reversed(sums)]

    # The smallest mean is about exp(-nT), and so many bits cancel in it, unless it underflows.
    cancelled = min(1.5 * n * T, BITS_TO_UNDERFLOW)  # a factor of e is 1.44 bits
    return certified(compute, 128 + ceil(4 * n + cancelled))


def _cut_moments(s: arb, delta: list[arb], variance: arb) -> arb_mat:
    """I_kj = ∫_s^∞ N_k h_j dz, for the Gaussians N_k and the Hermite polynomials h_j of kernel.py.

    Integrating by parts gives I_{k,j+1} = δ_k I_kj + variance × N_k(s) h_j(s).
    """
    h = hermite(s, variance, len(delta) - 1)
    rows = []
    for delta_k, N_k in zip(delta, gaussians(s, delta, variance), strict=True):
        row = [((s - delta_k) / (2 * variance).sqrt()).erfc() / 2]  # I_k0, the Gaussian's tail
        boundary = variance * N_k
        for h_j in h:
            row.append(delta_k * row[-1] + boundary * h_j)
        rows.append(row)
    return arb_mat(rows)


def _at_least(K: arb_mat) -> list[arb]:
    """The probabilities of at least r = 1, 2, ..., n points, for a process with the kernel K.

    By inclusion and exclusion, each is the sum over m ≥ r of (-1)^(m - r) C(m - 1, r - 1) e_m.
    Here e_m is the sum of the principal m × m minors of K.
    """
    n = K.nrows()
    signed_e = K.charpoly().coeffs()[::-1]  # entry m is (-1)^m e_m
    return [
        (-1) ** r * sum(comb(m - 1, r - 1) * signed_e[m] for m in range(r, n + 1))
        for r in range(1, n + 1)
    ]
