"""The entropy at late times: Eqs. (110), (111) and (157)-(176). The paper's t there is T = 4γt."""

from collections.abc import Callable
from functools import cache
from itertools import combinations

import numpy as np
from scipy.special import logsumexp

from monitored_dyson.claims.calculus import gradient
from monitored_dyson.claims.claim import (
    QUADRATURE,
    STENCIL,
    Comparison,
    Erratum,
    asymptotic,
    claim,
    equal,
    limit,
)
from monitored_dyson.claims.quadrature import gap_grid, gauss, unbiased_log_weight
from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.asymptotes import late_entropy
from monitored_dyson.theory.moments import moment, trace_moment
from monitored_dyson.theory.purification import entropy

N = 3
LATE = np.array([160.0, 320.0])  # values of T
U = np.array([-2.8, 0.2, 1.1])  # a fixed point u = w/T, whose top gap is the smaller one
M, EARLY = 1.5, np.array([4.0, 6.0])  # an order m, and times at which round-off hides no term
W, SMALL = EARLY[:, None] * U, np.exp(EARLY * (U[1] - U[2]))
EXACT = "the exact entropy, from determinants"
ITSELF = "the unexpanded form, at fixed u"
ORDERED = "quadrature over the ordered sector"


def _scaled_entropy(n: int, T: Array) -> Array:
    return entropy(n, n * T / 4) * np.exp(T)


@claim(110, route="quadrature of Eq. (55), against the exact entropy")
def rough_estimate() -> Comparison:
    """Each member decays at the entropy's rate, which is 4γ. Their prefactors differ."""

    def members(T: float) -> Array:
        w, log_weight = gap_grid(T)
        log_weight = log_weight + unbiased_log_weight(w, T) + w[:, -1]
        weight = np.exp(log_weight - log_weight.max())  # the centre of mass cancels in each ratio
        below = np.exp(w[:, :-1] - w[:, -1:])
        return np.array([np.log1p(below.sum(axis=1)), below[:, -1]]) @ weight / weight.sum()

    T = LATE / 2
    rates = np.log([members(each - 0.5) / members(each + 0.5) for each in T])
    exact = np.log(entropy(N, N * (T - 0.5) / 4) / entropy(N, N * (T + 0.5) / 4))
    return asymptotic(1, 1 / T, np.c_[rates, np.ones(2)], np.c_[exact, exact, rates[:, -1]])


@claim(111, route=EXACT)
def late_entropy_for_any_n() -> Comparison:
    """In units of exp(-4γt), n = 2, 3, 10. The remainder is t^(-3/2), within the stated 1/t."""
    sizes = (2, 3, 10)
    value = np.transpose([late_entropy(n, n * LATE / 4) * np.exp(LATE) for n in sizes])
    return asymptotic(
        3 / 2, 1 / LATE, value, np.transpose([_scaled_entropy(n, LATE) for n in sizes])
    )


def _repulsion(gaps: Array, T: float) -> Array:
    """The factor of each pair in Eqs. (157) and (158)."""
    return np.sinh(T * gaps / 2) * gaps


@claim(157, 158, route="Eqs. (83) and (84)")
def moments_as_ordered_integrals() -> Comparison:
    """M(m) and Ω(m) are these integrals, up to a constant that m = 0 fixes."""
    # The integrands are symmetric and entire, so a coarse lattice is enough.
    T, u = 1.3, np.array(list(combinations(np.arange(-8, 11, 0.5), N)))
    gaps = np.array([u[:, a] - u[:, b] for b, a in combinations(range(N), 2)])
    weight = np.exp(-T * (u**2).sum(axis=1) / 2) * np.prod(_repulsion(gaps, T), axis=0)
    orders = [1, 2, 3]
    sums = [[np.exp(m * u * T).sum(axis=1), np.exp(u * T).sum(axis=1) ** m] for m in orders]
    exact = [[moment(m, N, N * T / 4), trace_moment(m, N, N * T / 4)] for m in orders]
    return equal(np.array(sums) @ weight / weight.sum() / exact, 1, QUADRATURE)


