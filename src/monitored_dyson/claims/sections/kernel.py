"""The kernel at finite n and at the edge: Eqs. (135)-(148). The paper's t there is T = 4γt."""

from collections.abc import Iterable
from functools import partial

import numpy as np
from scipy.special import eval_hermite, factorial, gamma, rgamma, stirling2

from monitored_dyson.claims.claim import (
    QUADRATURE,
    Comparison,
    Erratum,
    claim,
    equal,
    limit,
)
from monitored_dyson.claims.quadrature import (
    gauss,
    integral,
    ordered_grid,
    ordered_lattice,
    power_sum_mean,
    unbiased_log_weight,
)
from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.edge import edge_kernel, edge_kernel_factors, edge_moment
from monitored_dyson.theory.joint import joint_density
from monitored_dyson.theory.kernel import biorthogonal_pair, lyapunov_density, lyapunov_kernel

N, T = 3, 0.8
TIME = N * T / 4  # Γt
SHIFT = T * (N - 1) / 2  # that of Eq. (139)
NODES, WEIGHTS = gauss(-14, 10)
GAUSSIAN = WEIGHTS * np.exp(-(NODES**2) / (2 * T)) / np.sqrt(2 * np.pi * T)  # of Eq. (137)
MARGINAL = "the marginal of Eq. (55)"


def _pairs(w: Array | float, degrees: Iterable[int]) -> tuple[Array, Array]:
    """The library's P and Q, each with a row for each degree."""
    P, Q = zip(*(biorthogonal_pair(w, degree, T / 4) for degree in degrees), strict=True)
    return np.array(P), np.array(Q)


def _marginal(w: float) -> float:
    """f_n(w), by integrating over the other two exponents."""
    others, weights = ordered_grid(-9, 9, 70)
    points = np.column_stack([others, np.full(len(others), w)])
    return joint_density(points, TIME, average="unbiased") @ weights / N


def _biorthogonal_sum(w: float, v: float, degrees: Iterable[int] = range(N)) -> float:
    """K̃_n(w, v) of Eq. (138)."""
    P, _ = _pairs(w, degrees)
    _, Q = _pairs(v, degrees)
    gaussian = np.exp(-(w**2 + v**2) / (4 * T)) / np.sqrt(2 * np.pi * T)
    return P @ Q * gaussian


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
    count = 5  # of degrees
    n, i = np.indices((count, count))  # the degree, and the index of the sum
    index = np.arange(count)[:, None]  # that index again, against the nodes

    stirling = np.linalg.inv(stirling2(n, i))  # signed, of the first kind
    root = np.sqrt(2 * T)
    P = stirling @ ((-1 / root) ** index * eval_hermite(index, NODES / root))
    coefficients = (-1.0) ** (n - i) * rgamma(i + 1) * rgamma(n - i + 1)
    Q = coefficients @ np.exp(-(index**2) * T / 2 - index * NODES)

    library_P, library_Q = _pairs(NODES, range(count))
    overlaps = [(p * GAUSSIAN) @ q.T for p in (P, library_P) for q in (Q, library_Q)]
    return equal(np.eye(count), overlaps, QUADRATURE)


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
    w = 2
    corrected = _biorthogonal_sum(w - SHIFT, w - SHIFT) / N
    printed = _biorthogonal_sum(w - SHIFT, w - SHIFT, degrees=[N] * N) / N
    return equal(corrected, _marginal(w), QUADRATURE, printed=printed)


@claim(140, route=MARGINAL)
def density_from_kernel() -> Comparison:
    """The density is the kernel's diagonal over n."""
    points = [0, -0.7, 2]
    formula = lyapunov_kernel(points, points, N, TIME) / N
    library = lyapunov_density(points, N, TIME)
    return equal([formula, library], [_marginal(w) for w in points], QUADRATURE)


@claim(route="quadrature")
def kernel_reproduces_itself() -> Comparison:
    """The kernel is a projector."""
    K = partial(lyapunov_kernel, n=N, t=TIME)
    w, other = 0.3, -0.5
    square = integral(lambda v: K(w, v) * K(v, other), -10, 10)
    return equal(K(w, other), square, QUADRATURE)


def _density_from_kernel(w: Array) -> float:
    """Eq. (141)."""
    return np.linalg.det(lyapunov_kernel(w[:, None], w, N, TIME)) / factorial(N)


