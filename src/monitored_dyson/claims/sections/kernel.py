"""The kernel at finite n and at the edge: Eqs. (135)-(148). The paper's t there is T = 4γt.

Here w and v are the paper's exponents w and w'. At the edge, omega and other are its ω and ω'.
"""

from collections.abc import Iterable
from functools import partial

import numpy as np
from scipy.special import eval_hermite, factorial, gamma, rgamma, stirling2

from monitored_dyson.claims.claim import QUADRATURE, Comparison, Erratum, claim, equal, limit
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
SHIFT = T * (N - 1) / 2  # the shift of w between K̃_n and K_n in Eq. (139)
NODES, WEIGHTS = gauss(-14, 10)
GAUSSIAN = WEIGHTS * np.exp(-(NODES**2) / (2 * T)) / np.sqrt(2 * np.pi * T)  # of Eq. (137)
MARGINAL = "Eq. (55) integrated over all exponents but one"


def _P_and_Q(w: Array | float, degrees: Iterable[int]) -> tuple[Array, Array]:
    """P_ℓ(w) and Q_ℓ(w) of Eqs. (135) and (136), each with a row for each degree ℓ."""
    P, Q = zip(*(biorthogonal_pair(w, degree, T / 4) for degree in degrees), strict=True)
    return np.array(P), np.array(Q)


def _marginal_density(w: float) -> float:
    """f_n(w), by integrating over the other two exponents."""
    others, weights = ordered_grid(-9, 9, 70)
    points = np.column_stack([others, np.full(len(others), w)])
    return joint_density(points, TIME, average="unbiased") @ weights / N


def _biorthogonal_sum(w: float, v: float, degrees: Iterable[int] = range(N)) -> float:
    P, _ = _P_and_Q(w, degrees)
    _, Q = _P_and_Q(v, degrees)
    gaussian = np.exp(-(w**2 + v**2) / (4 * T)) / np.sqrt(2 * np.pi * T)
    return P @ Q * gaussian  # K̃_n(w, v) of Eq. (138)


def _contour_kernel(w: float, v: float) -> float:
    """J_n(w, v) of Eq. (143), on the imaginary axis."""
    y = -np.arange(N)  # the points y_k = 1 - k of Eq. (143), with k counted from 1

    def term(k: int) -> float:
        others = np.delete(y, k)[:, None]  # the y_j with j ≠ k

        def integrand(p: Array) -> Array:
            lagrange = np.prod((1j * p - others) / (y[k] - others), axis=0)  # at z = ip
            return np.exp(T * (1j * p - v / T) ** 2 / 2) * lagrange / (2 * np.pi)

        return np.exp(-T * (w / T - y[k]) ** 2 / 2) * integral(integrand, -12, 12).real

    return sum(map(term, range(N)))


def _J_from_library(w: float, v: float, n: int) -> Array:
    """J_n(w, v), from the library's K_n by Eqs. (139) and (142)."""
    shift = T * (n - 1) / 2
    return lyapunov_kernel(v + shift, w + shift, n, n * T / 4) * np.exp((v**2 - w**2) / (4 * T))


@claim(135, 136, 137, route="quadrature of the left side, at 4γt = 0.8")
def biorthogonality() -> Comparison:
    """The polynomials of Eqs. (135) and (136) obey the orthogonality relation (137). The Stirling
    numbers are the signed ones, and H_i is the physicists' Hermite polynomial.
    Value: the right side of Eq. (137), for the degrees n = n' = 4."""
    count = 5  # the number of degrees tested
    n, i = np.indices((count, count))  # the degree, and the index of the sum
    index = np.arange(count)[:, None]  # that index again, against the nodes

    stirling = np.linalg.inv(stirling2(n, i))  # inverting the second kind gives the signed first
    root = np.sqrt(2 * T)
    P = stirling @ ((-1 / root) ** index * eval_hermite(index, NODES / root))  # Eq. (135)
    coefficients = (-1.0) ** (n - i) * rgamma(i + 1) * rgamma(n - i + 1)
    Q = coefficients @ np.exp(-(index**2) * T / 2 - index * NODES)  # Eq. (136)

    library_P, library_Q = _P_and_Q(NODES, range(count))
    overlaps = [(p * GAUSSIAN) @ q.T for p in (P, library_P) for q in (Q, library_Q)]
    return equal(np.eye(count), np.flip(overlaps), QUADRATURE)  # the top degree comes first


