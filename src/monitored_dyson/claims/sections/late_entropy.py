"""The entropy at late times: Eqs. (110), (111) and (157)-(176). The paper's t there is T = 4γt.

The exponents are w = Tu, in ascending order, and n * T / 4 is Γt. Near a saddle v, u = v + ξ/√T.
"""

from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import logsumexp, softmax

from monitored_dyson.claims.calculus import gaps_of, gradient
from monitored_dyson.claims.claim import (
    EXACT_ENTROPY,
    QUADRATURE,
    STENCIL,
    Comparison,
    Erratum,
    asymptotic,
    claim,
    equal,
    limit,
    together_at_each_h,
)
from monitored_dyson.claims.quadrature import gap_grid, gauss, ordered_lattice, unbiased_log_weight
from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.asymptotes import late_entropy
from monitored_dyson.theory.entropy_and_purity import entropy
from monitored_dyson.theory.moments import moment, trace_moment

N = 3
LATE = np.array([160.0, 320.0])  # values of T
U = np.array([-2.8, 0.2, 1.1])  # a fixed point u = w/T, whose top gap is the smaller one
M = 1.5  # the order m, not the moment M(m)
EARLY = np.array([4.0, 6.0])  # values of T at which round-off hides no term
W = np.outer(EARLY, U)  # the exponents at those times
SMALL = np.exp(-EARLY * (U[2] - U[1]))  # the ε in which the expansions are made
NUMERATOR, DENOMINATOR = -2, -1  # the `rank` of the u in exp(T u[rank]), in each part of Eq. (165)
AT_U = "at u = (-2.8, 0.2, 1.1) and t = 4 and 6 (shown)"
UNEXPANDED = f"the left side, evaluated directly {AT_U}"
CROSSING = "the ξ_{α-1} - ξ_α at which u_{α-1} and u_α change places, found by root finding"
SCALED_ENTROPY = f"{EXACT_ENTROPY}, divided by exp(-t)"


def _scaled_entropy(n: int, T: Array) -> Array:
    return entropy(n, n * T / 4) * np.exp(T)  # the exact ⟨S₁⟩, in units of exp(-T)


@claim(110, route=f"the decay rate of {EXACT_ENTROPY}")
def rough_estimate() -> Comparison:
    """The estimates in Eq. (110) decay at the same rate as ⟨S₁⟩. We do not test their prefactors.
    Value: the decay rate of the form with log(1 + Σ), in units of 4γ, by quadrature of Eq. (55) at
    n = 3 and 4γt = 80 and 160 (shown). Its error is of order 1/t.
    Also tested: the rate of the last form, which has w_{n-1}."""

    def born_mean(f: Callable[[Array], Array], T: float) -> float:
        """⟨e^{w_n} f⟩₀/⟨e^{w_n}⟩₀, for a function f of the ratios e^{w_α - w_n} with α < n."""
        w, log_weight = gap_grid(T)  # the centre of mass cancels in this ratio
        probability = softmax(log_weight + unbiased_log_weight(w, T) + w[:, -1])
        return probability @ f(np.exp(w[:, :-1] - w[:, -1:]))

    late = LATE / 2

    def rate_of(decaying: Callable[[float], Any]) -> Array:
        return np.log([decaying(T - 0.5) / decaying(T + 0.5) for T in late])  # -d log/dT

    of_logarithm = rate_of(partial(born_mean, lambda ratios: np.log1p(ratios.sum(axis=1))))
    of_second = rate_of(partial(born_mean, lambda ratios: ratios[:, -1]))
    of_entropy = rate_of(lambda T: entropy(N, N * T / 4))
    value, independent = together_at_each_h(
        with_the_logarithm=(of_logarithm, of_entropy),
        with_the_second_exponent=(of_second, of_entropy),
        stated_rate=(1, of_second),
    )
    return asymptotic(rate=1, h=1 / late, value=value, independent=independent)