@claim(141, route="Eq. (55), normalised by quadrature")
def determinantal_law() -> Comparison:
    """The kernel's determinant over n! is P₀, normalised on all of space."""
    points = np.array([[-1, 0.4, 1.5], [-2, -0.3, 0.1]])
    formula = [_density_from_kernel(w) for w in points]
    step = 0.5
    one_sector = np.exp(unbiased_log_weight(ordered_lattice(-8, 8, step, N), T)).sum() * step**N
    P0 = np.exp(unbiased_log_weight(points, T)) / (factorial(N) * one_sector)
    return equal(formula, P0, QUADRATURE)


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
    y = 1 - k
    product = [np.prod((z - y[y != y_k]) / (y_k - y[y != y_k])) for y_k in y]
    coefficient = (-1) ** (k - 1) / (factorial(k - 1) * factorial(n - k))
    formula = 1 / (z - y) * gamma(n + z) / gamma(z) * coefficient
    return equal(formula, product)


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
    diagonal_of_J = N * lyapunov_density(NODES + SHIFT, N, TIME)
    moment_of_J = diagonal_of_J * np.exp(m * NODES) @ WEIGHTS
    corrected = np.exp(m * SHIFT) * moment_of_J
    printed = np.exp(-m * SHIFT) * moment_of_J
    return equal(corrected, power_sum_mean(T, m), QUADRATURE, printed=printed)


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
    omega, other, sizes = 0.3, -0.5, np.array([60, 120])

    def finite(n: int) -> Array:
        prefactor = np.exp((omega - other) / T * np.log(n))
        return prefactor * _edge_gauge(omega + np.log(n), other + np.log(n), n)

    return limit(
        rate=1,
        h=1 / sizes,
        value=edge_kernel(omega, other, T / 4),
        independent=[finite(n) for n in sizes],
    )


@claim(146, route="Eq. (97)")
def edge_kernel_moments() -> Comparison:
    """Its diagonal has the edge moments, shifted by 2γt."""
    m = 3
    omega, weights = gauss(-9, 11, 70)
    moment = edge_kernel(omega, omega, T / 4) * np.exp(m * omega) @ weights
    return equal(moment, np.exp(m * T / 2) * edge_moment(m, T / 4), QUADRATURE)


def _on_the_imaginary_axis() -> tuple[Array, Array]:
    """Nodes z, and weights for dz/2πi."""
    p, weights = gauss(-14, 14)
    return 1j * p, weights / (2 * np.pi)


@claim(146, route="the library's kernel, on a contour through the saddle")
def edge_kernel_as_series() -> Comparison:
    """The series of integrals along the imaginary axis is that limit."""
    z, dz = _on_the_imaginary_axis()

    def term(k: int, omega: float, other: float) -> complex:
        exponent = -((omega - (1 - k) * T) ** 2) / (2 * T) + (other - T * z) ** 2 / (2 * T)
        integrand = np.exp(exponent) * rgamma(z) / (z - (1 - k))
        return (-1) ** (k - 1) / factorial(k - 1) * integrand @ dz

    points = [(0.3, -0.5), (-1.2, 0.7)]
    formula = [sum(term(k, omega, other) for k in range(1, 16)) for omega, other in points]
    library = [edge_kernel(omega, other, T / 4) for omega, other in points]
    return equal(formula, library, QUADRATURE)


@claim(147, 148, route="Eq. (146)")
def edge_kernel_factorises() -> Comparison:
    """It is an integral over a product of two functions."""
    omega, other = 0.3, -0.5
    r, dr = gauss(0, 10, 50)
    z, dz = _on_the_imaginary_axis()

    k = np.arange(1, 16)
    terms = np.exp(-T * (1 - k) ** 2 / 2 + np.outer(omega + r, 1 - k))
    A = terms @ ((-1) ** (k - 1) / factorial(k - 1))
    B = np.exp(T * z**2 / 2 - np.outer(other + r, z)) * rgamma(z) @ dz
    library_A, _ = edge_kernel_factors(omega + r, T / 4)
    _, library_B = edge_kernel_factors(other + r, T / 4)

    prefactor = np.exp((other**2 - omega**2) / (2 * T))
    formula = prefactor * (A * B) @ dr
    library = prefactor * (library_A * library_B) @ dr
    return equal([formula, library], edge_kernel(omega, other, T / 4), QUADRATURE)
