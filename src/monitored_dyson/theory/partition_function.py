"""L(k) = ⟨log Σ e^{kw}⟩ under perfect measurements, from Fredholm determinants in doubles.

log Z is the integral over u of exp(-e^u) - exp(-e^u Z), and exp(-e^u Z) is a product of
φ(w) = exp(-e^{u + kw}) over the exponents. So its mean is det G, with G_ij = ∫ φ Q_i P_j for a
biorthonormal basis P, Q of the kernel (see kernel.py).

Putting any one-body mean of φ in the place of exp(-e^u) changes L by a term linear in k, which
drops out of every entropy. At late times the choice is G_00. What is left is then as small as
the entropy itself, and is computed without cancellation.

Here w is measured from the top source, whose row comes first.
"""

from collections.abc import Callable
from itertools import accumulate
from math import ceil, log, pi, prod, sqrt

import numpy as np
from flint import arb, arb_mat, arb_poly
from scipy.linalg.lapack import dgebal

from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.coulomb_gas import coulomb_gas_edge
from monitored_dyson.theory.kernel import gaussians, hermite
from monitored_dyson.theory.numerics import precision

SHARP_RATE = 8  # above this k, φ is nearly a step
SEPARATED_T = 0.6  # from here on the Gaussians are far enough apart to serve as a basis
BATCH_WIDTH = 16  # values of u within this range need nearly the same w, and are taken together


def nonlinear_part(k: complex, n: int, T: float, born: bool, probe: complex = 0) -> complex:
    """L(k) less a term linear in k.

    A tiny imaginary part of k carries the derivative. So does one of `probe`, which multiplies φ
    by exp(probe e^{2(u + kw)}); at k = 1 that derivative is 1 - ⟨tr ρ²⟩.
    """
    sources = -np.arange(n, dtype=float)
    sources[1:] -= born
    rate, spread = k.real, 10 * sqrt(T)

    # The trapezoid rule must resolve the basis, and the edge of φ.
    frequency = 2 * sqrt(n / T) + 10 / sqrt(T)
    step = 2 * pi / (frequency + 20 * rate)
    margin = float(coulomb_gas_edge(n * T)) - n * T / 2 + spread
    low = max(T * sources[1] - spread - 40 / rate, T * sources[-1] - margin)
    w = step * np.arange(ceil(low / step), ceil(margin / step))
    separated = T >= SEPARATED_T
    rank = int(np.sum(T * sources + margin > low)) if separated else n

    def basis(w: Array) -> tuple[Array, Array]:
        return _lagrange_basis(w, sources, T, rank) if separated else _newton_basis(w, sources, T)

    # A sharp φ needs a far finer grid than the basis does, which is the costly part.
    stride = int(min(1.5 / frequency, 0.05) / step)
    P, Q = _interpolated(basis, w, stride) if stride > 2 else basis(w)
    Q *= step
    # The first column is the top source's own Gaussian, and the others make the first row of G.
    first = np.c_[step * np.exp(-(w**2) / (2 * T)) / sqrt(2 * pi * T), Q[:, :1] * P]
    first_below = np.cumsum(np.pad(first, [(1, 0), (0, 0)]), axis=0)
    reach = 60 if rate > SHARP_RATE else np.inf
    top, saturated = len(w), np.zeros((rank, rank))

    def excess(u: Array) -> complex:
        """Summed over the next batch of rising u.

        φ is 1 below `start` and 0 from `end` on, so those parts are sums.
        """
        nonlocal top, saturated
        start, end = np.searchsorted(w, [(-reach - u[-1]) / rate, (7 - u[0]) / rate])
        top, saturated = end, saturated + Q[end:top].T @ P[end:top]
        strength = np.exp(u[:, None] + rate * w[start:end])
        phi, left, right = np.exp(-strength), Q[start:end].T, P[start:end]
        row = first_below[start] + phi @ first[start:end]
        F = saturated - (left * np.expm1(-strength)[:, None]) @ right
        if k.imag or probe:
            # The imaginary part is of first order, and real arithmetic finds it faster.
            change = phi * strength * (probe.imag * strength - k.imag * w[start:end])
            row = row + 1j * (change @ first[start:end])
            F = F - 1j * ((left * change[:, None]) @ right)
        if separated:
            return _corner_minus_det(row[:, 1:], F).sum()
        return (row[:, 0] - np.linalg.det(np.eye(n) - F)).sum()

    # The spectrum in u falls as exp(-πf/2), and faster for the Gaussian centre of mass.
    variance = rate**2 * T / rank
    u_step = 2 * pi * (pi / 2 + sqrt(pi**2 / 4 + 64 * variance)) / 64
    us = np.arange(-rate * margin - 32 - log(n), rate * (T + spread) + 4 + u_step, u_step)
    batches = np.array_split(us, ceil(len(us) / ceil(BATCH_WIDTH / u_step)))
    # det warns when G rounds to singular. On ARM it can also report an overflow that is none.
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return u_step * sum(map(excess, batches))


