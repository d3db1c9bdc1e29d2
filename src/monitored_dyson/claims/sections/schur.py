"""Schur averages and moments of the unbiased ensemble: Eqs. (66)-(84).

Here T = 4γt, TIME is Γt, and y = exp(w) for the exponents w. A partition κ of m has the Schur
polynomial s_κ(y) and shifted parts h.
"""

from collections.abc import Callable
from functools import cache, partial
from itertools import combinations
from math import comb, gamma, prod
from typing import Any

import numpy as np
from scipy.special import binom, factorial, poch, rgamma

from monitored_dyson.claims.calculus import derivative
from monitored_dyson.claims.claim import (
    QUADRATURE,
    STENCIL,
    Comparison,
    Erratum,
    claim,
    equal,
)
from monitored_dyson.claims.quadrature import (
    integral,
    ordered_lattice,
    power_sum_mean,
    trace_mean,
    unbiased_mean,
)
from monitored_dyson.support.arguments import Array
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
SHAPES = [(2, 1, 0), (1, 0, 0), (3, 0, 0), (1, 1, 1), (2, 2, 0), (3, 1, 1)]  # the κ tested
EMPTY = (0, 0, 0)
A = np.exp(-T * (N - 1) / 2)  # A_t, which the paper fixes below Eq. (83)
SCHUR_MEAN = "the mean of s_κ(exp w) under Eq. (55), by quadrature"
MOMENT = "the mean of Σ exp(mw) under Eq. (55), by quadrature"


def _h_values(kappa: Partition) -> Array:
    return np.add(kappa, np.arange(N)[::-1])  # the shifted parts h_j = κ_j + n - j


def _alternant(y: Array, powers: Array) -> Array:
    """The determinant whose entry (α, j) is y[α] ** powers[j]."""
    return np.linalg.det(y[..., None] ** powers)


@cache
def _exact_means() -> list[float]:
    """⟨s_κ⟩₀ for each κ in SHAPES, by quadrature."""

    def schur(kappa: Partition, w: Array) -> Array:
        return _alternant(np.exp(w), _h_values(kappa)) / _alternant(np.exp(w), _h_values(EMPTY))

    # s_κ has degree m, so it is exp(m w_n) times its value at w - w_n, which is where f is taken.
    return [unbiased_mean(T, tilt=[0, 0, sum(kappa)], f=partial(schur, kappa)) for kappa in SHAPES]


def _gaussian_integral(k: int, h: float) -> Array:
    """The integral I_{k,h} of Eq. (69), by quadrature."""
    weight = 1 / np.sqrt(2 * np.pi * T)
    return weight * integral(lambda w: w ** (k - 1) * np.exp(h * w - w**2 / (2 * T)), -10, 12)


def _det_of_integrals(h_values: Array) -> float:
    """The determinant of the integrals I_{k,h_j}, as in Eq. (68)."""
    return np.linalg.det([[_gaussian_integral(k, h) for h in h_values] for k in range(1, N + 1)])


@claim(
    66,
    route="the Jacobi-Trudi formula for s_κ(y)",
    erratum=Erratum(
        66,
        r"$\det(y_\alpha^{k-1})$ in the denominator",
        r"$\det(y_\alpha^{n-k})$. The normalisation absorbs the sign $(-1)^{n(n-1)/2}$.",
        harmless=True,
    ),
)
def bialternant() -> Comparison:
    """Once corrected by a sign, the ratio of determinants is the Schur polynomial s_κ(y).
    Value: that ratio for κ = (2, 1, 0), at y = (0.5, 1.2, 2.1)."""
    shapes, k = [*SHAPES, EMPTY], np.arange(1, N + 1)
    numerators = np.array([_alternant(Y, _h_values(kappa)) for kappa in shapes])
    corrected = numerators / _alternant(Y, N - k)
    printed = numerators / _alternant(Y, k - 1)
    return equal(corrected, [schur_polynomial(kappa, Y) for kappa in shapes], printed=printed)


@claim(67, route=SCHUR_MEAN)
def schur_average_as_integral() -> Comparison:
    """The unbiased mean ⟨s_κ⟩₀ of a Schur polynomial is an integral over two determinants.
    Value: the right side of Eq. (67) for κ = (2, 1, 0), at n = 3 and γt = 0.1. We fix C by
    ⟨s_κ⟩₀ = 1 at κ = 0, and take A_t from below Eq. (83)."""
    w = ordered_lattice(-6, 9, 0.4, N)
    gaussian = np.exp(-(w**2).sum(axis=1) / (2 * T))
    vandermonde = _alternant(w, np.arange(N))

    def without_C(kappa: Partition) -> float:
        return A ** sum(kappa) * (vandermonde * _alternant(np.exp(w), _h_values(kappa))) @ gaussian

    formula = [without_C(kappa) / without_C(EMPTY) for kappa in SHAPES]
    return equal(formula, _exact_means(), QUADRATURE)


