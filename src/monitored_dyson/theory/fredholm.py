"""L(k) = ⟨log Σ e^{kw}⟩ under perfect measurements, from Fredholm determinants in doubles.

Let Z = Σ e^{kw}. Then log Z is the integral over u of exp(-e^u) - exp(-e^u Z), and exp(-e^u Z) is a
product of φ(w) = exp(-e^{u + kw}) over the exponents w. Its mean is det G, with G_ij = ∫ φ Q_i P_j
for a biorthonormal basis P, Q of the kernel (see kernel.py). The time is T = 4γt.

Putting any one-body mean of φ in the place of exp(-e^u) changes L by a term linear in k, which
drops out of every entropy. At late times the choice is G_00. What is left is then as small as
the entropy itself, and is computed without cancellation.

Each exponent drifts at a rate that we call its source. Here w is measured from where the top source
has drifted to, and that source's row comes first. Both integrals, over w and over u, use the
trapezoid rule. Its error is the integrand's Fourier transform at the frequency 2π/step.
"""

from math import ceil, log, pi, sqrt
from typing import NamedTuple

import numpy as np

from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.coulomb_gas import coulomb_gas_edge
from monitored_dyson.theory.kernel_bases import interpolated, lagrange_basis, newton_basis

SEPARATED_T = 0.6  # from here on the Gaussians are far enough apart to serve as a basis
SHARP_RATE = 8  # above this k, φ is nearly a step
BATCH_WIDTH = 16  # values of u within this range need nearly the same w, and are taken together

DEVIATIONS = 10  # this many standard deviations out, a Gaussian has fallen to e^-50
U_E_FOLDS = 32  # the rule in u leaves errors of e^-32, which is 1e-14
PHI_IS_ONE = -60  # where u + kw is below this, φ is within e^-60 of 1
PHI_IS_ZERO = 7  # where u + kw is above this, φ is under e^-1096, which underflows


class Grid(NamedTuple):
    """The nodes of the integral over w."""

    w: Array
    step: float
    low: float  # no exponent that matters lies below this
    high: float  # none lies above this, which is also the farthest that one is from its source
    basis_frequency: float  # the highest in any product Q_i P_j


def nonlinear_part(k: complex, n: int, T: float, born: bool, probe: complex = 0) -> complex:
    """L(k) less a term linear in k.

    A tiny imaginary part of k carries the derivative, since L(k + iε) = L(k) + iεL'(k).

    `probe` serves the purity in the same way. It multiplies φ by exp(probe e^{2(u + kw)}), so its
    first order puts the factor e^{2u} Σ e^{2kw} beside exp(-e^u Z). The integral of that over u is
    Σ e^{2kw}/Z², which at k = 1 is tr ρ². So there the derivative in `probe` is 1 - ⟨tr ρ²⟩.
    """
    sources = -np.arange(n, dtype=float)
    sources[1:] -= born  # Born's rule puts the top source one further ahead of the rest

    grid = _w_grid(sources, T, k.real)
    P, Q = _basis(grid, sources, T)
    us, u_step = _u_grid(n, T, k.real, grid.high, rank=P.shape[1])
    return u_step * _sum_over_u(us, u_step, grid, P, Q, T, k, probe)


def _w_grid(sources: Array, T: float, real_k: float) -> Grid:
    """A grid of w that resolves the basis and the edge of φ."""
    n = len(sources)
    # A product of two Hermite functions oscillates at up to 2√(n/T). Its Gaussian tail adds more.
    basis_frequency = 2 * sqrt(n / T) + DEVIATIONS / sqrt(T)
    phi_frequency = 20 * real_k  # φ's transform falls as exp(-πf/2k), to e^-31 at f = 20k
    step = 2 * pi / (basis_frequency + phi_frequency)

    # Repulsion pushes the top exponent out to the edge of the gas, whose top source is at nT/2.
    spread = DEVIATIONS * sqrt(T)
    high = float(coulomb_gas_edge(n * T)) - n * T / 2 + spread
    below_all = T * sources[-1] - high
    # An exponent that is 40/k below the second one adds only e^-40 as much to Z.
    far_below_second = T * sources[1] - spread - 40 / real_k
    low = max(far_below_second, below_all)

    w = step * np.arange(ceil(low / step), ceil(high / step))
    return Grid(w, step, low, high, basis_frequency)