@claim(
    138,
    139,
    route=MARGINAL,
    erratum=Erratum(
        138,
        r"$\sum_{\ell=0}^{n-1}P_n(w;t)Q_n(w';t)$",
        r"$\sum_{\ell=0}^{n-1}P_\ell(w;t)Q_\ell(w';t)$",
        typographic=True,
    ),
)
def kernel_as_sum() -> Comparison:
    """The kernel is a sum of products P_ℓ Q_ℓ, Eq. (138), and the shift in Eq. (139) centres it.
    Value: the density K_n(w, w)/n that this kernel gives, at w = 2, n = 3 and 4γt = 0.8."""
    w = 2
    corrected = _biorthogonal_sum(w - SHIFT, w - SHIFT) / N
    printed = _biorthogonal_sum(w - SHIFT, w - SHIFT, degrees=[N] * N) / N
    return equal(corrected, _marginal_density(w), QUADRATURE, printed=printed)


@claim(140, route=MARGINAL)
def density_from_kernel() -> Comparison:
    """The density f_n(w) of the unbiased exponents is K_n(w, w)/n, with the corrected Eq. (138).
    Value: K_n(w, w)/n at n = 3 and 4γt = 0.8, for w = 0 (shown), -0.7 and 2."""
    points = [0, -0.7, 2]
    formula = lyapunov_kernel(points, points, N, TIME) / N
    library = lyapunov_density(points, N, TIME)
    return equal([formula, library], [_marginal_density(w) for w in points], QUADRATURE)


@claim(route="quadrature of K_n(0.3, w) K_n(w, -0.5) over w")
def kernel_reproduces_itself() -> Comparison:
    """The kernel K_n of Eq. (139) is self-reproducing: K_n² = K_n as an integral operator.
    Value: K_n(0.3, -0.5) at n = 3 and 4γt = 0.8."""
    K = partial(lyapunov_kernel, n=N, t=TIME)
    w, other = 0.3, -0.5
    square = integral(lambda v: K(w, v) * K(v, other), -10, 10)
    return equal(K(w, other), square, QUADRATURE)


def _joint_law_from_kernel(w: Array) -> float:
    return np.linalg.det(lyapunov_kernel(w[:, None], w, N, TIME)) / factorial(N)  # P₀ by Eq. (141)


@claim(141, route="Eq. (55), normalised numerically over all of space")
def determinantal_law() -> Comparison:
    """The joint law P₀ of the unordered exponents is det K_n/n!, with the corrected Eq. (138).
    Value: det K_n/n! at w = (-1, 0.4, 1.5) and 4γt = 0.8."""
    points = np.array([[-1, 0.4, 1.5], [-2, -0.3, 0.1]])
    formula = [_joint_law_from_kernel(w) for w in points]
    step = 0.5
    one_sector = np.exp(unbiased_log_weight(ordered_lattice(-8, 8, step, N), T)).sum() * step**N
    P0 = np.exp(unbiased_log_weight(points, T)) / (factorial(N) * one_sector)  # n! orderings
    return equal(formula, P0, QUADRATURE)


@claim(142, 143, route="the sum of P_ℓ Q_ℓ in the corrected Eq. (138)")
def kernel_as_contour_integral() -> Comparison:
    """The kernel K̃_n is a Gaussian factor times J_n, which is a sum of contour integrals.
    Value: K̃_n(0.3, -0.5) by Eq. (142) and quadrature of Eq. (143), at n = 3 and 4γt = 0.8."""
    w, v = 0.3, -0.5
    contour = _contour_kernel(v, w) * np.exp((v**2 - w**2) / (4 * T))
    library = lyapunov_kernel(w + SHIFT, v + SHIFT, N, TIME)
    return equal([contour, library], _biorthogonal_sum(w, v), QUADRATURE)


@claim(144, route="the product, multiplied out")
def lagrange_product() -> Comparison:
    """The product of (z - y_j)/(y_k - y_j) over j ≠ k has a closed form in Gamma functions.
    Value: the real part of that closed form, at n = 5, k = 1 and z = 0.3 + 0.7i."""
    n, z = 5, 0.3 + 0.7j
    k = np.arange(1, n + 1)
    y = 1 - k
    product = [np.prod((z - y[y != y_k]) / (y_k - y[y != y_k])) for y_k in y]
    coefficient = (-1) ** (k - 1) / (factorial(k - 1) * factorial(n - k))
    formula = 1 / (z - y) * gamma(n + z) / gamma(z) * coefficient
    return equal(formula, product)


@claim(
    route="the mean of Σ exp(mw) under Eq. (55), by quadrature",
    erratum=Erratum(
        "below Eq. (144)",
        r"$M(m)=e^{-m(n-1)t/2}\int dw\ J_n(w,w)e^{wm}$",
        r"$M(m)=e^{+m(n-1)t/2}\int dw\ J_n(w,w)e^{wm}$",
    ),
)
def moments_from_kernel() -> Comparison:
    """Once its prefactor is corrected, the integral of J_n below Eq. (144) gives the moment M(m).
    Value: M(2) from the integral of J_n, at n = 3 and 4γt = 0.8."""
    m = 2
    diagonal_of_J = N * lyapunov_density(NODES + SHIFT, N, TIME)
    moment_of_J = diagonal_of_J * np.exp(m * NODES) @ WEIGHTS
    corrected = np.exp(m * SHIFT) * moment_of_J
    printed = np.exp(-m * SHIFT) * moment_of_J
    return equal(corrected, power_sum_mean(T, m), QUADRATURE, printed=printed)