def _interpolated(basis: Callable, w: Array, stride: int) -> tuple[Array, Array]:
    """The basis at w, from its values on a grid `stride` times coarser."""
    from scipy.interpolate import make_interp_spline  # slow to import

    coarse = w[0] + (w[1] - w[0]) * stride * np.arange(-8, len(w) // stride + 9)
    P, Q = (make_interp_spline(coarse, values, 11)(w) for values in basis(coarse))
    return P, Q


def _corner_minus_det(top: Array, F: Array) -> Array:
    """G_00 - det G for a stack of G, from its first row and the other rows of F = 1 - G.

    Where the top two exponents meet, these are the small ones, which keep their digits.
    """
    G = np.eye(F.shape[1]) - F
    small = np.abs(F[:, 1:, 1:]).sum(axis=(1, 2)) < 1e-3
    deficit = np.empty(len(F), F.dtype)
    powers = accumulate([F[small, 1:, 1:]] * 5, np.matmul)
    deficit[small] = -np.expm1(-sum(np.linalg.trace(M) / m for m, M in enumerate(powers, 1)))
    deficit[~small] = 1 - np.linalg.det(G[~small, 1:, 1:])
    # The first row and column may both be near underflow, so their sizes are taken out.
    row, column = (np.abs(edge).max(axis=1) + 1e-300 for edge in (top[:, 1:], G[:, 1:, 0]))
    G[:, 0, 0], G[:, 0, 1:] = 0, top[:, 1:] / row[:, None]
    G[:, 1:, 0] /= column[:, None]
    return top[:, 0] * deficit - row * column * np.linalg.det(G)


def _newton_basis(w: Array, sources: Array, T: float) -> tuple[Array, Array]:
    """Newton polynomials and divided differences of the Gaussians, as in Eqs. (135) and (136).

    They stay well scaled as T → 0, where they become Hermite functions. Only forming them cancels.
    """
    n = len(sources)
    # Nodes go from the centre outwards. From the top down would cost 13 digits at n = 64.
    sources = sources[np.argsort(np.abs(sources + n / 2), kind="stable")]
    with precision(128 + ceil(n * (4 + max(0, -np.log2(T))))):
        a, variance = [arb(source) for source in sources.tolist()], 1 / arb(T)
        polynomials, differences = [], []
        for degree in range(n):
            norm, zeros = (arb.fac_ui(degree) * variance**degree).sqrt(), [0] * (n - 1 - degree)
            polynomials.append([c / norm for c in arb_poly.from_roots(a[:degree]).coeffs()] + zeros)
            used = a[: degree + 1]
            products = [prod(node - other for other in used if other is not node) for node in used]
            differences.append([variance * norm / product for product in products] + zeros)
        zs = [point * variance for point in w.tolist()]
        P = arb_mat([hermite(z, variance, n) for z in zs]) * arb_mat(polynomials).transpose()
        Q = arb_mat([gaussians(z, a, variance) for z in zs]) * arb_mat(differences).transpose()
    P, Q = np.array(P.tolist(), float), np.array(Q.tolist(), float)
    # Each pair may be rescaled, and pivoting needs rows and columns of like size.
    scale = dgebal(np.abs(Q).T @ np.abs(P), scale=1)[3]
    return P * scale, Q / scale


def _lagrange_basis(w: Array, sources: Array, T: float, rank: int) -> tuple[Array, Array]:
    """The top `rank` Gaussians and their polynomials, each pair scaled by its barycentric weight.

    A polynomial is the mean of Lagrange's at z + iξ/√T, ξ Gaussian, by Gauss-Hermite quadrature.
    """
    scale = np.maximum(-sources, 1)  # keeps the products within doubles
    nodes, weights = np.polynomial.hermite_e.hermegauss(2 * (len(sources) // 4 + 1))
    P = np.zeros((len(w), rank))
    for node, weight in zip(nodes[nodes > 0], weights[nodes > 0], strict=True):
        z = w / T + 1j * node / sqrt(T)
        product = np.full_like(z, 2 * weight / sqrt(2 * pi))
        for source, size in zip(sources, scale, strict=True):
            product *= (z - source) / size
        P += (product[:, None] / (z[:, None] - sources[:rank])).real
    slopes = ((sources[:rank, None] - sources + np.eye(rank, len(sources))) / scale).prod(axis=1)
    Q = np.exp(-((w[:, None] - T * sources[:rank]) ** 2) / (2 * T)) / sqrt(2 * pi * T)
    return P, Q / slopes