def _u_grid(n: int, T: float, real_k: float, highest_w: float, rank: int) -> tuple[Array, float]:
    """The nodes of the integral over u, ascending, and their step. G has `rank` rows."""
    # The transform in u falls as exp(-πf/2 - variance f²/2). The second term is there because the
    # centre of mass of the exponents is Gaussian. At f = 2π/step the two add up to U_E_FOLDS.
    variance = real_k**2 * T / rank
    root = sqrt(pi**2 / 4 + 2 * U_E_FOLDS * variance)
    step = 2 * pi * (pi / 2 + root) / (2 * U_E_FOLDS)

    # Before the first node e^u Z is negligible, even if all n exponents are at their highest.
    first = -real_k * highest_w - U_E_FOLDS - log(n)
    # After the last, the φ of the top exponent is under exp(-e^4) = 2e-24, even at its lowest.
    lowest_top = -(T + DEVIATIONS * sqrt(T))
    last = 4 - real_k * lowest_top
    return np.arange(first, last + step, step), step


def _basis(grid: Grid, sources: Array, T: float) -> tuple[Array, Array]:
    """P and Q, with a row for each w. Q includes the step, so that Q.T @ P is the integral."""

    def basis_at(w: Array) -> tuple[Array, Array]:
        if T < SEPARATED_T:
            return newton_basis(w, sources, T)
        # The Gaussians that lie wholly below the grid have φ = 1, and leave det G as it is.
        reaches_grid = T * sources + grid.high > grid.low
        return lagrange_basis(w, sources, T, rank=int(reaches_grid.sum()))

    # A sharp φ needs a far finer grid than the basis does, and the basis is the costly part.
    # A spline can follow it with about four nodes to its shortest wave. The cap is empirical.
    coarse_step = min(1.5 / grid.basis_frequency, 0.05)
    stride = int(coarse_step / grid.step)
    P, Q = interpolated(basis_at, grid.w, stride) if stride > 2 else basis_at(grid.w)
    Q *= grid.step
    return P, Q


def _sum_over_u(
    us: Array, u_step: float, grid: Grid, P: Array, Q: Array, T: float, k: complex, probe: complex
) -> complex:
    """The sum over `us` of a one-body mean of φ less det G.

    φ falls from 1 to 0 within a window of w, so each integral over w has three parts. The means of
    φ come from the window and from below it. G is found as 1 - F, where F = ∫ (1 - φ) Q_i P_j
    keeps its digits when φ is near 1. F comes from the window and from above it.
    """
    w, real_k, rank = grid.w, k.real, P.shape[1]
    # The densities under which φ is averaged, one in each column. Column 0 is the top source's own
    # Gaussian, and the others give the first row of G.
    own_gaussian = grid.step * np.exp(-(w**2) / (2 * T)) / sqrt(2 * pi * T)
    densities = np.c_[own_gaussian, Q[:, :1] * P]
    # Row i is the sum over the first i nodes.
    means_below = np.cumsum(np.pad(densities, [(1, 0), (0, 0)]), axis=0)
    # Only a sharp φ has its window cut from below.
    phi_is_one = PHI_IS_ONE if real_k > SHARP_RATE else -np.inf

    total: complex = 0
    F_above = np.zeros((rank, rank))
    previous_end = len(w)
    batch_size = ceil(BATCH_WIDTH / u_step)
    for u in np.array_split(us, ceil(len(us) / batch_size)):
        start = np.searchsorted(w, (phi_is_one - u[-1]) / real_k)
        end = np.searchsorted(w, (PHI_IS_ZERO - u[0]) / real_k)
        window = slice(start, end)

        # As u rises the window moves down, and the nodes that it leaves join F_above.
        passed = slice(end, previous_end)
        F_above = F_above + Q[passed].T @ P[passed]
        previous_end = int(end)

        means, F = _in_window(u, w[window], densities[window], P[window], Q[window], k, probe)
        total += _integrand(means_below[start] + means, F_above + F, T).sum()
    return total


