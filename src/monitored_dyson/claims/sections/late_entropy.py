"""The entropy at late times: Eqs. (110), (111) and (157)-(176). The paper's t there is T = 4γt."""

from collections.abc import Callable
from itertools import combinations

import numpy as np
from scipy.special import logsumexp

from monitored_dyson.arguments import Array
from monitored_dyson.claims.calculus import gradient
from monitored_dyson.claims.claim import (
    STENCIL,
    Comparison,
    Erratum,
    asymptotic,
    claim,
    equal,
    limit,
)
from monitored_dyson.claims.quadrature import gap_grid, unbiased_log_weight, unbiased_mean
from monitored_dyson.theory.asymptotes import late_entropy
from monitored_dyson.theory.purification import entropy

N = 3
LATE = np.array([160.0, 320.0])  # values of T
U = np.array([-3.0, 0.0, 0.9])  # a fixed point u = w/T, whose top gap is the smaller one
M, EARLY = 1.5, np.array([4.0, 6.0])  # an order m, and times at which round-off hides no term
W, SMALL = EARLY[:, None] * U, np.exp(EARLY * (U[1] - U[2]))
EXACT = "the exact entropy, from determinants"
ITSELF = "the unexpanded form, at fixed u"
ORDERED = "quadrature over the ordered sector"


def _scaled_entropy(n: int, T: Array) -> Array:
    return entropy(n, n * T / 4) * np.exp(T)


@claim(110, route="quadrature of Eq. (55), against the exact entropy")
def rough_estimate() -> Comparison:
    """The entropy decays at the rate of this ratio of moments, 4γ. Their prefactors differ."""

    def log_ratio(T: float) -> float:
        second, top = unbiased_mean(T, [0, 1, 0]), unbiased_mean(T, [0, 0, 1])
        return np.log(second / top)

    T = LATE / 2
    estimate = [log_ratio(each - 0.5) - log_ratio(each + 0.5) for each in T]
    exact = np.log(entropy(N, N * (T - 0.5) / 4) / entropy(N, N * (T + 0.5) / 4))
    return asymptotic(1, 1 / T, estimate, exact)


@claim(111, route=EXACT)
def late_entropy_for_any_n() -> Comparison:
    """In units of exp(-4γt), n = 2, 3, 10. The remainder is t^(-3/2), within the stated 1/t."""
    sizes = (2, 3, 10)
    value = np.transpose([late_entropy(n, n * LATE / 4) * np.exp(LATE) for n in sizes])
    return asymptotic(
        3 / 2, 1 / LATE, value, np.transpose([_scaled_entropy(n, LATE) for n in sizes])
    )