@claim(68, route=SCHUR_MEAN)
def andreief() -> Comparison:
    """Andréief's identity turns the mean ⟨s_κ⟩₀ into one determinant of the integrals I_{k,h}.
    Value: the right side of Eq. (68) for κ = (2, 1, 0), at n = 3 and γt = 0.1. We fix C by
    ⟨s_κ⟩₀ = 1 at κ = 0, and take A_t from below Eq. (83)."""
    C = 1 / _det_of_integrals(_h_values(EMPTY))
    formula = [C * A ** sum(kappa) * _det_of_integrals(_h_values(kappa)) for kappa in SHAPES]
    return equal(formula, _exact_means(), QUADRATURE)


@claim(69, route="quadrature of the integral")
def gaussian_integrals() -> Comparison:
    """The Gaussian integral I_{k,h} is the derivative of order k - 1 of exp(2γtμ²) at μ = h.
    Value: that derivative by finite differences, at k = 3, h = 3 and γt = 0.1."""

    def generating(mu: float) -> float:
        return np.exp(T * mu**2 / 2)

    h = 3
    formula = [derivative(generating, h, order=2), derivative(generating, h), generating(h)]
    return equal(formula, [_gaussian_integral(k, h) for k in (3, 2, 1)], STENCIL)


def _hermite_polynomials(h: Array) -> Array:
    """The Hermite polynomials of Eq. (70), with a column for each degree from 4 down to 0."""
    return np.polynomial.hermite.hermvander(1j * np.sqrt(T / 2) * h, 4)[:, ::-1]


@claim(70, route="the same ratio by quadrature of Eq. (69)")
def hermite_form() -> Comparison:
    """The integral I_{k,h} is exp(2γth²) times a Hermite polynomial, up to a factor for each k.
    Value: I_{k,h}/I_{k,1} by Eq. (70), in which that factor cancels, at k = 5, h = 2, γt = 0.1."""
    h = np.array([1, 2, 3, 5])  # the first is the h = 1 of the denominator
    value = np.exp(h**2 * T / 2)[:, None] * _hermite_polynomials(h)
    exact = np.array([[_gaussian_integral(k, each) for k in (5, 4, 3, 2, 1)] for each in h])
    return equal(value[1:] / value[0], exact[1:] / exact[0], QUADRATURE)


@claim(
    71,
    route="the same ratio of the right side of Eq. (71)",
    erratum=Erratum(
        71,
        r"$I_{k,\kappa_j+j}$",
        r"$I_{k,h_j}$, with $h_j=\kappa_j+n-j$, as in Eq. (68)",
    ),
)
def reduces_to_vandermonde() -> Comparison:
    """Once corrected, det I_{k,h_j} is proportional to exp(2γt Σh_j²) times det h_j^(k - 1).
    Value: the left side by quadrature, for κ = (2, 1, 0) at n = 3 and γt = 0.1. It is divided by
    the left side at κ = 0, so that the constant cancels."""
    j = np.arange(1, N + 1)

    def relative(side: Callable[[Partition], float]) -> Array:
        """One side of Eq. (71) over its value at κ = 0, which removes the constant."""
        return np.array([side(kappa) for kappa in SHAPES]) / side(EMPTY)

    def right_side(kappa: Partition) -> float:
        h = _h_values(kappa)
        return np.exp(T / 2 * h @ h) * np.linalg.det(np.vander(h))

    corrected = relative(lambda kappa: _det_of_integrals(_h_values(kappa)))
    printed = relative(lambda kappa: _det_of_integrals(kappa + j))
    printed = printed.round(8) + 0.0  # removes round-off from zeros; + 0.0 turns -0.0 into 0.0
    return equal(corrected, relative(right_side), QUADRATURE, printed=printed)