def _in_window(
    u: Array, w: Array, densities: Array, P: Array, Q: Array, k: complex, probe: complex
) -> tuple[Array, Array]:
    """The parts of the means of φ and of F that come from the nodes w, with a row for each u."""
    strength = np.exp(u[:, None] + k.real * w)  # -log φ
    phi = np.exp(-strength)
    one_minus_phi = -np.expm1(-strength)
    means = phi @ densities
    F = _matrix_elements(one_minus_phi, Q, P)
    if k.imag or probe:
        # The imaginary part of φ is of first order, and real arithmetic finds it faster.
        imaginary_phi = phi * strength * (probe.imag * strength - k.imag * w)
        means = means + 1j * (imaginary_phi @ densities)
        F = F - 1j * _matrix_elements(imaginary_phi, Q, P)
    return means, F


def _integrand(means: Array, F: Array, T: float) -> Array:
    """A one-body mean of φ less det G, for each u. At late times that mean is G_00."""
    own_mean, first_row = means[:, 0], means[:, 1:]
    # det warns when G rounds to singular. On ARM it can also report an overflow that is none.
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        if T < SEPARATED_T:
            return own_mean - np.linalg.det(np.eye(F.shape[1]) - F)
        return _corner_minus_det(first_row, F)


def _matrix_elements(functions: Array, Q: Array, P: Array) -> Array:
    """The matrix ∫ f Q_i P_j for each row f of `functions`."""
    return (Q.T * functions[:, None]) @ P


def _corner_minus_det(first_row: Array, F: Array) -> Array:
    """G_00 - det G for a stack of G, from its first row and the other rows of F = 1 - G.

    At the u that matter, row 0 is tiny in G and the others are tiny in F, so all keep their digits.
    det G is G_00 times its minor, plus the determinant of G with a zero in that corner.
    """
    G = np.eye(F.shape[1]) - F
    one_minus_minor = _one_minus_det(G[:, 1:, 1:], F[:, 1:, 1:])

    # The first row and column may both be near underflow, so their sizes are taken out.
    # The 1e-300 keeps a row of zeros from being divided by zero.
    row_size = np.abs(first_row[:, 1:]).max(axis=1) + 1e-300
    column_size = np.abs(G[:, 1:, 0]).max(axis=1) + 1e-300
    G[:, 0, 0] = 0
    G[:, 0, 1:] = first_row[:, 1:] / row_size[:, None]
    G[:, 1:, 0] /= column_size[:, None]
    det_without_corner = row_size * column_size * np.linalg.det(G)

    return first_row[:, 0] * one_minus_minor - det_without_corner


def _one_minus_det(G: Array, F: Array) -> Array:
    """1 - det G for a stack of G = 1 - F. It keeps its digits however small F is."""
    result = np.empty(len(F), F.dtype)
    is_small = np.abs(F).sum(axis=(1, 2)) < 1e-3
    result[~is_small] = 1 - np.linalg.det(G[~is_small])

    # -log det G = Σ tr F^m/m. For F under 1e-3, five terms leave out less than 1e-15 of F.
    small = F[is_small]
    power = small
    series = np.linalg.trace(small)
    for m in range(2, 6):
        power = power @ small
        series = series + np.linalg.trace(power) / m
    result[is_small] = -np.expm1(-series)
    return result
