"""The kernel at finite n and at the edge: Eqs. (135)-(148). The paper's t there is T = 4γt."""

from collections.abc import Iterable
from itertools import permutations

import numpy as np
from scipy.special import eval_hermite, factorial, gamma, rgamma, stirling2

from monitored_dyson.claims.claim import QUADRATURE, Comparison, Erratum, claim, equal, limit
from monitored_dyson.claims.quadrature import (
    gauss,
    integral,
    ordered_grid,
    power_sum_mean,
    unbiased_log_weight,
)
from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.edge import edge_kernel, edge_kernel_factors, edge_moment
from monitored_dyson.theory.joint import joint_density
from monitored_dyson.theory.kernel import biorthogonal_pair, lyapunov_density, lyapunov_kernel

N, T = 3, 0.8
TIME, SHIFT = N * T / 4, T * (N - 1) / 2
NODES, WEIGHTS = gauss(-14, 10)
GAUSSIAN = WEIGHTS * np.exp(-(NODES**2) / (2 * T)) / np.sqrt(2 * np.pi * T)
MARGINAL = "the marginal of Eq. (55)"


def _pairs(w: Array | float, degrees: Iterable[int]) -> Array:
    return np.swapaxes([biorthogonal_pair(w, degree, T / 4) for degree in degrees], 0, 1)


def _marginal(w: float) -> float:
    """f_n(w), by integrating over the other two exponents."""
    others, weights = ordered_grid(-9, 9, 70)
    points = np.c_[others, np.full(len(others), w)]
    return joint_density(points, TIME, average="unbiased") @ weights / N


def _biorthogonal_sum(w: float, v: float, degrees: Iterable[int] = range(N)) -> float:
    """K̃_n(w, v) of Eq. (138)."""
    gaussian = np.exp(-(w**2 + v**2) / (4 * T)) / np.sqrt(2 * np.pi * T)
    return _pairs(w, degrees)[0] @ _pairs(v, degrees)[1] * gaussian


def _contour_kernel(w: float, v: float) -> float:
    """J_n(w, v) of Eq. (143), on the imaginary axis."""
    y = -np.arange(N)

    def term(k: int) -> float:
        others = np.delete(y, k)[:, None]

        def integrand(p: Array) -> Array:
            lagrange = np.prod((1j * p - others) / (y[k] - others), axis=0)
            return np.exp(T * (1j * p - v / T) ** 2 / 2) * lagrange / (2 * np.pi)

        return np.exp(-T * (w / T - y[k]) ** 2 / 2) * integral(integrand, -12, 12).real

    return sum(map(term, range(N)))


def _edge_gauge(w: float, v: float, n: int) -> Array:
    """J_n(w, v), from the library's K_n by Eqs. (139) and (142)."""
    shift = T * (n - 1) / 2
    return lyapunov_kernel(v + shift, w + shift, n, n * T / 4) * np.exp((v**2 - w**2) / (4 * T))


@claim(135, 136, 137, route="quadrature")
def biorthogonality() -> Comparison:
    """The two families are biorthonormal, with signed Stirling numbers and physicists' H_i."""
    n, i = np.indices((5, 5))
    stirling = np.linalg.inv(stirling2(n, i))  # signed, of the first kind
    j, root = np.arange(5)[:, None], np.sqrt(2 * T)
    P = stirling @ ((-1 / root) ** j * eval_hermite(j, NODES / root))
    Q = (-1.0) ** (n - i) * rgamma(i + 1) * rgamma(n - i + 1) @ np.exp(-(j**2) * T / 2 - j * NODES)
    library_P, library_Q = _pairs(NODES, range(5))
    products = [(p * GAUSSIAN) @ q.T for p in (P, library_P) for q in (Q, library_Q)]
    return equal(np.eye(5), products, QUADRATURE)


@claim(
    138,
    139,
    route=MARGINAL,
    erratum=Erratum(
        138,
        r"$\sum_{\ell=0}^{n-1}P_n(w;t)Q_n(w';t)$",
        r"$\sum_{\ell=0}^{n-1}P_\ell(w;t)Q_\ell(w';t)$",
        at=r"The density $K_n(w,w)/n$ at $w=2$, $n=3$ and $t=0.8$, in units where $4\gamma=1$",
        typographic=True,
    ),
)
def kernel_as_sum() -> Comparison:
    """The shifted sum over the two families has the density on its diagonal."""
    w = 2 - SHIFT
    printed = _biorthogonal_sum(w, w, [N] * N) / N
    return equal(_biorthogonal_sum(w, w) / N, _marginal(2), QUADRATURE, printed)


@claim(140, route=MARGINAL)
def density_from_kernel() -> Comparison:
    """The density is the kernel's diagonal over n."""
    points = [0, -0.7, 2]
    value = lyapunov_kernel(points, points, N, TIME) / N
    return equal(
        [value, lyapunov_density(points, N, TIME)], list(map(_marginal, points)), QUADRATURE
    )


@claim(route="quadrature")
def kernel_reproduces_itself() -> Comparison:
    """The kernel is a projector."""
    v, weights = gauss(-10, 10)
    square = lyapunov_kernel(0.3, v, N, TIME) * lyapunov_kernel(v, -0.5, N, TIME) @ weights
    return equal(lyapunov_kernel(0.3, -0.5, N, TIME), square, QUADRATURE)


def _density_from_kernel(w: Array) -> float:
    """Eq. (141)."""
    return np.linalg.det(lyapunov_kernel(w[:, None], w, N, TIME)) / factorial(N)