@claim(111, route=f"{EXACT_ENTROPY}, divided by exp(-4γt)")
def late_entropy_for_any_n() -> Comparison:
    """At late times ⟨S₁⟩ is exp(-4γt) times the factor (1 - 1/n)(1 + 1/√(4πγt)).
    Value: that factor, at n = 2 and 4γt = 160 and 320 (shown). Its error is of order t^(-3/2),
    which is within the paper's O(1/t)."""
    sizes = (2, 3, 10)
    formula = np.column_stack([late_entropy(n, n * LATE / 4) * np.exp(LATE) for n in sizes])
    exact = np.column_stack([_scaled_entropy(n, LATE) for n in sizes])
    return asymptotic(rate=3 / 2, h=1 / LATE, value=formula, independent=exact)


def _repulsion(gaps: Array, T: float) -> Array:
    """The factor of each pair in Eqs. (157) and (158)."""
    return np.sinh(T * gaps / 2) * gaps


def _ordered_mean(f: Callable[[Array], Array], T: float) -> Array:
    """The integral of f(w) with the weight of Eqs. (157) and (158), over that of the weight."""
    u = ordered_lattice(-8, 11, 0.5, N)
    weight = np.exp(-T * (u**2).sum(axis=1) / 2) * np.prod(_repulsion(gaps_of(u), T), axis=1)
    return weight @ f(T * u) / weight.sum()


@claim(157, route="the closed form of M(2), Eq. (83)")
def moments_as_ordered_integrals() -> Comparison:
    """The moment M(m) is an integral over the ordered u_α = w_α/t, up to a constant.
    Value: M(2) by quadrature of Eq. (157) at n = 3 and t = 1.3. We fix the constant by M(0) = n."""
    T, m = 1.3, np.array([2, 1, 3])
    integrals = _ordered_mean(lambda w: np.exp(w[..., None] * m).sum(axis=1), T)
    return equal(integrals, moment(m, N, N * T / 4), QUADRATURE)


@claim(158, route="Ω(2) as a sum over partitions, by the corrected Eq. (84)")
def trace_moments_as_ordered_integrals() -> Comparison:
    """The moment Ω(m) is an integral over the ordered u_α = w_α/t, up to a constant.
    Value: Ω(2) by quadrature of Eq. (158) at n = 3 and t = 1.3. We fix the constant by Ω(0) = 1."""
    T, m = 1.3, [2, 1, 3]
    integrals = _ordered_mean(lambda w: np.exp(w).sum(axis=1, keepdims=True) ** m, T)
    return equal(integrals, [trace_moment(each, N, N * T / 4) for each in m], QUADRATURE)


@claim(
    159,
    route="the left side, evaluated directly",
    erratum=Erratum(
        159,
        r"$+e^{t(u_\beta-u_\alpha)}$",
        r"$-e^{t(u_\beta-u_\alpha)}$, as Eqs. (162) and (163) already have it",
    ),
)
def expansion_of_log_sinh() -> Comparison:
    """Once corrected, Eq. (159) expands ln sinh for a large gap t(u_α - u_β).
    Value: the right side at gaps of 3 and 5 (shown). With ε = exp(-gap), its error is O(ε²)."""
    gap = np.array([3, 5])  # t(u_α - u_β)
    corrected = gap / 2 - np.log(2) - np.exp(-gap)
    printed = gap / 2 - np.log(2) + np.exp(-gap)
    exact = np.log(np.sinh(gap / 2))
    return asymptotic(rate=2, h=np.exp(-gap), value=corrected, independent=exact, printed=printed)


@claim(160, route=UNEXPANDED)
def expansion_of_power_sum() -> Comparison:
    """Eq. (160) expands ln Σ exp(m u_α t) at late times, where ε = exp[t(u_{n-1} - u_n)] is small.
    Value: the right side at m = 3/2, where its error is of order ε³."""
    formula = M * W[:, -1] + np.exp(M * (W[:, -2] - W[:, -1]))
    return asymptotic(rate=2 * M, h=SMALL, value=formula, independent=logsumexp(M * W, axis=1))


@claim(161, route=UNEXPANDED)
def expansion_of_trace() -> Comparison:
    """Eq. (161) expands m ln Σ exp(u_α t) at late times, where ε = exp[t(u_{n-1} - u_n)] is small.
    Value: the right side at m = 3/2. Its error is of order ε²."""
    formula = M * W[:, -1] + M * np.exp(W[:, -2] - W[:, -1])
    return asymptotic(rate=2, h=SMALL, value=formula, independent=M * logsumexp(W, axis=1))