@claim(72, route=SCHUR_MEAN)
def schur_average_first_form() -> Comparison:
    """The mean ⟨s_κ⟩₀ is A_t^m s_κ(1) times the exponential of 2γt Σ[h_j² - (j - 1)²].
    Value: that formula for κ = (2, 1, 0), at n = 3 and γt = 0.1, with A_t from below Eq. (83)."""
    j = np.arange(1, N + 1)

    def eq72(kappa: Partition) -> float:
        squares = np.sum(_h_values(kappa) ** 2 - (j - 1) ** 2)
        return A ** sum(kappa) * np.exp(T / 2 * squares) * schur_dimension(kappa, N)

    return equal([eq72(kappa) for kappa in SHAPES], _exact_means(), QUADRATURE)


@claim(73, route="the Jacobi-Trudi formula for s_κ(1)")
def weyl_dimension() -> Comparison:
    """The product over pairs of the h_j equals s_κ(1), the Schur polynomial at y = (1, ..., 1).
    Value: that product for κ = (2, 1, 0), at n = 3."""

    def eq73(kappa: Partition) -> float:
        h = _h_values(kappa)
        return prod((h[j] - h[k]) / (k - j) for j, k in combinations(range(N), 2))

    formula = [eq73(kappa) for kappa in SHAPES]
    library = [schur_dimension(kappa, N) for kappa in SHAPES]
    at_ones = [schur_polynomial(kappa, np.ones(N)) for kappa in SHAPES]
    return equal([formula, library], at_ones)


def _content_of_eq74(kappa: Partition) -> int:
    dual = [sum(part > i for part in kappa) for i in range(kappa[0])]  # the column lengths of κ
    return sum(comb(part, 2) for part in kappa) - sum(comb(part, 2) for part in dual)


@claim(75, route=SCHUR_MEAN)
def schur_average_closed_form() -> Comparison:
    """The mean ⟨s_κ⟩₀ depends on κ only through its size m, s_κ(1) and the ν(κ) of Eq. (74).
    Value: Eq. (75) for κ = (2, 1, 0), at n = 3 and γt = 0.1, with A_t from below Eq. (83)."""

    def eq75(kappa: Partition) -> float:
        m = sum(kappa)
        growth = A**m * np.exp(T / 2 * m * (2 * N - 1)) * np.exp(T * _content_of_eq74(kappa))
        return growth * schur_dimension(kappa, N)

    formula = [eq75(kappa) for kappa in SHAPES]
    library = [schur_average(kappa, N, TIME) for kappa in SHAPES]
    return equal([formula, library], _exact_means(), QUADRATURE)


FIVE_Y = np.array([0.5, 0.7, 1.0, 1.2, 0.3])


def _sum_of_eq79(mu: Partition) -> Any:
    shapes = partitions(sum(mu))
    return sum(character(kappa, mu) * schur_polynomial(kappa, FIVE_Y) for kappa in shapes)


@claim(78, route="the same p_μ as a sum of Schur polynomials, by Eq. (79)")
def power_of_the_trace() -> Comparison:
    """The product p_μ of power sums for μ = (1, ..., 1) is (Σy)^m.
    Value: (Σy)⁵ at y = (0.5, 0.7, 1, 1.2, 0.3)."""
    return equal(FIVE_Y.sum() ** 5, _sum_of_eq79((1, 1, 1, 1, 1)))


@claim(79, route="the power sum Σy⁵, evaluated directly")
def character_expansion() -> Comparison:
    """A product p_μ of power sums is a sum of Schur polynomials, weighted by the characters χ.
    Value: the right side of Eq. (79) for μ = (5), at y = (0.5, 0.7, 1, 1.2, 0.3)."""
    shapes = list(partitions(5))
    products = [prod(np.sum(FIVE_Y**part) for part in mu) for mu in shapes]
    return equal([_sum_of_eq79(mu) for mu in shapes], products)


def _hooks(m: int) -> list[Partition]:
    return [(m - r, *[1] * r) for r in range(m)]  # the L-shaped partitions (m - r, 1^r)


def _hook_dimension(m: int, r: int) -> float:
    """s_κ(1) for the partition (m - r, 1^r), by Eq. (81)."""
    return gamma(m + N - r) / (m * gamma(r + 1) * gamma(m - r)) * rgamma(N - r)


@claim(80, route=MOMENT)
def moments_from_hooks() -> Comparison:
    """The moment M(m) is an alternating sum of the means ⟨s_κ⟩₀ of L-shaped partitions κ.
    Value: that sum for m = 4, at n = 3 and γt = 0.1, with each ⟨s_κ⟩₀ from Eq. (75)."""
    m = 4
    formula = sum((-1) ** r * schur_average(hook, N, TIME) for r, hook in enumerate(_hooks(m)))
    return equal(formula, power_sum_mean(T, m), QUADRATURE)