@claim(
    159,
    route=ITSELF,
    erratum=Erratum(
        159,
        r"$+e^{t(u_\beta-u_\alpha)}$",
        r"$-e^{t(u_\beta-u_\alpha)}$, as Eqs. (162) and (163) already have it",
        at=r"The value of $\ln\sinh\frac{t(u_\alpha-u_\beta)}{2}$ at $t(u_\alpha-u_\beta)=5$",
    ),
)
def expansion_of_log_sinh() -> Comparison:
    """log sinh has this first correction."""
    gap = np.array([3, 5])
    value, printed = (gap / 2 - np.log(2) + sign * np.exp(-gap) for sign in (-1, 1))
    return asymptotic(2, np.exp(-gap), value, np.log(np.sinh(gap / 2)), printed)


@claim(160, route=ITSELF)
def expansion_of_power_sum() -> Comparison:
    """The second exponent gives the first correction to the power sum."""
    return asymptotic(2 * M, SMALL, M * W[:, -1] + SMALL**M, logsumexp(M * W, axis=1))


@claim(161, route=ITSELF)
def expansion_of_trace() -> Comparison:
    """It gives the first correction to the power of the trace too."""
    return asymptotic(2, SMALL, M * (W[:, -1] + SMALL), M * logsumexp(W, axis=1))


def _action(u: Array) -> Array:
    """I(u) of Eq. (164)."""
    n = u.shape[-1]
    return (u**2).sum(axis=-1) / 2 - sum(
        u[..., b] - u[..., a] for a, b in combinations(range(n), 2)
    ) / 2


def _vandermonde(u: Array, without_top_pair: bool = False) -> Array:
    pairs = list(combinations(range(u.shape[-1]), 2))[: -1 if without_top_pair else None]
    return np.prod([u[..., b] - u[..., a] for a, b in pairs], axis=0)


def _exact_brackets(u: Array, T: Array) -> Array:
    """The integrands of M(m) and of Ω(m), over their leading term."""
    w = T[:, None] * u
    weight = [unbiased_log_weight(each * u, each) for each in T]
    leading = np.log(_vandermonde(w) / 8) - T * (_action(u) - M * u[-1])
    return np.exp(np.array([logsumexp(M * w, axis=1), M * logsumexp(w, axis=1)]) + weight - leading)


def _brackets(u: Array, T: Array) -> Array:
    """Those of Eqs. (162) and (163)."""
    top = (u[-1] - u[-2]) * T
    pairs = np.sum([np.exp(-T * (a - b)) for b, a in combinations(u, 2)], axis=0)
    return np.array([1 + np.exp(-M * top) - pairs, 1 + M * np.exp(-top) - pairs])


@claim(162, route="the integrand of Eq. (55), at fixed u")
def integrand_of_power_sum() -> Comparison:
    """Up to a constant, the integrand of M(m) has this bracket."""
    return asymptotic(M + 1, SMALL, _brackets(U, EARLY)[0], _exact_brackets(U, EARLY)[0])


@claim(163, route="the integrand of Eq. (55), at fixed u")
def integrand_of_trace() -> Comparison:
    """Up to the same constant, the integrand of Ω(m) has this one."""
    return asymptotic(2, SMALL, _brackets(U, EARLY)[1], _exact_brackets(U, EARLY)[1])


@claim(162, 163, route="the integrand of Eq. (55), at fixed u")
def integrands_with_a_close_lower_pair() -> Comparison:
    """Both brackets need their whole sum over pairs where the lower gap is the smaller one."""
    u, T = np.array([-0.4, 0.2, 1.1]), np.array([10.0, 14.0])
    return asymptotic(1, np.exp(T * (u[0] - u[2])), _brackets(u, T).T, _exact_brackets(u, T).T)


def _saddle(n: int, rank: int) -> Array:
    """Where I(u) - u[rank] is least: v for rank -2, and v* for rank -1."""
    return (2 * np.arange(1, n + 1) - 1 - n + 2 * np.eye(n)[rank]) / 2