def _action(u: Array) -> Array:
    return (u**2).sum(axis=-1) / 2 - gaps_of(u).sum(axis=-1) / 2  # I(u) of Eq. (164)


def _vandermonde(u: Array, without_top_pair: bool = False) -> Array:
    """Δ(u), the product of all gaps, or the paper's Δ̃(u), which omits the top gap."""
    gaps = gaps_of(u)
    return np.prod(gaps[..., :-1] if without_top_pair else gaps, axis=-1)


class Brackets(NamedTuple):
    power_sum: Array  # in the integrand of M(m)
    trace: Array  # in the integrand of Ω(m)


def _exact_brackets(u: Array, T: Array) -> Brackets:
    """The integrands of M(m) and of Ω(m), over their leading term."""
    w = np.outer(T, u)
    log_weight = np.array([unbiased_log_weight(each * u, each) for each in T])
    halves = 2.0 ** -len(gaps_of(u))  # each sinh tends to half of an exponential
    log_leading = np.log(halves * _vandermonde(w)) - T * (_action(u) - M * u[-1])
    return Brackets(
        power_sum=np.exp(logsumexp(M * w, axis=1) + log_weight - log_leading),
        trace=np.exp(M * logsumexp(w, axis=1) + log_weight - log_leading),
    )


def _brackets(u: Array, T: Array) -> Brackets:
    """The brackets of Eqs. (162) and (163), which expand those integrands."""
    top_gap = (u[-1] - u[-2]) * T
    over_pairs = np.exp(-np.outer(T, gaps_of(u))).sum(axis=1)
    return Brackets(
        power_sum=1 + np.exp(-M * top_gap) - over_pairs,
        trace=1 + M * np.exp(-top_gap) - over_pairs,
    )


@claim(162, route=f"the integrand of Eq. (157) divided by its leading term, {AT_U}")
def integrand_of_power_sum() -> Comparison:
    """Eq. (162) expands the integrand of M(m) where ε = exp[t(u_{n-1} - u_n)] is small.
    Value: the large bracket of Eq. (162) at m = 3/2, where its error is of order ε^(5/2)."""
    formula = _brackets(U, EARLY).power_sum
    exact = _exact_brackets(U, EARLY).power_sum
    return asymptotic(rate=M + 1, h=SMALL, value=formula, independent=exact)


@claim(163, route=f"the integrand of Eq. (158) divided by its leading term, {AT_U}")
def integrand_of_trace() -> Comparison:
    """Eq. (163) expands the integrand of Ω(m) where ε = exp[t(u_{n-1} - u_n)] is small.
    Value: the large bracket of Eq. (163) at m = 3/2. Its error is of order ε²."""
    formula = _brackets(U, EARLY).trace
    exact = _exact_brackets(U, EARLY).trace
    return asymptotic(rate=2, h=SMALL, value=formula, independent=exact)


@claim(162, 163, route="the integrand of Eq. (157), divided by its leading term at late times")
def integrands_with_a_close_lower_pair() -> Comparison:
    """Eqs. (162) and (163) also hold where a lower gap is the smallest, through their last sums.
    Value: the large bracket of Eq. (162), at m = 3/2, u = (-0.4, 0.2, 1.1) and t = 10 and
    14 (shown). Its error is of order exp[t(u₁ - u₃)].
    Also tested: the bracket of Eq. (163)."""
    u, T = np.array([-0.4, 0.2, 1.1]), np.array([10.0, 14.0])
    formula = np.column_stack(_brackets(u, T))
    exact = np.column_stack(_exact_brackets(u, T))
    first_neglected = np.exp(-T * (u[2] - u[0]))  # the product of the terms of the two gaps
    return asymptotic(rate=1, h=first_neglected, value=formula, independent=exact)


def _saddle(n: int, rank: int) -> Array:
    """The point where I(u) - u[rank] is least: the numerator's v, or the denominator's v*."""
    alpha = np.arange(1, n + 1)
    return (2 * alpha - 1 - n + 2 * np.eye(n)[rank]) / 2