@claim(81, route="the general formula for s_κ(1), a product over the boxes of κ's Young diagram")
def hook_dimension() -> Comparison:
    """For an L-shaped partition κ = (m - r, 1^r), s_κ(1) is a ratio of Gamma functions.
    Value: Eq. (81) at n = 3, m = 5 and r = 0.
    Also tested: r = 1 to 4, and the formula 2ν = m(m - 2r - 1) that stands above Eq. (81)."""
    m = 5
    r, hooks = np.arange(m), _hooks(m)
    eq81 = [_hook_dimension(m, each) for each in range(m)]
    dimensions = [schur_dimension(hook, N) for hook in hooks]
    nu, contents = m * (m - 2 * r - 1) / 2, [content_sum(hook) for hook in hooks]
    return equal([eq81, nu], [dimensions, contents])


@claim(82, route=MOMENT)
def moments_as_finite_sum() -> Comparison:
    """For a whole number m, the moment M(m) = ⟨Σ exp(mw)⟩₀ is an explicit sum of m terms.
    Value: that sum for m = 4, at n = 3 and γt = 0.1."""

    def eq82(m: int) -> float:
        terms = [(-1) ** r * _hook_dimension(m, r) * np.exp(-T * m * (r + 0.5)) for r in range(m)]
        return np.exp(T / 2 * m * (m + N)) * sum(terms)

    orders = [4, 3, 2, 1]
    return equal([eq82(m) for m in orders], [power_sum_mean(T, m) for m in orders], QUADRATURE)


@claim(
    83,
    route=MOMENT,
    erratum=Erratum(
        83,
        r"${}_2F_1(1-m,1-n;1-m-n;z)$",
        r"The same with $z=e^{-4\gamma tm}$, which the paper does not define",
        harmless=True,
    ),
)
def moments_for_real_order() -> Comparison:
    """With z = exp(-4γtm), the hypergeometric form gives the moment M(m), even at fractional m.
    Value: Eq. (83) for m = 2, at n = 3 and γt = 0.1.
    Also tested: m = -0.6, 0, 0.5 and 1.7."""
    m = np.array([2, -0.6, 0, 0.5, 1.7])
    z = np.exp(-T * m)  # the series of ₂F₁ below ends at r = n - 1, because of poch(1 - n, r)
    hypergeometric = sum(
        poch(1 - m, r) * poch(1 - N, r) / poch(1 - m - N, r) * z**r / factorial(r) for r in range(N)
    )
    corrected = binom(m + N - 1, N - 1) * np.exp(T / 2 * m * (m + N - 1)) * hypergeometric
    library = moment(m, N, TIME)
    exact = [power_sum_mean(T, each) for each in m]
    return equal([corrected, library], exact, QUADRATURE)


@claim(
    84,
    route="the mean of (Σ exp w)^m under Eq. (55), by quadrature",
    erratum=Erratum(84, r"$e^{2t\gamma n}$", r"$e^{2t\gamma nm}$"),
)
def trace_moments() -> Comparison:
    """The moment Ω(m) of the trace is a sum over partitions, whose last form needs a correction.
    Value: Ω(2) by the last form of Eq. (84), at n = 3 and γt = 0.1.
    Also tested: the first form, with the means ⟨s_κ⟩₀, and both forms for m = 1, 3 and 4."""
    orders = np.array([2, 1, 3, 4])

    def over_partitions(term: Callable[[Partition], Any]) -> Array:
        """For each order m, the sum of χ^κ × term(κ) over the partitions κ of m."""
        terms = [[character(k, [1] * m) * term(k) for k in partitions(m)] for m in orders.tolist()]
        return np.array([sum(row) for row in terms])

    first_form = over_partitions(lambda kappa: schur_average(kappa, N, TIME))
    last_sum = over_partitions(
        lambda kappa: np.exp(T * _content_of_eq74(kappa)) * schur_dimension(kappa, N)
    )
    corrected_form = np.exp(T / 2 * N * orders) * last_sum
    printed_form = np.exp(T / 2 * N) * last_sum

    library = [trace_moment(m, N, TIME) for m in orders]
    exact = [trace_mean(T, m) for m in orders]
    printed = [printed_form, first_form, library]  # only the last form has the misprint
    return equal([corrected_form, first_form, library], exact, QUADRATURE, printed=printed)
