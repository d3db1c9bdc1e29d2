"""Late times: Eqs. (99)-(101), (107)-(109) and (149)-(155)."""

from functools import cache
from itertools import combinations

import numpy as np
from scipy.special import binom, gamma, softmax

from monitored_dyson.claims.calculus import gradient, repulsion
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
from monitored_dyson.claims.quadrature import (
    gap_grid,
    gauss,
    power_sum_mean,
    unbiased_log_weight,
    unbiased_mean,
)
from monitored_dyson.support.arguments import Array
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
    """At large z, the ratio of log sinh z to z tends to 1."""
    z = np.array([20, 40])
    return asymptotic(1, 1 / z, 1, np.log(np.sinh(z)) / z)


@claim(100, route="derivatives of the pair potential")
def ranked_drift() -> Comparison:
    """Far apart, the exponents drift at speeds set by their ranks (n = 4)."""
    n, gap = 4, np.array([6, 8])
    # Unequal gaps, or the pulls of an inner exponent's two neighbours would cancel.
    forces = [-gradient(repulsion, each * np.arange(n) + [0, 0, 1, 1.5]) for each in gap]
    v = (2 * np.arange(1, n + 1) - n - 1) / 2
    return asymptotic(1, np.exp(-gap), [*v, *ranked_velocities(n)], np.tile(forces, 2))


@claim(100, 101, route=OF_55)
def decoupled_motion() -> Comparison:
    """Up to terms of order 1, the means and covariances are those of independent motions."""

    def exact(T: float) -> Array:
        w, log_weight = gap_grid(T)
        p = softmax(log_weight + unbiased_log_weight(w, T))
        mean = p @ w
        covariance = ((w - mean).T * p) @ (w - mean) + T / N  # with the centre of mass
        return np.r_[mean[-1], covariance[-1, -1], mean[0], mean[-1], covariance.ravel()] / T

    def free(T: float) -> Array:
        mean, covariance = T * V, T * np.eye(N)
        library = ranked_law(N, N, N * T / 4).stats()
        # The middle mean vanishes by symmetry, and so has no error to follow.
        return np.r_[*library, mean[0], mean[-1], covariance.ravel()] / T

    return asymptotic(1, 1 / LATE, list(map(free, LATE)), list(map(exact, LATE)))


@cache
def _small_means(n: int) -> Array:
    """The exact ⟨λ_α⟩ for α < n, half a unit of T either side of the two late times."""
    return mean_eigenvalues(n, n * (LATE[:, None] + [-0.5, 0.5]) / 4)[..., :-1]


def _decay_rate(values: Array) -> Array:
    """-d log/dT of values at those times."""
    return np.log(values[:, 0] / values[:, 1])


@claim(107, route="the exact means, and quadrature")
def members_of_the_mean() -> Comparison:
    """⟨λ_α⟩ is a ratio of unbiased means. For free motions that ratio is exp(4γt(α - n))."""
    T, alpha, (B, dB) = 1.7, np.arange(1, N), gauss(-14, 14)
    ratio = [unbiased_mean(T, tilt) / power_sum_mean(T, 1) for tilt in np.eye(N)[:-1]]
    free = np.exp(T * V[:, None] + np.sqrt(T) * B - B**2 / 2) @ dB
    value = [ratio, np.exp((alpha - N) * T)]
    return equal(value, [mean_eigenvalues(N, N * T / 4)[:-1], free[:-1] / free[-1]], QUADRATURE)


@claim(
    107,
    route=MEANS,
    erratum=Erratum(
        107,
        r"$e^{4\gamma tv_n+\sqrt{4\gamma}B_n(t))}$",
        r"$e^{4\gamma tv_n+\sqrt{4\gamma}B_n(t)}$, without the second parenthesis",
        typographic=True,
    ),
)
def decay_of_small_eigenvalues() -> Comparison:
    """⟨λ_α⟩ decays at the rate 4γ(n - α). The formula gives the exponent only."""
    n, alpha = 4, np.arange(1, 4)
    return asymptotic(1, 1 / LATE, n - alpha, _decay_rate(_small_means(n)))


@claim(107, route=MEANS)
def prefactor_of_small_eigenvalues() -> Comparison:
    """With the prefactor α/(n(n - α)√(4πγt)), which the paper omits, the means are right too."""
    late = late_mean_eigenvalues(4, LATE + 0.5)[:, :-1]
    return asymptotic(1, 1 / LATE, 1, _small_means(4)[:, 1] / late)


@claim(108, route=MEANS)
def approach_to_purity() -> Comparison:
    """1 - ⟨λ_n⟩ decays at the rate 4γ, and is the sum of the other late-time means."""
    T = np.array([10, 20])  # later, round-off would hide the distance from 1
    times = N * (T[:, None] + [-0.5, 0.5]) / 4
    exact = mean_eigenvalues(N, times)[..., :-1].sum(axis=-1)
    late = 1 - late_mean_eigenvalues(N, times)[..., -1]
    value = np.c_[_decay_rate(np.exp(-4 * times / N)), late[:, 1] / exact[:, 1]]
    return asymptotic(1, 1 / T, value, np.c_[_decay_rate(exact), np.ones(2)])


