"""Late times: Eqs. (99)-(101), (107)-(109) and (149)-(155)."""

from itertools import combinations

import numpy as np
from scipy.special import binom, gamma

from monitored_dyson.arguments import Array
from monitored_dyson.claims.calculus import gradient, repulsion
from monitored_dyson.claims.claim import (
    STENCIL,
    Comparison,
    Erratum,
    asymptotic,
    claim,
    equal,
    limit,
)
from monitored_dyson.claims.quadrature import unbiased_log_weight, unbiased_mean
from monitored_dyson.theory.moments import moment, trace_moment
from monitored_dyson.theory.ordered import mean_eigenvalues
from monitored_dyson.theory.ranked import (
    late_generating_function,
    late_mean_eigenvalues,
    late_moment,
    ranked_law,
    ranked_velocities,
)

N = 3
V = ranked_velocities(N)
TILT = np.array([0.1, -0.1, 0.4])
LATE = np.array([80.0, 160.0])  # values of T
OF_55 = "quadrature of Eq. (55)"
MEANS = "the exact means"


@claim(99, route="the function itself")
def linear_repulsion() -> Comparison:
    """At large z, log sinh z is z, up to a constant."""
    z = np.array([20, 40])
    return asymptotic(1, 1 / z, 1, np.log(np.sinh(z)) / z)


@claim(100, route="derivatives of the pair potential")
def ranked_drift() -> Comparison:
    """Far apart, the outer exponents drift at speeds set by their ranks."""
    gap = np.array([6, 8])
    forces = [-gradient(repulsion, each * V)[[0, -1]] for each in gap]
    return asymptotic(1, np.exp(-gap), V[[0, -1]], forces)


@claim(101, route=OF_55)
def decoupled_motion() -> Comparison:
    """The top exponent has the mean and variance of free motion, up to terms of order 1."""

    def exact(T: float) -> Array:
        mean = unbiased_mean(T, [0, 0, 0], lambda w: w[:, -1] - w.mean(axis=1))
        square = unbiased_mean(T, [0, 0, 0], lambda w: (w[:, -1] - w.mean(axis=1)) ** 2)
        return np.array([mean, square - mean**2 + T / N]) / T  # with the centre of mass

    value = [np.divide(ranked_law(N, N, N * T / 4).stats(), T) for T in LATE]
    return asymptotic(1, 1 / LATE, value, list(map(exact, LATE)))


def _decay_rates(n: int) -> Array:
    """The exact -d log⟨λ_α⟩/dT for α < n, at the two late times."""
    means = mean_eigenvalues(n, n * (LATE[:, None] + [-0.5, 0.5]) / 4)[..., :-1]
    return np.log(means[:, 0] / means[:, 1])


@claim(107, route=MEANS)
def decay_of_small_eigenvalues() -> Comparison:
    """⟨λ_α⟩ decays at the rate 4γ(n - α). The formula gives the exponent only."""
    return asymptotic(1, 1 / LATE, 4 - np.arange(1, 4), _decay_rates(4))


@claim(107, 108, route=MEANS)
def prefactor_of_small_eigenvalues() -> Comparison:
    """With the prefactor α/(n(n - α)√(4πγt)), the means are right too, and so is their sum."""
    exact, late = (f(4, LATE)[:, :-1] for f in (mean_eigenvalues, late_mean_eigenvalues))
    ratios = np.c_[
        exact[:, -1] / late[:, -1], exact.sum(axis=1) / late.sum(axis=1), exact[:, 0] / late[:, 0]
    ]
    return asymptotic(1, 1 / LATE, 1, ratios)


@claim(109, route=MEANS)
def equal_spacing() -> Comparison:
    """Neighbouring means separate at the rate 4γ, whatever n is. Their ratio's prefactor has n."""
    return asymptotic(
        2, 1 / LATE, 1, np.transpose([-np.diff(_decay_rates(n))[:, -1] for n in (3, 4, 5)])
    )


def _interaction(w: Array, scale: float = 1) -> float:
    return -sum(np.log(b - a) + np.log(-np.expm1(scale * (a - b))) for a, b in combinations(w, 2))


@claim(149, route="the logarithm of Eq. (55), between two points")
def ordered_action() -> Comparison:
    """In the ordered sector P₀ splits into free motion and an interaction."""
    T, points = 2, np.array([[-1, 0.4, 1.5], [-2, 0.1, 3]])
    action = [np.sum((w - T * V) ** 2) / (2 * T) + _interaction(w) for w in points]
    return equal(np.diff(action), -np.diff(unbiased_log_weight(points, T)))


def _scaled_action(z: Array) -> float:
    return np.sum((z - V) ** 2) / 2 - TILT @ z


@claim(150, 152, route="the logarithm of Eq. (55), between two points")
def scaled_integrand() -> Comparison:
    """This is the integrand of the generating function in z = w/4γt."""
    T, points = 2, np.array([[-1, 0.4, 1.5], [-2, 0.1, 3]])
    action = [T * _scaled_action(z) + _interaction(z, T) for z in points]
    return equal(np.diff(action), -np.diff(unbiased_log_weight(T * points, T) + T * points @ TILT))