@claim(
    145,
    146,
    route="the expression under the limit in Eq. (145), at n = 60 and 120 (shown)",
    erratum=Erratum(
        145,
        r"$e^{\frac{\omega-\omega'}{t})\log n}$",
        r"$e^{\frac{\omega-\omega'}{t}\log n}$, without the parenthesis",
        typographic=True,
    ),
)
def edge_limit() -> Comparison:
    """The limit in Eq. (145) is the edge kernel J_∞ of Eq. (146), with an error of order 1/n.
    Value: J_∞ by Eq. (146), at ω = 0.3, ω' = -0.5 and 4γt = 0.8."""
    omega, other, sizes = 0.3, -0.5, np.array([60, 120])

    def finite(n: int) -> Array:
        prefactor = np.exp((omega - other) / T * np.log(n))
        return prefactor * _J_from_library(omega + np.log(n), other + np.log(n), n)

    J_infinity = edge_kernel(omega, other, T / 4)
    return limit(rate=1, h=1 / sizes, value=J_infinity, independent=[finite(n) for n in sizes])


@claim(146, route="𝔐(m) by Eq. (97), times the factor exp(2γtm) for that origin")
def edge_kernel_moments() -> Comparison:
    """The edge kernel J_∞ gives the moments 𝔐(m) of Eq. (97). Its ω is measured from w̄_e - 2γt.
    Value: the integral of J_∞(ω, ω) exp(mω) over ω, at m = 3 and 4γt = 0.8."""
    m = 3
    omega, weights = gauss(-9, 11, 70)
    moment = edge_kernel(omega, omega, T / 4) * np.exp(m * omega) @ weights
    return equal(moment, np.exp(m * T / 2) * edge_moment(m, T / 4), QUADRATURE)


def _on_the_imaginary_axis() -> tuple[Array, Array]:
    """Nodes z on the imaginary axis, and their weights for an integral over dz/2πi."""
    p, weights = gauss(-14, 14)
    return 1j * p, weights / (2 * np.pi)


@claim(146, route="our function, which integrates along another contour")
def edge_kernel_as_series() -> Comparison:
    """Our `theory.edge_kernel` is the J_∞ of Eq. (146).
    Value: the series as printed, by quadrature, at ω = 0.3, ω' = -0.5 and 4γt = 0.8."""
    z, dz = _on_the_imaginary_axis()

    def term(k: int, omega: float, other: float) -> complex:
        exponent = -((omega - (1 - k) * T) ** 2) / (2 * T) + (other - T * z) ** 2 / (2 * T)
        integrand = np.exp(exponent) * rgamma(z) / (z - (1 - k))
        return (-1) ** (k - 1) / factorial(k - 1) * integrand @ dz

    points = [(0.3, -0.5), (-1.2, 0.7)]
    formula = [sum(term(k, omega, other) for k in range(1, 16)) for omega, other in points]
    library = [edge_kernel(omega, other, T / 4) for omega, other in points]
    return equal(formula, library, QUADRATURE)


@claim(147, 148, route="J_∞ by Eq. (146)")
def edge_kernel_factorises() -> Comparison:
    """The edge kernel J_∞ is an integral over the product of two functions, A and B.
    Value: Eq. (147) with the A and B of Eq. (148), at ω = 0.3, ω' = -0.5 and 4γt = 0.8."""
    omega, other = 0.3, -0.5
    r, dr = gauss(0, 10, 50)  # nodes and weights, with 10 for infinity
    z, dz = _on_the_imaginary_axis()

    k = np.arange(1, 16)  # later terms of the series are below round-off
    terms = np.exp(-T * (1 - k) ** 2 / 2 + np.outer(omega + r, 1 - k))
    A = terms @ ((-1) ** (k - 1) / factorial(k - 1))
    B = np.exp(T * z**2 / 2 - np.outer(other + r, z)) * rgamma(z) @ dz
    library_A, _ = edge_kernel_factors(omega + r, T / 4)
    _, library_B = edge_kernel_factors(other + r, T / 4)

    prefactor = np.exp((other**2 - omega**2) / (2 * T))
    formula = prefactor * (A * B) @ dr
    library = prefactor * (library_A * library_B) @ dr
    return equal([formula, library], edge_kernel(omega, other, T / 4), QUADRATURE)
