"""Two biorthonormal bases of the kernel of kernel.py that can be used in doubles.

Each is a pair P, Q with ∫ Q_i P_j dw = δ_ij, with one row for each w and one column for each
function. The P are polynomials, and the Q are made of Gaussians of variance T about T × source.
Newton's basis serves while those Gaussians overlap, and Lagrange's once they have moved apart.
Here w is an exponent, T = 4γt is the time, and a source is one exponent's drift per unit of T.
"""

from collections.abc import Callable
from math import ceil, pi, prod, sqrt

import numpy as np
from flint import arb, arb_mat, arb_poly
from scipy.linalg.lapack import dgebal

from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.kernel import gaussians, hermite
from monitored_dyson.theory.numerics import precision

Basis = Callable[[Array], tuple[Array, Array]]

SPLINE_DEGREE = 11
SPLINE_MARGIN = 8  # nodes beyond each end of the grid, since a spline is worst at its own ends


def newton_basis(w: Array, sources: Array, T: float) -> tuple[Array, Array]:
    """Newton polynomials and divided differences of the Gaussians, as in Eqs. (135) and (136).

    They stay well scaled as T → 0, where they become Hermite functions. Only forming them cancels,
    so that is done at a high precision.
    """
    n = len(sources)
    # Nodes go from the centre outwards. From the top down would cost 13 digits at n = 64.
    distance_from_centre = np.abs(sources + n / 2)
    sources = sources[np.argsort(distance_from_centre, kind="stable")]

    # Each order of difference cancels more as T falls. The 128 and the 4 are margins.
    bits_per_order = 4 + max(0, -np.log2(T))
    with precision(128 + ceil(n * bits_per_order)):
        # In z = w/T, the Gaussians are centred on the sources and have the variance 1/T.
        nodes = [arb(source) for source in sources.tolist()]
        variance = 1 / arb(T)
        zs = [point * variance for point in w.tolist()]
        polynomials, differences = _newton_coefficients(nodes, variance)
        exact_P = arb_mat([hermite(z, variance, n) for z in zs]) * polynomials.transpose()
        exact_Q = arb_mat([gaussians(z, nodes, variance) for z in zs]) * differences.transpose()
    P = np.array(exact_P.tolist(), float)
    Q = np.array(exact_Q.tolist(), float)

    # LAPACK's balancing rescales each pair P_j, Q_j, so that later determinants keep their digits.
    _, _, _, scale, _ = dgebal(np.abs(Q).T @ np.abs(P), scale=1)
    return P * scale, Q / scale


def _newton_coefficients(nodes: list[arb], variance: arb) -> tuple[arb_mat, arb_mat]:
    """The coefficients of P_j in Hermite polynomials and of Q_j in Gaussians, each in row j.

    The variable is z = w/T, so `nodes` are the sources and `variance` is 1/T. The mean of Hermite
    polynomial k under a Gaussian is the Gaussian's centre to the power k. So ∫ Q_i P_j is the
    divided difference i of Newton's polynomial j, which is 1 for i = j and 0 otherwise.
    """
    polynomials, differences = [], []
    for degree in range(len(nodes)):
        norm = (arb.fac_ui(degree) * variance**degree).sqrt()  # of this Hermite polynomial
        padding = [0] * (len(nodes) - 1 - degree)

        # P_j is Newton's polynomial, with each power z^k replaced by the Hermite polynomial k.
        newton = arb_poly.from_roots(nodes[:degree])
        polynomials.append([coefficient / norm for coefficient in newton.coeffs()] + padding)

        # A divided difference divides each value by its node's distances to the other nodes.
        used = nodes[: degree + 1]
        weights = []
        for node in used:
            distances = prod(node - other for other in used if other is not node)
            weights.append(variance * norm / distances)  # 1/T is also dz/dw, as z = w/T
        differences.append(weights + padding)
    return arb_mat(polynomials), arb_mat(differences)


def lagrange_basis(w: Array, sources: Array, T: float, rank: int) -> tuple[Array, Array]:
    """The top `rank` Gaussians and their polynomials, each pair scaled by its barycentric weight.

    A polynomial is the mean of Lagrange's at w/T + iξ/√T, over a standard Gaussian ξ.
    """
    n, kept = len(sources), sources[:rank]
    sizes = np.maximum(-sources, 1)  # dividing each factor by these keeps a product within doubles

    # Gauss's rule with more than n/2 nodes is exact for these polynomials. Its nodes come in
    # pairs ±ξ, whose terms are conjugate, so the positive ones count twice.
    pairs = n // 4 + 1
    nodes, weights = np.polynomial.hermite_e.hermegauss(2 * pairs)
    positive = nodes > 0
    P = np.zeros((len(w), rank))
    for xi, weight in zip(nodes[positive], weights[positive], strict=True):
        z = w / T + 1j * xi / sqrt(T)
        all_factors = np.full_like(z, 2 * weight / sqrt(2 * pi))
        for source, size in zip(sources, sizes, strict=True):
            all_factors *= (z - source) / size
        # Lagrange's polynomial for a source has every factor but that source's own.
        P += (all_factors[:, None] / (z[:, None] - kept)).real

    # A polynomial is to be 1 at its own source. Q is divided by its value there, in the place of P.
    distances = kept[:, None] - sources + np.eye(rank, n)  # with a 1 for the missing factor
    at_own_source = (distances / sizes).prod(axis=1)
    Q = np.exp(-((w[:, None] - T * kept) ** 2) / (2 * T)) / sqrt(2 * pi * T)
    return P, Q / at_own_source


def interpolated(basis: Basis, w: Array, stride: int) -> tuple[Array, Array]:
    """The basis on the even grid w, from its values on a grid `stride` times coarser."""
    from scipy.interpolate import make_interp_spline  # slow to import

    coarse_step = (w[1] - w[0]) * stride
    indices = np.arange(-SPLINE_MARGIN, len(w) // stride + 1 + SPLINE_MARGIN)
    coarse = w[0] + coarse_step * indices
    coarse_P, coarse_Q = basis(coarse)
    P = make_interp_spline(coarse, coarse_P, SPLINE_DEGREE)(w)
    Q = make_interp_spline(coarse, coarse_Q, SPLINE_DEGREE)(w)
    return P, Q