def _log_integral(T: float, rank: int, f: Callable[[Array], Array | int]) -> float:
    """The logarithm of ∫ Δ(u) exp(-T(I - u[rank])) f over the ordered sector."""
    w, log_weight = gap_grid(T)
    u = w / T + 1 / N  # the centre of mass is Gaussian about 1/n
    exponent = log_weight - T * (_action(u) - u[:, rank])
    total = np.exp(exponent - exponent.max()) @ (_vandermonde(u) * f(u))
    return exponent.max() + np.log(total * np.sqrt(2 * np.pi / (N * T)) / T ** (N - 1))


@cache
def _log_numerator(T: float) -> float:
    return _log_integral(T, -2, lambda u: 1 + T * (u[:, -1] - u[:, -2]))


@cache
def _log_denominator(T: float) -> float:
    return _log_integral(T, -1, lambda u: 1)


def _scaled_ratio(T: Array) -> Array:
    return np.exp([_log_numerator(each) - _log_denominator(each) + each for each in T])


@claim(165, route=EXACT)
def entropy_as_ratio() -> Comparison:
    """The entropy is this ratio of integrals, in units of exp(-4γt)."""
    return asymptotic(3 / 2, 1 / LATE, _scaled_ratio(LATE), _scaled_entropy(N, LATE))


@claim(
    route=EXACT,
    erratum=Erratum(
        "below Eq. (165)",
        "“exact up to exponentially small corrections”",
        r"The relative error is $O(t^{-3/2})$. This does not affect Eq. (111).",
        at=r"The factor by which $e^t$ times the error of Eq. (165) changes from $t=160$ to "
        r"$t=320$, at $n=3$ and in units where $4\gamma=1$",
    ),
)
def error_of_ratio_is_a_power() -> Comparison:
    """Doubling the time multiplies that ratio's error by 2^(-3/2), and not by nearly zero."""
    T = np.array([80.0, *LATE])
    errors = _scaled_ratio(T) - _scaled_entropy(N, T)
    return limit(1, 1 / LATE, 2**-1.5, errors[1:] / errors[:-1])


@claim(166, 171, route="one Newton step on the quadratic action")
def saddles() -> Comparison:
    """The numerator and the denominator have these saddles (n = 5)."""
    newton = np.eye(5)[-2:] - gradient(_action, np.zeros(5))
    return equal([_saddle(5, -2), _saddle(5, -1)], newton, STENCIL)


def _bounds(v: Array, T: float) -> Array:
    """Those of Eqs. (167) and (172), on each ξ_{α-1} - ξ_α about the saddle v."""
    return np.sqrt(T) * (v[1:] - v[:-1])


def _ordered_near_bounds(rank: int) -> Comparison:
    """Step each ξ_{α-1} - ξ_α across its bound in turn, with the others well inside theirs."""
    n, T = 5, 7.0
    v = _saddle(n, rank)
    bounds = _bounds(v, T)

    def ordered(alpha: int, excess: float) -> bool:
        drops = bounds + np.where(np.arange(n - 1) == alpha, excess, -1)
        u = v - np.cumsum([0, *drops]) / np.sqrt(T)
        return list(u) == sorted(u)

    found = [[ordered(alpha, excess) for excess in (-1e-9, 1e-9)] for alpha in range(n - 1)]
    return equal([1, 0], np.array(found, float))


@claim(167, route="sorting u on either side of each bound")
def domain_of_numerator() -> Comparison:
    """About v, u is ordered just inside each of these bounds on ξ, and not just outside (n = 5)."""
    return _ordered_near_bounds(-2)


@claim(172, route="sorting u on either side of each bound")
def domain_of_denominator() -> Comparison:
    """About v*, the same is true of these bounds (n = 5)."""
    return _ordered_near_bounds(-1)


@claim(
    168,
    route="the right side, at fixed u",
    erratum=Erratum(
        168,
        r"$\Delta(u)=\tilde\Delta(v)(\dots)$",
        r"$\tilde\Delta(u)$ on the left, as Eq. (169) uses it",
        at=r"The left side of Eq. (168), against its right side, at $n=3$, $t=10^4$ and "
        r"$\vec\xi=(0.3,-0.2,0.5)$",
        typographic=True,
    ),
)
def vandermonde_near_saddle() -> Comparison:
    """Without its top pair, the Vandermonde product has this expansion."""
    T, xi, v = np.array([1e3, 1e4]), np.array([0.3, -0.2, 0.5]), _saddle(N, -2)
    u = v + xi / np.sqrt(T[:, None])
    slope = sum((xi[b] - xi[0]) / (v[b] - v[0]) for b in (1, 2))
    right = _vandermonde(v, True) * (1 + slope / np.sqrt(T))
    return asymptotic(1, 1 / T, _vandermonde(u, True), right, printed=_vandermonde(u))