@claim(151, route="one Newton step on the quadratic action")
def saddle_point() -> Comparison:
    """The saddle is at v + m."""
    newton = -gradient(_scaled_action, np.zeros(N)) / gradient(_scaled_action, np.zeros(N), 2)
    return equal(V + TILT, newton, STENCIL)


def _crossing(tilt: Array, T: Array) -> Array:
    """The order of the chance that the two closest tilted exponents meet."""
    return T**-1.5 * np.exp(-T * np.diff(V + tilt).min() ** 2 / 4)


@claim(153, route=OF_55)
def generating_function() -> Comparison:
    """The generating function has this form, with an exponentially small relative error."""
    T = LATE / 2
    ratio = [unbiased_mean(each, TILT) for each in T] / late_generating_function(TILT, N * T / 4)
    return asymptotic(1, _crossing(TILT, T), 1, ratio)


def _one_exponent(
    m: float, alpha: int, printed: Array, misprint: Array | None = None
) -> Comparison:
    tilt = m * np.eye(N)[alpha - 1]
    exact = np.log([[unbiased_mean(T, tilt)] for T in LATE])
    forms = np.log(np.c_[late_moment(m, alpha, N, N * LATE / 4), printed])
    wrong = None if misprint is None else misprint[:, None]
    return asymptotic(1, _crossing(tilt, LATE), forms, exact, wrong)


@claim(
    154,
    route=OF_55,
    erratum=Erratum(
        "above Eq. (154)", r"$m_\alpha=\delta_{\alpha,n}$", r"$m_\alpha=m\ \delta_{\alpha,n}$"
    ),
)
def moments_of_the_top() -> Comparison:
    """The top exponent has these moments for m > -1, here as logarithms."""
    m = -0.5
    printed = binom(m + N - 1, N - 1) * np.exp(LATE / 2 * m * (m + N - 1))
    return _one_exponent(m, N, printed, late_generating_function([0, 0, 1], N * LATE / 4, log=True))


@claim(155, route=OF_55)
def moments_of_the_others() -> Comparison:
    """An inner exponent has these, for |m| < 1, also as logarithms."""
    m, alpha = 0.5, 2
    prefactor = np.sinc(m) * gamma(m + alpha) * gamma(N - alpha + 1 - m)
    prefactor /= gamma(alpha) * gamma(N - alpha + 1)
    return _one_exponent(m, alpha, prefactor * np.exp(LATE / 2 * m * (m + 2 * alpha - N - 1)))


@claim(
    route="Eq. (83)",
    erratum=Erratum("below Eq. (154)", r"Corrections $O(e^{-4\gamma t})$", r"$O(e^{-4\gamma tm})$"),
)
def corrections_to_moments() -> Comparison:
    """The relative error of M(m) decays at the rate 4γm (m = 1/2)."""
    m, T = 0.5, np.array([[8, 9], [12, 13]])
    error = moment(m, N, N * T / 4) / late_moment(m, N, N, N * T / 4) - 1
    return limit(1, np.exp(-m * T[:, 0]), m, np.log(error[:, 0] / error[:, 1]), printed=1)


@claim(
    route="Eq. (83)",
    erratum=Erratum(
        "below Eq. (155)",
        r"Eq. (154) agrees with $M(m)$ for all $m>-1$",
        r"Only for $m>0$. For $m<0$ the lowest exponent dominates, and $M(m)=M(-m)$.",
    ),
)
def negative_moments() -> Comparison:
    """At late times M(-1/2) is the top exponent's moment of order +1/2, here as a ratio."""
    m, T = -0.5, np.array([10, 14])
    value, printed = (late_moment(k, N, N, N * T / 4) / moment(m, N, N * T / 4) for k in (-m, m))
    return asymptotic(1, np.exp(m * T), value, 1, printed)


@claim(
    route="the logarithm of the trace",
    erratum=Erratum(
        "below Eq. (155)",
        r"$-\log\left(1+\sum_{\alpha\lt n}e^{-4\gamma t(z_\alpha-z_n)}\right)$",
        r"$-m\log\left(1+\sum_{\alpha\lt n}e^{-4\gamma t(z_n-z_\alpha)}\right)$",
    ),
)
def trace_in_the_action() -> Comparison:
    """A power of the trace adds this term to the action, besides the tilt of the top exponent."""
    m, w = 2, np.array([-1, 0.4, 1.5])
    value, printed = (
        -k * np.log1p(np.exp(s * (w[:-1] - w[-1])).sum()) for k, s in [(m, 1), (1, -1)]
    )
    return equal(value, m * w[-1] - np.log(np.exp(w).sum() ** m), printed=printed)


@claim(route="Eqs. (83) and (84)")
def trace_is_the_top() -> Comparison:
    """At late times Ω(m) and M(m) agree (m = 2)."""
    T = np.array([3, 5])
    return asymptotic(1, np.exp(-2 * T), 1, trace_moment(2, N, N * T / 4) / moment(2, N, N * T / 4))