@claim(141, route="Eq. (55), normalised by quadrature")
def determinantal_law() -> Comparison:
    """The kernel's determinant over n! is P₀, normalised on all of space."""
    points, step = np.array([[-1, 0.4, 1.5], [-2, -0.3, 0.1]]), 0.5
    value = [_density_from_kernel(w) for w in points]
    # Points with a tie have no weight.
    lattice = np.sort(list(permutations(np.arange(-8, 8, step), N)))
    norm = np.exp(unbiased_log_weight(lattice, T)).sum() * step**N
    return equal(value, np.exp(unbiased_log_weight(points, T)) / norm, QUADRATURE)


@claim(142, 143, route="Eq. (138)")
def kernel_as_contour_integral() -> Comparison:
    """Up to a similarity, the kernel is a contour integral. The library's kernel is the same."""
    w, v = 0.3, -0.5
    contour = _contour_kernel(v, w) * np.exp((v**2 - w**2) / (4 * T))
    library = lyapunov_kernel(w + SHIFT, v + SHIFT, N, TIME)
    return equal([contour, library], _biorthogonal_sum(w, v), QUADRATURE)


@claim(144, route="the product at a complex point")
def lagrange_product() -> Comparison:
    """Lagrange's product is a ratio of Gamma functions."""
    n, z = 5, 0.3 + 0.7j
    k = np.arange(1, n + 1)
    value = (
        gamma(n + z)
        / gamma(z)
        / (z - 1 + k)
        * (-1) ** (k - 1)
        / factorial(k - 1)
        / factorial(n - k)
    )
    return equal(value, [np.prod((z - 1 + k[k != j]) / (k[k != j] - j)) for j in k])


@claim(
    route="quadrature of Eq. (55)",
    erratum=Erratum(
        "below Eq. (144)",
        r"$M(m)=e^{-m(n-1)t/2}\int dw\ J_n(w,w)e^{wm}$",
        r"$M(m)=e^{+m(n-1)t/2}\int dw\ J_n(w,w)e^{wm}$",
        at=r"The moment $M(2)$ at $n=3$ and $t=0.8$, in units where $4\gamma=1$",
    ),
)
def moments_from_kernel() -> Comparison:
    """The kernel's diagonal gives M(m), after the shift to the centre."""
    m = 2
    unshifted = N * lyapunov_density(NODES + SHIFT, N, TIME) * np.exp(m * NODES) @ WEIGHTS
    value, printed = (unshifted * np.exp(sign * m * SHIFT) for sign in (1, -1))
    return equal(value, power_sum_mean(T, m), QUADRATURE, printed)


@claim(
    145,
    146,
    route="the kernel at finite n",
    erratum=Erratum(
        145,
        r"$e^{\frac{\omega-\omega'}{t})\log n}$",
        r"$e^{\frac{\omega-\omega'}{t}\log n}$, without the parenthesis",
        typographic=True,
    ),
)
def edge_limit() -> Comparison:
    """Near its top the kernel has this limit."""
    a, b, sizes = 0.3, -0.5, np.array([60, 120])
    finite = [n ** ((a - b) / T) * _edge_gauge(a + np.log(n), b + np.log(n), n) for n in sizes]
    return limit(1, 1 / sizes, edge_kernel(a, b, T / 4), finite)


@claim(146, route="Eq. (97)")
def edge_kernel_moments() -> Comparison:
    """Its diagonal has the edge moments, shifted by 2γt."""
    m, (omega, weights) = 3, gauss(-9, 11, 70)
    mean = edge_kernel(omega, omega, T / 4) * np.exp(m * omega) @ weights
    return equal(mean, np.exp(m * T / 2) * edge_moment(m, T / 4), QUADRATURE)


def _on_the_imaginary_axis() -> tuple[Array, Array]:
    """Nodes z, and weights for dz/2πi."""
    p, weights = gauss(-14, 14)
    return 1j * p, weights / (2 * np.pi)


@claim(146, route="the library's kernel, on a contour through the saddle")
def edge_kernel_as_series() -> Comparison:
    """The series of integrals along the imaginary axis is that limit."""
    (z, dz), k = _on_the_imaginary_axis(), np.arange(1, 16)[:, None]

    def right(a: float, b: float) -> complex:
        exponent = -((a - (1 - k) * T) ** 2) / (2 * T) + (b - T * z) ** 2 / (2 * T)
        terms = (-1) ** (k - 1) / factorial(k - 1) * np.exp(exponent) * rgamma(z) / (z - (1 - k))
        return terms.sum(axis=0) @ dz

    a, b = [0.3, -1.2], [-0.5, 0.7]
    return equal(list(map(right, a, b)), edge_kernel(a, b, T / 4), QUADRATURE)


@claim(147, 148, route="Eq. (146)")
def edge_kernel_factorises() -> Comparison:
    """It is an integral over a product of two functions."""
    a, b, (r, weights) = 0.3, -0.5, gauss(0, 10, 50)
    (z, dz), k = _on_the_imaginary_axis(), np.arange(1, 16)
    series = np.exp(-T * (1 - k) ** 2 / 2 + np.outer(a + r, 1 - k))
    A = series @ ((-1) ** (k - 1) / factorial(k - 1))
    B = np.exp(T * z**2 / 2 - np.outer(b + r, z)) * rgamma(z) @ dz
    library = edge_kernel_factors(a + r, T / 4)[0] * edge_kernel_factors(b + r, T / 4)[1]
    value = np.exp((b**2 - a**2) / (2 * T)) * np.array([A * B, library]) @ weights
    return equal(value, edge_kernel(a, b, T / 4), QUADRATURE)
