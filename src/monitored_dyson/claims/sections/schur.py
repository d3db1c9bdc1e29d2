"""Schur averages and moments of the unbiased ensemble: Eqs. (66)-(84)."""

from itertools import combinations
from math import gamma, prod

import numpy as np

from monitored_dyson.arguments import Array
from monitored_dyson.claims.calculus import derivative
from monitored_dyson.claims.claim import QUADRATURE, STENCIL, Comparison, Erratum, claim, equal
from monitored_dyson.claims.quadrature import integral, power_sum_mean, trace_mean, unbiased_mean
from monitored_dyson.theory.moments import moment, schur_average, trace_moment
from monitored_dyson.theory.partitions import (
    Partition,
    character,
    content_sum,
    partitions,
    schur_dimension,
    schur_polynomial,
)

N, TIME = 3, 0.3
T = 4 * TIME / N
Y = np.array([0.5, 1.2, 2.1])
SHAPES = [(2, 1, 0), (1, 0, 0), (3, 0, 0), (1, 1, 1), (2, 2, 0), (3, 1, 1)]
EMPTY = (0, 0, 0)
OF_55 = "quadrature of Eq. (55)"


def _shifted(kappa: Partition) -> Array:
    """h_j = κ_j + n - j."""
    return np.add(kappa, np.arange(N)[::-1])


def _alternant(y: Array, powers: Array) -> Array:
    return np.linalg.det(y[..., None] ** powers)


def _schur_mean(kappa: Partition) -> float:
    def schur(w: Array) -> Array:
        return _alternant(np.exp(w), _shifted(kappa)) / _alternant(np.exp(w), _shifted(EMPTY))

    return unbiased_mean(T, [0, 0, sum(kappa)], schur)


def _gaussian_integral(k: int, h: float) -> Array:
    """I_{k,h}."""
    weight = 1 / np.sqrt(2 * np.pi * T)
    return weight * integral(lambda w: w ** (k - 1) * np.exp(h * w - w**2 / (2 * T)), -10, 12)


def _determinant(hs: Array) -> float:
    return np.linalg.det([[_gaussian_integral(k, h) for h in hs] for k in range(1, N + 1)])


@claim(
    66,
    route="the Jacobi-Trudi determinant",
    erratum=Erratum(
        66,
        r"Denominator $\det(y_\alpha^{k-1})$",
        r"$\det(y_\alpha^{n-j})$. The two differ by $(-1)^{n(n-1)/2}$, "
        "and no later formula changes.",
    ),
)
def bialternant() -> Comparison:
    """A Schur polynomial is a ratio of two determinants."""
    numerators = np.array([_alternant(Y, _shifted(kappa)) for kappa in SHAPES])
    value, printed = (numerators / _alternant(Y, h) for h in (_shifted(EMPTY), np.arange(N)))
    return equal(value, [schur_polynomial(kappa, Y) for kappa in SHAPES], printed=printed)


@claim(68, steps=(67,), route=OF_55)
def andreief() -> Comparison:
    """Its average is one determinant of Gaussian integrals, with A_t = exp(-2γt(n - 1))."""
    A = np.exp(-T * (N - 1) / 2)
    value = [
        A ** sum(k) * _determinant(_shifted(k)) / _determinant(_shifted(EMPTY)) for k in SHAPES
    ]
    return equal(value, list(map(_schur_mean, SHAPES)), QUADRATURE)


@claim(69, route="quadrature")
def gaussian_integrals() -> Comparison:
    """Those integrals are derivatives of a Gaussian's generating function."""
    slopes = [derivative(lambda mu: np.exp(T * mu**2 / 2), 2, order) for order in (1, 2)]
    return equal(slopes, [_gaussian_integral(k, 2) for k in (2, 3)], STENCIL)


@claim(70, route="quadrature")
def hermite_form() -> Comparison:
    """They are Hermite polynomials, up to the factor (-i√(2γt))^(k-1) that the text absorbs."""
    k, h, root = np.arange(1, 6), 2, 1j * np.sqrt(T / 2)
    hermite = np.polynomial.hermite.hermvander(root * h, 4)[0]
    value = ((-root) ** (k - 1) * np.exp(h**2 * T / 2) * hermite).real
    return equal(value, [_gaussian_integral(each, h) for each in k.tolist()], QUADRATURE)


@claim(
    71,
    route="the right side, relative to the empty partition",
    erratum=Erratum(71, r"$I_{k,\kappa_j+j}$", r"$I_{k,h_j}$, with $h_j=\kappa_j+n-j$"),
)
def reduces_to_vandermonde() -> Comparison:
    """The determinant reduces to a Vandermonde determinant of the h_j."""

    def right(h: Array) -> float:
        return np.exp(T / 2 * h @ h) * np.linalg.det(np.vander(h))

    kappa, j = SHAPES[0], np.arange(1, N + 1)
    value = _determinant(_shifted(kappa)) / _determinant(_shifted(EMPTY))
    printed = round(_determinant(kappa + j) / _determinant(j), 8)  # zero, but for round-off
    return equal(value, right(_shifted(kappa)) / right(_shifted(EMPTY)), QUADRATURE, printed)