def _log_integral(T: float, rank: int, f: Callable[[Array], Array | int]) -> float:
    """The logarithm of ∫ Δ(u) exp(-T(I - u[rank])) f over the ordered sector."""
    w, log_weight = gap_grid(T)
    u = w / T + 1 / N  # the centre of mass is Gaussian about 1/n
    exponent = log_weight - T * (_action(u) - u[:, rank])
    over_gaps = logsumexp(exponent, b=_vandermonde(u) * f(u)) - (N - 1) * np.log(T)  # du = dw/T
    over_the_centre = np.log(2 * np.pi / (N * T)) / 2  # a Gaussian integral of variance 1/(nT)
    return over_gaps + over_the_centre


@cache
def _log_numerator(T: float) -> float:
    return _log_integral(T, NUMERATOR, lambda u: 1 + T * (u[:, -1] - u[:, -2]))


@cache
def _log_denominator(T: float) -> float:
    return _log_integral(T, DENOMINATOR, lambda u: 1)


def _scaled_ratio(T: Array) -> Array:
    """The ratio of integrals in Eq. (165), in units of exp(-T)."""
    return np.exp([_log_numerator(each) - _log_denominator(each) + each for each in T])


@claim(165, route=SCALED_ENTROPY)
def entropy_as_ratio() -> Comparison:
    """At late times ⟨S₁⟩ is a ratio of two integrals over the ordered u_α.
    Value: that ratio by quadrature, divided by exp(-t), at n = 3 and t = 160 and 320 (shown). Its
    error is of order t^(-3/2), as corrected below Eq. (165)."""
    ratio, exact = _scaled_ratio(LATE), _scaled_entropy(N, LATE)
    return asymptotic(rate=3 / 2, h=1 / LATE, value=ratio, independent=exact)


@claim(
    route="E(2t)/E(t) against our exact `theory.entropy`, at t = 80 and 160 (shown)",
    erratum=Erratum(
        "below Eq. (165)",
        "“exact up to exponentially small corrections”",
        r"The relative error is $O(t^{-3/2})$. This does not affect Eq. (111).",
    ),
)
def error_of_ratio_is_a_power() -> Comparison:
    """The error E(t) of Eq. (165), in units of exp(-t), falls as t^(-3/2) and not exponentially.
    Value: E(2t)/E(t) for the error E at late t and n = 3. That limit is approached as 1/t."""
    T = np.array([80.0, *LATE])
    errors = _scaled_ratio(T) - _scaled_entropy(N, T)
    return limit(rate=1, h=1 / LATE, value=2**-1.5, independent=errors[1:] / errors[:-1])


def _saddle_against_minimum(rank: int) -> Comparison:
    n = 5
    # The curvature of I(u) - u[rank] is 1, so Newton's step from the origin is minus its slope.
    slope = gradient(_action, np.zeros(n)) - np.eye(n)[rank]
    formula = _saddle(n, rank)
    return equal(np.roll(formula, -rank), np.roll(-slope, -rank), STENCIL)  # u[rank] comes first


@claim(166, route="the minimum of I(u) - u_{n-1}, by Newton's method with numerical slopes")
def saddle_of_numerator() -> Comparison:
    """The numerator of Eq. (165) has its saddle point at the v of Eq. (166).
    Value: the component v_{n-1}, at n = 5."""
    return _saddle_against_minimum(NUMERATOR)


@claim(171, route="the minimum of I(u) - u_n, by Newton's method with numerical slopes")
def saddle_of_denominator() -> Comparison:
    """The denominator of Eq. (165) has its saddle point at the v∗ of Eq. (171).
    Value: the component v∗_n, at n = 5."""
    return _saddle_against_minimum(DENOMINATOR)


def _max_drops(v: Array, T: float) -> Array:
    """The upper bound on each ξ_{α-1} - ξ_α about the saddle v, Eqs. (167) and (172)."""
    return np.sqrt(T) * (v[1:] - v[:-1])


def _bounds_against_crossings(rank: int) -> Comparison:
    """Compare each bound with the ξ_{α-1} - ξ_α at which u_{α-1} overtakes u_α."""
    n, T = 5, 7.0
    v = _saddle(n, rank)

    def gap_in_u(drop: float, lower: int) -> float:
        u = v + drop * np.eye(n)[lower] / np.sqrt(T)  # only the lower one of the pair has ξ ≠ 0
        return u[lower + 1] - u[lower]

    crossings = [brentq(gap_in_u, -10, 10, args=(lower,)) for lower in range(n - 1)]
    widest_first = np.roll(np.arange(n - 1), -rank)  # the page shows the first entry
    return equal(_max_drops(v, T)[widest_first], np.array(crossings)[widest_first])