def _over_numerator(factor: Array) -> Array:
    """t^(-n/2) exp(-t(I(v) - v_{n-1})) Δ̃(v) times `factor`, over the exact numerator."""
    v = _saddle(N, -2)
    exponent = -LATE * (_action(v) - v[-2]) - list(map(_log_numerator, LATE))
    return LATE ** (-N / 2) * np.exp(exponent) * _vandermonde(v, True) * factor


def _top_pair_factor(d: Array, T: Array) -> Array:
    """What multiplies the Gaussian in Eq. (169), where d is ξ_n - ξ_{n-1}."""
    return d**2 + T**-0.5 * d


@claim(169, route=ORDERED)
def numerator_as_gaussian_integral() -> Comparison:
    """Both lines, in which only the top pair is ordered, are the numerator: here as ratios."""
    (xi, dxi), (d, dd) = gauss(-12, 12, 80), gauss(0, 16, 60)  # d is ξ_n - ξ_{n-1}
    gaussian = dxi @ np.exp(-((xi[:, None] + d) ** 2 + xi[:, None] ** 2) / 2)
    pair = gaussian * _top_pair_factor(d, LATE[:, None]) @ dd
    lines = (np.exp(-(xi**2) / 2) @ dxi) ** (N - 2) * pair, (2 * np.pi) ** (N / 2 - 1) * pair
    return asymptotic(3 / 2, 1 / LATE, np.transpose(list(map(_over_numerator, lines))), 1)


@claim(170, route=ORDERED)
def numerator() -> Comparison:
    """The numerator has this form, here as a ratio."""
    factor = (2 * np.pi) ** (N / 2) * (1 + (np.pi * LATE) ** -0.5)
    return asymptotic(3 / 2, 1 / LATE, _over_numerator(factor), 1)


@claim(173, route=ORDERED)
def denominator() -> Comparison:
    """The denominator has this one, with an exponentially small error, also as a ratio."""
    T, star = np.array([30.0, 50.0]), _saddle(N, -1)
    exponent = -T * (_action(star) - star[-1]) - list(map(_log_denominator, T))
    ratio = (2 * np.pi / T) ** (N / 2) * np.exp(exponent) * _vandermonde(star)
    return asymptotic(1, np.exp(-T / 4) / T**1.5, ratio, 1)


def _action_gap(n: int) -> Array:
    v, star = _saddle(n, -2), _saddle(n, -1)
    return _action(v) - _action(star) - v[-2] + star[-1]


def _prefactor(n: int) -> Array:
    return _vandermonde(_saddle(n, -2), True) / _vandermonde(_saddle(n, -1))


@claim(174, route=EXACT)
def assembled_entropy() -> Comparison:
    """Their ratio is the entropy, in units of exp(-4γt), at n = 5."""
    value = _prefactor(5) * np.exp(LATE * (1 - _action_gap(5))) * (1 + (np.pi * LATE) ** -0.5)
    return asymptotic(3 / 2, 1 / LATE, value, _scaled_entropy(5, LATE))


@claim(175, 176, route="direct evaluation, n = 2 to 7")
def exponent_and_prefactor() -> Comparison:
    """The actions differ by 1, and the products have the ratio (n - 1)/n."""

    def right(n: int) -> list[float]:
        a, star = np.arange(1, n - 1), _saddle(n, -1)
        below = (star[-1] - star[-2]) * np.prod(n + 1 - a) * np.prod(n - 1 - a)
        return [(n - 1) / n, np.prod(n - a) ** 2 / below, 1]

    sizes = range(2, 8)
    exact = [(_prefactor(n), _prefactor(n), _action_gap(n)) for n in sizes]
    return equal(list(map(right, sizes)), exact)