@claim(109, route=MEANS)
def equal_spacing() -> Comparison:
    """Two means separate at the rate 4γ(α - β), for n = 3, 4, 5. Their ratio's prefactor has n."""
    pairs = [(n, a, b) for n in (3, 4, 5) for b, a in combinations(range(1, n), 2)]
    # Where α + β = n - 1 the rate is right to round-off, which leaves no error to follow.
    pairs = [(n, a, b) for n, a, b in pairs if a + b != n - 1]
    rates = [_decay_rate(_small_means(n))[:, [a - 1, b - 1]] @ [-1, 1] for n, a, b in pairs]
    return asymptotic(2, 1 / LATE, [a - b for _, a, b in pairs], np.transpose(rates))


def _interaction(w: Array, scale: float = 1) -> float:
    return -sum(np.log(b - a) + np.log(-np.expm1(scale * (a - b))) for a, b in combinations(w, 2))


@claim(149, route="the logarithm of Eq. (55), between points")
def ordered_action() -> Comparison:
    """In the ordered sector, and up to a constant, P₀ is free motion and an interaction."""
    T, points = 1.7, np.array([[-1, 0.4, 1.5], [-2, 0.1, 3], [0.2, 0.5, 1.3]])
    action = [np.sum((w - T * V) ** 2) / (2 * T) + _interaction(w) for w in points]
    return equal(np.diff(action), -np.diff(unbiased_log_weight(points, T)))


def _scaled_action(z: Array) -> float:
    return np.sum((z - V) ** 2) / 2 - TILT @ z


@claim(150, 152, route="the logarithm of Eq. (55), between points")
def scaled_integrand() -> Comparison:
    """Up to a constant, this is the integrand of the generating function in z = w/4γt."""
    T, points = 1.7, np.array([[-1, 0.4, 1.5], [-2, 0.1, 3], [0.2, 0.5, 1.3]])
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
        "above Eq. (154)",
        r"$m_\alpha=\delta_{\alpha,n}$",
        r"$m_\alpha=m\ \delta_{\alpha,n}$",
        at=r"The logarithm of $\langle e^{mw_n}\rangle_0$ at $m=-1/2$, $n=3$ and $4\gamma t=160$",
        typographic=True,
    ),
)
def moments_of_the_top() -> Comparison:
    """The top exponent has these moments for m > -1, here as logarithms."""
    m = -0.5
    printed = binom(m + N - 1, N - 1) * np.exp(LATE / 2 * m * (m + N - 1))
    return _one_exponent(m, N, printed, late_generating_function([0, 0, 1], N * LATE / 4, log=True))


def _inner_moment(m: float, alpha: int, n: int, T: Array | float) -> Array:
    """The right side of Eq. (155)."""
    prefactor = np.sin(np.pi * m) * gamma(m + alpha) * gamma(-m + n - alpha + 1)
    prefactor /= np.pi * m * gamma(alpha) * gamma(n - alpha + 1)
    return prefactor * np.exp(T / 2 * m * (m + 2 * alpha - n - 1))


@claim(155, route=OF_55)
def moments_of_the_others() -> Comparison:
    """An inner exponent has these, for |m| < 1, also as logarithms."""
    m, alpha = 0.6, 2
    return _one_exponent(m, alpha, _inner_moment(m, alpha, N, LATE))


@claim(155, route="Eq. (153) with one tilt")
def moments_of_every_rank() -> Comparison:
    """They are a special case of the generating function, for each α < n at n = 6."""
    n, T, cases = 6, 0.7, [(m, alpha) for m in (0.6, -0.3) for alpha in range(1, 6)]
    special = [late_moment(m, alpha, n, n * T / 4) for m, alpha in cases]
    return equal([_inner_moment(m, alpha, n, T) for m, alpha in cases], special)


@claim(
    route="Eq. (83)",
    erratum=Erratum(
        "below Eq. (154)",
        r"corrections are $O(e^{-4\gamma t})$",
        r"$O(e^{-4\gamma tm})$. The printed bound is true for $m\ge1$, and fails only below that.",
        at=r"The decay rate of the relative correction to $M(1/2)$, in units of $4\gamma$, at "
        r"$n=3$ between $4\gamma t=12$ and $4\gamma t=13$",
    ),
)
def corrections_to_moments() -> Comparison:
    """The relative error of M(m) decays at the rate 4γm (m = 1/2)."""
    m, T = 0.5, np.array([[8, 9], [12, 13]])
    error = moment(m, N, N * T / 4) / late_moment(m, N, N, N * T / 4) - 1

    def rate(correction: Array) -> Array:
        return np.log(correction[:, 0] / correction[:, 1])  # each pair of times is 1 apart

    corrected, printed = np.exp(-T * m), np.exp(-T)
    return limit(1, np.exp(-m * T[:, 0]), rate(corrected), rate(error), rate(printed))


@claim(route="Eq. (83)")
def negative_moments() -> Comparison:
    """For m < 0 the lowest exponent dominates M(m), which is then Eq. (154) at -m (m = -1/2)."""
    m, T = -0.5, np.array([10, 14])
    ratio = late_moment(-m, N, N, N * T / 4) / moment(m, N, N * T / 4)
    return asymptotic(1, np.exp(m * T), ratio, 1)


@claim(
    route="the logarithm of the trace",
    erratum=Erratum(
        "below Eq. (155)",
        r"$-\log\left(1+\sum_{\alpha\lt n}e^{-4\gamma t(z_\alpha-z_n)}\right)$",
        r"$-m\log\left(1+\sum_{\alpha\lt n}e^{-4\gamma t(z_n-z_\alpha)}\right)$. "
        "This is the term that is irrelevant at late times, as the text says.",
        at=r"This term of the action at $m=2$, $n=3$ and $4\gamma t\vec z=(-1,0.4,1.5)$",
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