@claim(72, route=OF_55)
def schur_average_first_form() -> Comparison:
    """The average grows with the sum of the squared h_j."""
    squares = np.array([np.sum(_shifted(k) ** 2 - np.arange(N) ** 2) for k in SHAPES])
    growth = np.exp(T / 2 * (squares - (N - 1) * np.sum(SHAPES, axis=1)))
    value = growth * [schur_dimension(kappa, N) for kappa in SHAPES]
    return equal(value, list(map(_schur_mean, SHAPES)), QUADRATURE)


@claim(73, route="the Jacobi-Trudi determinant at y = 1")
def weyl_dimension() -> Comparison:
    """Weyl's product counts the semistandard tableaux."""
    pairs = list(combinations(range(N), 2))
    weyl = [prod((h[a] - h[b]) / (b - a) for a, b in pairs) for h in map(_shifted, SHAPES)]
    library = [schur_dimension(kappa, N) for kappa in SHAPES]
    return equal([weyl, library], [schur_polynomial(kappa, np.ones(N)) for kappa in SHAPES])


@claim(75, route=OF_55)
def schur_average_closed_form() -> Comparison:
    """The average depends on κ only through its size, content and dimension."""
    value = [schur_average(kappa, N, TIME) for kappa in SHAPES]
    return equal(value, list(map(_schur_mean, SHAPES)), QUADRATURE)


@claim(78, 79, route="the power sums at a generic point")
def character_expansion() -> Comparison:
    """Every product of power sums of degree 5 is a sum of Schur polynomials, with characters."""
    shapes, y = list(partitions(5)), np.array([0.5, 0.7, 1.0, 1.2, 0.3])
    table = np.array([[character(kappa, mu) for kappa in shapes] for mu in shapes])
    sums = [prod(np.sum(y**part) for part in mu) for mu in shapes[:-1]] + [y.sum() ** 5]
    return equal(table @ [schur_polynomial(kappa, y) for kappa in shapes], sums)


def _hooks(m: int) -> list[Partition]:
    return [(m - r, *[1] * r) for r in range(min(m, N))]


def _hook_dimension(m: int, r: int) -> float:
    return gamma(m + N - r) / (m * gamma(r + 1) * gamma(m - r) * gamma(N - r))


@claim(80, route=OF_55)
def moments_from_hooks() -> Comparison:
    """M(m) is an alternating sum over hooks."""
    value = sum((-1) ** r * schur_average(hook, N, TIME) for r, hook in enumerate(_hooks(4)))
    return equal(value, power_sum_mean(T, 4), QUADRATURE)


@claim(81, route="the hook-content formula")
def hook_dimension() -> Comparison:
    """A hook has this dimension, and the content m(m - 2r - 1)/2."""
    value = [(_hook_dimension(5, r), 5 * (5 - 2 * r - 1) / 2) for r in range(N)]
    return equal(value, [(schur_dimension(hook, N), content_sum(hook)) for hook in _hooks(5)])


@claim(82, route=OF_55)
def moments_as_finite_sum() -> Comparison:
    """So M(m) is this finite sum."""

    def printed(m: int) -> float:
        terms = [
            (-1) ** r * _hook_dimension(m, r) * np.exp(-T * m * (r + 0.5)) for r in range(min(m, N))
        ]
        return np.exp(T / 2 * m * (m + N)) * sum(terms)

    return equal(
        [printed(m) for m in (1, 2, 3)], [power_sum_mean(T, m) for m in (1, 2, 3)], QUADRATURE
    )


@claim(
    83,
    route=OF_55,
    erratum=Erratum(
        83, "$z$ is not defined", r"$z=e^{-4\gamma tm}$, and the series ends after $n$ terms"
    ),
)
def moments_for_real_order() -> Comparison:
    """The hypergeometric form gives M(m) for every real m."""
    orders = [2, -0.6, 0, 0.5, 1.7]
    return equal(moment(orders, N, TIME), [power_sum_mean(T, m) for m in orders], QUADRATURE)


@claim(84, route=OF_55, erratum=Erratum(84, r"Prefactor $e^{2t\gamma n}$", r"$e^{2t\gamma nm}$"))
def trace_moments() -> Comparison:
    """Ω(m) is a sum over all partitions of m."""
    m = np.array([2, 1, 3])
    value = np.array([trace_moment(each, N, TIME) for each in m])
    printed = value * np.exp(T / 2 * N * (1 - m))
    return equal(value, [trace_mean(T, each) for each in m], QUADRATURE, printed)