@claim(167, route=CROSSING)
def domain_of_numerator() -> Comparison:
    """With u = v + ξ/√t about the numerator's saddle, u is ordered where ξ obeys Eq. (167).
    Value: the bound on ξ_{α-1} - ξ_α at n = 5 and t = 7, for α = 4 (shown) and all others."""
    return _bounds_against_crossings(NUMERATOR)


@claim(172, route=CROSSING)
def domain_of_denominator() -> Comparison:
    """With u = v∗ + ξ/√t about the denominator's saddle, u is ordered where ξ obeys Eq. (172).
    Value: the bound on ξ_{α-1} - ξ_α at n = 5 and t = 7, for α = 5 (shown) and all others."""
    return _bounds_against_crossings(DENOMINATOR)


@claim(
    168,
    route="the right side of Eq. (168)",
    erratum=Erratum(
        168,
        r"$\Delta(u)=\tilde\Delta(v)(\dots)$",
        r"$\tilde\Delta(u)$ on the left, as Eq. (169) uses it",
        typographic=True,
    ),
)
def vandermonde_near_saddle() -> Comparison:
    """Eq. (168) expands Δ̃(u), the product of u_α - u_β over all pairs but (n, n - 1), up to
    O(1/t).
    Value: Δ̃(u) at u = v + ξ/√t, for v = (-1, 1, 1), ξ = (0.3, -0.2, 0.5) and t = 1000 and
    10000 (shown)."""
    T, xi = np.array([1e3, 1e4]), np.array([0.3, -0.2, 0.5])
    v = _saddle(N, NUMERATOR)
    u = v + np.outer(T**-0.5, xi)
    corrected = _vandermonde(u, without_top_pair=True)
    printed = _vandermonde(u)
    over_other_pairs = np.sum(gaps_of(xi)[:-1] / gaps_of(v)[:-1])
    right_side = _vandermonde(v, without_top_pair=True) * (1 + over_other_pairs / np.sqrt(T))
    return asymptotic(rate=1, h=1 / T, value=corrected, independent=right_side, printed=printed)


def _top_pair_factor(d: Array, T: Array) -> Array:
    """The factor that multiplies the Gaussian in Eq. (169), where d is ξ_n - ξ_{n-1}."""
    return d**2 + T**-0.5 * d


@claim(169, route="quadrature of the numerator, which is the unit of both numbers")
def numerator_as_gaussian_integral() -> Comparison:
    """At late times, the numerator of Eq. (165) is a Gaussian integral over ξ_{n-1} < ξ_n.
    Value: the left side of Eq. (169) divided by that numerator, at n = 3 and t = 160 and
    320 (shown). Its error is of order t^(-3/2).
    Also tested: the right side of Eq. (169), divided by the same numerator."""
    xi, dxi = gauss(-12, 12, 80)  # nodes and weights
    d, dd = gauss(0, 16, 60)  # the same for d = ξ_n - ξ_{n-1}
    gaussian_of_d = dxi @ np.exp(-((xi[:, None] + d) ** 2 + xi[:, None] ** 2) / 2)
    over_top_pair = gaussian_of_d * _top_pair_factor(d, LATE[:, None]) @ dd
    over_one_other = np.exp(-(xi**2) / 2) @ dxi

    v = _saddle(N, NUMERATOR)
    exponential = np.exp(-LATE * (_action(v) - v[NUMERATOR]))
    prefactor = LATE ** (-N / 2) * exponential * _vandermonde(v, without_top_pair=True)
    exact = np.exp([_log_numerator(T) for T in LATE])
    left = prefactor * over_one_other ** (N - 2) * over_top_pair / exact
    right = prefactor * (2 * np.pi) ** (N / 2 - 1) * over_top_pair / exact
    return asymptotic(rate=3 / 2, h=1 / LATE, value=np.column_stack([left, right]), independent=1)