@claim(
    159,
    route=ITSELF,
    erratum=Erratum(
        159,
        r"$+e^{t(u_\beta-u_\alpha)}$",
        r"$-e^{t(u_\beta-u_\alpha)}$, as Eqs. (162) and (163) already have it",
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


def _bracket(log_observable: Array) -> Array:
    """The integrand over its leading term, with the printed sum over pairs added back."""
    weight = [unbiased_log_weight(w, T) for w, T in zip(W, EARLY, strict=True)]
    leading = np.log(_vandermonde(W) / 8) - EARLY * (_action(U) - M * U[-1])
    pairs = sum(np.exp(EARLY * (a - b)) for a, b in combinations(U, 2))
    return np.exp(log_observable + weight - leading) + pairs


@claim(162, steps=(157,), route="the integrand of Eq. (55), at fixed u")
def integrand_of_power_sum() -> Comparison:
    """The integrand of M(m) has this bracket."""
    return asymptotic(M + 1, SMALL, 1 + SMALL**M, _bracket(logsumexp(M * W, axis=1)))


@claim(163, steps=(158,), route="the integrand of Eq. (55), at fixed u")
def integrand_of_trace() -> Comparison:
    """The integrand of Ω(m) has this one."""
    return asymptotic(2, SMALL, 1 + M * SMALL, _bracket(M * logsumexp(W, axis=1)))


def _saddle(n: int, rank: int) -> Array:
    """Where I(u) - u[rank] is least: v for rank -2, and v* for rank -1."""
    return np.arange(n) - (n - 1) / 2 + np.eye(n)[rank]


def _ordered_integral(T: float, rank: int, f: Callable[[Array], Array | int]) -> float:
    """∫ Δ(u) exp(-T(I - u[rank])) f, over (2π/T)^(n/2) times the exponential at the saddle."""
    w, log_weight = gap_grid(T)
    u, saddle = w / T + 1 / N, _saddle(N, rank)  # the centre of mass is Gaussian about 1/n
    exponent = log_weight - T * (_action(u) - u[:, rank] - _action(saddle) + saddle[rank])
    return np.sum(np.exp(exponent) * _vandermonde(u) * f(u)) / (2 * np.pi * T * np.sqrt(N))


def _numerator(T: float) -> float:
    return _ordered_integral(T, -2, lambda u: 1 + T * (u[:, -1] - u[:, -2]))


def _denominator(T: float) -> float:
    return _ordered_integral(T, -1, lambda u: 1)


def _error_of_ratio(T: Array) -> Array:
    return [_numerator(each) / _denominator(each) for each in T] - _scaled_entropy(N, T)


@claim(165, route=EXACT)
def entropy_as_ratio() -> Comparison:
    """The entropy is this ratio of integrals, in units of exp(-4γt)."""
    exact = _scaled_entropy(N, LATE)
    return asymptotic(3 / 2, 1 / LATE, exact + _error_of_ratio(LATE), exact)


@claim(
    route=EXACT,
    erratum=Erratum(
        "below Eq. (165)",
        "Exact up to exponentially small corrections",
        r"The relative error is $O(t^{-3/2})$, which does not affect Eq. (111)",
    ),
)
def error_of_ratio_is_a_power() -> Comparison:
    """Doubling the time multiplies that ratio's error by 2^(-3/2), and not by nearly zero."""
    errors = _error_of_ratio(np.array([80.0, *LATE]))
    return limit(1, 1 / LATE, 2**-1.5, errors[1:] / errors[:-1], printed=0)


@claim(166, 171, route="one Newton step on the quadratic action")
def saddles() -> Comparison:
    """The numerator and the denominator have these saddles (n = 5)."""
    newton = np.eye(5)[-2:] - gradient(_action, np.zeros(5))
    return equal([_saddle(5, -2), _saddle(5, -1)], newton, STENCIL)


@claim(
    168,
    route=ITSELF,
    erratum=Erratum(168, r"$\Delta(u)$ on the left", r"$\tilde\Delta(u)$, as Eq. (169) uses it"),
)
def vandermonde_near_saddle() -> Comparison:
    """Without its top pair, the Vandermonde product has this expansion."""
    T, xi, v = np.array([1e3, 1e4]), np.array([0.3, -0.2, 0.5]), _saddle(N, -2)
    u = v + xi / np.sqrt(T[:, None])
    slope = sum((xi[b] - xi[0]) / (v[b] - v[0]) for b in (1, 2))
    right = _vandermonde(v, True) * (1 + slope / np.sqrt(T))
    return asymptotic(1, 1 / T, _vandermonde(u, True), right, printed=_vandermonde(u))


@claim(170, steps=(167, 169), route=ORDERED)
def numerator() -> Comparison:
    """The numerator has this prefactor."""
    value = _vandermonde(_saddle(N, -2), True) * (1 + (np.pi * LATE) ** -0.5)
    return asymptotic(3 / 2, 1 / LATE, value, list(map(_numerator, LATE)))


@claim(173, steps=(172,), route=ORDERED)
def denominator() -> Comparison:
    """The denominator has this one, with an exponentially small error."""
    T = np.array([30.0, 50.0])
    crossing = np.exp(-T / 4) / T**1.5
    return asymptotic(1, crossing, _vandermonde(_saddle(N, -1)), list(map(_denominator, T)))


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
    sizes = range(2, 8)
    return equal(
        [((n - 1) / n, 1) for n in sizes], [(_prefactor(n), _action_gap(n)) for n in sizes]
    )