@claim(170, route="quadrature of the numerator, which is the unit of both numbers")
def numerator() -> Comparison:
    """At late times, the numerator of Eq. (165) has the closed form of Eq. (170).
    Value: Eq. (170) divided by that numerator, at n = 3 and t = 160 and 320 (shown). Its error is
    of order t^(-3/2)."""
    v = _saddle(N, NUMERATOR)
    gaussian = (2 * np.pi / LATE) ** (N / 2) * np.exp(-LATE * (_action(v) - v[NUMERATOR]))
    formula = gaussian * _vandermonde(v, without_top_pair=True) * (1 + (np.pi * LATE) ** -0.5)
    exact = np.exp([_log_numerator(T) for T in LATE])
    return asymptotic(rate=3 / 2, h=1 / LATE, value=formula / exact, independent=1)


@claim(173, route="quadrature of the denominator, which is the unit of both numbers")
def denominator() -> Comparison:
    """At late times, the denominator of Eq. (165) has the closed form of Eq. (173).
    Value: Eq. (173) divided by that denominator, at n = 3 and t = 30 and 50 (shown). Its error is
    of order t^(-3/2) exp(-t/4), which is well within the paper's O(1/t)."""
    T = np.array([30.0, 50.0])
    v_star = _saddle(N, DENOMINATOR)
    gaussian = (2 * np.pi / T) ** (N / 2) * np.exp(-T * (_action(v_star) - v_star[DENOMINATOR]))
    formula = gaussian * _vandermonde(v_star)
    exact = np.exp([_log_denominator(each) for each in T])
    crossing = np.exp(-T / 4) / T**1.5  # the order of the chance that two exponents meet
    return asymptotic(rate=1, h=crossing, value=formula / exact, independent=1)


def _action_gap(n: int) -> Array:
    """The difference between the actions at the two saddles: the left side of Eq. (175)."""
    v, v_star = _saddle(n, NUMERATOR), _saddle(n, DENOMINATOR)
    return _action(v) - _action(v_star) - v[NUMERATOR] + v_star[DENOMINATOR]


def _vandermonde_ratio(n: int) -> Array:
    """The ratio Δ̃(v)/Δ(v*) of Vandermonde products: the left side of Eq. (176)."""
    v, v_star = _saddle(n, NUMERATOR), _saddle(n, DENOMINATOR)
    return _vandermonde(v, without_top_pair=True) / _vandermonde(v_star)


@claim(174, route=SCALED_ENTROPY)
def assembled_entropy() -> Comparison:
    """At late times ⟨S₁⟩ is the ratio of the closed forms in Eqs. (170) and (173).
    Value: Eq. (174) divided by exp(-t), at n = 5 and t = 160 and 320 (shown). Its error is of order
    t^(-3/2)."""
    n = 5
    scaled_exponential = np.exp(-LATE * _action_gap(n) + LATE)
    formula = _vandermonde_ratio(n) * scaled_exponential * (1 + (np.pi * LATE) ** -0.5)
    return asymptotic(rate=3 / 2, h=1 / LATE, value=formula, independent=_scaled_entropy(n, LATE))


@claim(175, route="the left side of Eq. (175), from Eqs. (164), (166) and (171)")
def gap_of_the_actions() -> Comparison:
    """The bracket in the exponent of Eq. (174) is 1, whatever n is.
    Value: that number, which we test for n = 7 (shown) down to 2."""
    return equal(1, [_action_gap(n) for n in range(7, 1, -1)])


@claim(176, route="Δ̃ and Δ, multiplied out at the saddles of Eqs. (166) and (171)")
def ratio_of_vandermondes() -> Comparison:
    """The prefactor Δ̃(v)/Δ(v∗) of Eq. (174) is (n - 1)/n.
    Value: (n - 1)/n at n = 7.
    Also tested: the middle form of Eq. (176), and both forms for n = 2 to 7."""

    def as_products(n: int) -> float:
        alpha, v_star = np.arange(1, n - 1), _saddle(n, DENOMINATOR)
        top_gap = v_star[-1] - v_star[-2]
        return np.prod(n - alpha) ** 2 / (top_gap * np.prod(n + 1 - alpha) * np.prod(n - 1 - alpha))

    sizes = range(7, 1, -1)
    prefactors = [_vandermonde_ratio(n) for n in sizes]
    return equal([[(n - 1) / n for n in sizes], [as_products(n) for n in sizes]], prefactors)
