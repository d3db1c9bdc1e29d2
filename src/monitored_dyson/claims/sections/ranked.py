"""Late times: Eqs. (99)-(101), (107)-(109) and (149)-(155).

Here T = 4γt, so n * T / 4 is Γt. The exponents w ascend with their rank α, and z = w/T.
"""

from functools import cache
from itertools import combinations

import numpy as np
from scipy.special import binom, gamma, softmax

from monitored_dyson.claims.calculus import gaps_of, gradient, repulsion
from monitored_dyson.claims.claim import (
    QUADRATURE,
    STENCIL,
    Comparison,
    Erratum,
    asymptotic,
    claim,
    equal,
    limit,
    together,
    together_at_each_h,
)
from monitored_dyson.claims.quadrature import (
    gap_grid,
    gauss,
    power_sum_mean,
    unbiased_log_weight,
    unbiased_mean,
)
from monitored_dyson.support.arguments import Array
from monitored_dyson.theory import ranked
from monitored_dyson.theory.moments import moment, trace_moment
from monitored_dyson.theory.ordered import mean_eigenvalues

N = 3
V = ranked.ranked_velocities(N)  # the v_α of Eq. (100)
TILT = np.array([0.1, -0.1, 0.4])  # the m_α of the generating function
POINTS = np.array([[-1, 0.4, 1.5], [-2, 0.1, 3], [0.2, 0.5, 1.3]])  # three arbitrary w or z
LATE = np.array([80.0, 160.0])  # values of T
OF_55 = "quadrature of Eq. (55), at 4γt = 80 and 160 (shown)"
EXACT_MEANS = "the exact ⟨λ_α⟩ of our `theory.mean_eigenvalues`"


@claim(99, route="a direct evaluation of that ratio, at z = 20 and 40 (shown)")
def linear_repulsion() -> Comparison:
    """For a large z = |w_α - w_β|/2, the potential log sinh z is z, with a relative error O(1/z).
    Value: 1, the limit of (log sinh z)/z."""
    z = np.array([20, 40])
    return asymptotic(rate=1, h=1 / z, value=1, independent=np.log(np.sinh(z)) / z)


@claim(100, route="the force of the log sinh potential on it, for d = 6 and 8 (shown)")
def ranked_drift() -> Comparison:
    """Exponents that are at least d apart drift at v_α, with an error of order exp(-d).
    Value: the velocity v₁ of the lowest exponent, at n = 4."""
    n, gaps = 4, np.array([6, 8])
    offsets = [0, 0, 1, 1.5]  # with equal gaps, the pulls on an inner exponent would cancel
    forces = [-gradient(repulsion, gap * np.arange(n) + offsets) for gap in gaps]
    alpha = np.arange(1, n + 1)
    formula, library = (2 * alpha - n - 1) / 2, ranked.ranked_velocities(n)
    value, independent = together_at_each_h(formula=(formula, forces), library=(library, forces))
    return asymptotic(rate=1, h=np.exp(-gaps), value=value, independent=independent)


@claim(100, 101, route=OF_55)
def decoupled_motion() -> Comparison:
    """At late times the w_α are independent, with means 4γt v_α and variances 4γt.
    Value: ⟨w_n⟩₀/(4γt) by Eq. (101), which is v_n, at n = 3. Its error is of order 1/t.
    Also tested: the covariances of the w_α, divided by 4γt."""

    def free_and_exact_over_T(T: float) -> list[Array]:
        w, log_weight = gap_grid(T)  # without the centre of mass, whose variance is T/n
        probability = softmax(log_weight + unbiased_log_weight(w, T))
        mean = probability @ w
        covariance = ((w - mean).T * probability) @ (w - mean) + T / N  # with the centre of mass
        top_mean, top_variance = ranked.ranked_law(N, N, N * T / 4).stats()
        outer = [0, -1]  # the middle mean vanishes by symmetry, and so has no error to follow
        free, exact = together(
            library_mean=(top_mean, mean[-1]),
            library_variance=(top_variance, covariance[-1, -1]),
            means=(T * V[outer], mean[outer]),
            covariances=(T * np.eye(N), covariance),
        )
        return [free / T, exact / T]

    free, exact = zip(*map(free_and_exact_over_T, LATE), strict=True)
    return asymptotic(rate=1, h=1 / LATE, value=free, independent=exact)


AROUND = np.array([-0.5, 0.5])  # two values of T that differ by 1 give a rate of decay


@cache
def _small_means(n: int) -> Array:
    """The exact ⟨λ_α⟩ for α < n. The axes are the late time, the two times around it, and α."""
    T = LATE[:, None] + AROUND
    return mean_eigenvalues(n, n * T / 4)[..., :-1]


def _decay_rate(values: Array) -> Array:
    return np.log(values[:, 0] / values[:, 1])  # -d log/dT, as the columns are 1 apart in T


@claim(107, route="our function, which gets the same ratio from the kernel (139)")
def mean_eigenvalues_as_ratios() -> Comparison:
    """For α < n, ⟨λ_α⟩ is ⟨exp(w_α)⟩₀/⟨Σ exp(w_β)⟩₀, which is a case of Eq. (57). Our
    `theory.mean_eigenvalues` computes this ratio.
    Value: the ratio by quadrature of Eq. (55), at α = 1, n = 3 and 4γt = 1.7.
    Also tested: that the ratio of Brownian averages in Eq. (107) is exp(4γt(α - n))."""
    T, alpha = 1.7, np.arange(1, N)
    ratio_of_means = [unbiased_mean(T, tilt) / power_sum_mean(T, 1) for tilt in np.eye(N)[:-1]]
    B, dB = gauss(-14, 14)  # the end of a Brownian path in units of √T, and its Gauss weights
    free_means = np.exp(T * V[:, None] + np.sqrt(T) * B - B**2 / 2) @ dB
    library = mean_eigenvalues(N, N * T / 4)[:-1]
    free_ratios = free_means[:-1] / free_means[-1]
    return equal([ratio_of_means, np.exp((alpha - N) * T)], [library, free_ratios], QUADRATURE)


@claim(
    107,
    route=f"that rate from {EXACT_MEANS}, at 4γt = 80 and 160 (shown)",
    erratum=Erratum(
        107,
        r"$e^{4\gamma tv_n+\sqrt{4\gamma}B_n(t))}$",
        r"$e^{4\gamma tv_n+\sqrt{4\gamma}B_n(t)}$, without the second parenthesis",
        typographic=True,
    ),
)
def decay_of_small_eigenvalues() -> Comparison:
    """For α < n, ⟨λ_α⟩ decays as exp(-4γt(n - α)). That rate has an error of order 1/t.
    Value: the decay rate n - α in units of 4γ, at α = 1 and n = 4."""
    n, alpha = 4, np.arange(1, 4)
    return asymptotic(rate=1, h=1 / LATE, value=n - alpha, independent=_decay_rate(_small_means(n)))


@claim(107, route=f"that ratio from {EXACT_MEANS}, at 4γt = 80.5 and 160.5 (shown)")
def prefactor_of_small_eigenvalues() -> Comparison:
    """The exponential of Eq. (107) has the prefactor α/(n(n - α)√(4πγt)), which the paper omits.
    Value: 1, the limit of ⟨λ_α⟩ divided by the exponential and its prefactor, at α = 1 and n = 4.
    The error is of order 1/t."""
    n, T = 4, LATE + AROUND[1]  # the later time of each pair in _small_means
    with_prefactor = ranked.late_mean_eigenvalues(n, n * T / 4)[:, :-1]
    exact = _small_means(n)[:, 1]
    return asymptotic(rate=1, h=1 / LATE, value=1, independent=exact / with_prefactor)


@claim(108, route=f"that rate from {EXACT_MEANS}, at 4γt = 10 and 20 (shown)")
def approach_to_purity() -> Comparison:
    """The distance 1 - ⟨λ_n⟩ decays as exp(-4γt). That rate has an error of order 1/t.
    Value: the decay rate in units of 4γ, at n = 3."""
    late = np.array([10, 20])  # later, round-off would hide the distance from 1
    T = late[:, None] + AROUND
    exact = mean_eigenvalues(N, N * T / 4)[..., :-1].sum(axis=-1)
    library = 1 - ranked.late_mean_eigenvalues(N, N * T / 4)[..., -1]
    value, independent = together_at_each_h(
        rate=(_decay_rate(np.exp(-T)), _decay_rate(exact)), library=(library[:, 1] / exact[:, 1], 1)
    )
    return asymptotic(rate=1, h=1 / late, value=value, independent=independent)


@claim(109, route=f"that rate from {EXACT_MEANS}, at 4γt = 80 and 160 (shown)")
def equal_spacing() -> Comparison:
    """For β < α < n, the ratio ⟨λ_α⟩/⟨λ_β⟩ grows as exp(4γt(α - β)), whatever n is.
    Value: the growth rate α - β in units of 4γ, at n = 3, α = 2 and β = 1. Its error is of order
    1/t².
    Also tested: pairs of α and β at n = 4 and 5."""
    formula, exact = [], []
    for n in (3, 4, 5):
        rates = _decay_rate(_small_means(n))
        for beta, alpha in combinations(range(1, n), 2):
            # Where α + β = n - 1 the rate is right to round-off, which leaves no error to follow.
            if alpha + beta != n - 1:
                formula.append(alpha - beta)
                exact.append(rates[:, beta - 1] - rates[:, alpha - 1])
    return asymptotic(rate=2, h=1 / LATE, value=formula, independent=np.column_stack(exact))


def _interaction(w: Array, scale: float = 1) -> float:
    """S_int, the pair terms of Eq. (149). With z for w and scale = T, those of Eq. (152)."""
    gaps = gaps_of(w)
    return -np.sum(np.log(gaps) + np.log(-np.expm1(-scale * gaps)))


@claim(149, route="the same difference of -log P₀, by Eq. (55)")
def ordered_action() -> Comparison:
    """For ordered exponents, -log P₀ is the action S₀ + S_int, up to a constant.
    Value: the action at w = (-2, 0.1, 3) minus that at w = (-1, 0.4, 1.5), with 4γt = 1.7."""
    T = 1.7
    action = [np.sum((w - T * V) ** 2) / (2 * T) + _interaction(w) for w in POINTS]
    from_eq55 = -unbiased_log_weight(POINTS, T)
    return equal(np.diff(action), np.diff(from_eq55))  # the constant drops out of a difference


def _scaled_action(z: Array) -> float:
    """The action S̃(z) of Eq. (150), where the integrand has the factor exp(-T S̃)."""
    return np.sum((z - V) ** 2) / 2 - TILT @ z


@claim(150, 152, route="the same difference of -log[P₀ exp(Σ m_α w_α)], by Eq. (55)")
def scaled_integrand() -> Comparison:
    """In z = w/(4γt), the integrand of G[m] is exp(-4γt S̃ - S_int), up to a constant factor.
    Value: 4γt S̃ + S_int at z = (-2, 0.1, 3) minus that at z = (-1, 0.4, 1.5), with S̃ from
    Eq. (150) and S_int from Eq. (152). Here m = (0.1, -0.1, 0.4) and 4γt = 1.7."""
    T = 1.7
    action = [T * _scaled_action(z) + _interaction(z, scale=T) for z in POINTS]
    w = T * POINTS
    from_eq55 = -(unbiased_log_weight(w, T) + w @ TILT)
    return equal(np.diff(action), np.diff(from_eq55))


@claim(151, route="the minimum of S̃, found by Newton's method with numerical derivatives")
def saddle_point() -> Comparison:
    """The action S̃ of Eq. (150) has its saddle point at z_α = v_α + m_α.
    Value: z₁ by that formula, at n = 3 and m = (0.1, -0.1, 0.4)."""
    origin = np.zeros(N)
    newton = -gradient(_scaled_action, origin) / gradient(_scaled_action, origin, order=2)
    return equal(V + TILT, newton, STENCIL)


def _crossing_chance(tilt: Array, T: Array) -> Array:
    """The order of the chance that the two closest tilted exponents meet."""
    return T**-1.5 * np.exp(-T * np.diff(V + tilt).min() ** 2 / 4)  # a gap has the variance 2T


@claim(153, route="that ratio, with G[m] by quadrature of Eq. (55), at 4γt = 40 and 80 (shown)")
def generating_function() -> Comparison:
    """At late times, Eq. (153) gives the generating function G[m] = ⟨exp Σ m_α w_α⟩₀.
    Value: 1, the limit of the exact G[m] divided by Eq. (153), at m = (0.1, -0.1, 0.4). The error
    is of the order of the chance that two exponents meet, which here is t^(-3/2) exp(-0.64γt)."""
    T = LATE / 2
    exact = np.array([unbiased_mean(each, TILT) for each in T])
    formula = ranked.late_generating_function(TILT, N * T / 4)
    return asymptotic(rate=1, h=_crossing_chance(TILT, T), value=1, independent=exact / formula)


def _log_moments(m: float, alpha: int) -> tuple[Array, Array, Array]:
    """log ⟨exp(m w_α)⟩₀ at T = LATE: the library's, the exact one, and the error's order."""
    tilt = m * np.eye(N)[alpha - 1]
    library = np.log(ranked.late_moment(m, alpha, N, N * LATE / 4))
    exact = np.log([unbiased_mean(T, tilt) for T in LATE])
    return library, exact, _crossing_chance(tilt, LATE)


@claim(
    154,
    route=OF_55,
    erratum=Erratum(
        "above Eq. (154)",
        r"$m_\alpha=\delta_{\alpha,n}$",
        r"$m_\alpha=m\ \delta_{\alpha,n}$",
        typographic=True,
    ),
)
def moments_of_the_top() -> Comparison:
    """At late times, Eq. (154) gives the moments ⟨exp(m w_n)⟩₀ of the top exponent.
    Value: the logarithm of Eq. (154), at m = -1/2 and n = 3. The error is of the order of the
    chance that two exponents meet, which here is t^(-3/2) exp(-γt/4)."""
    m = -0.5
    eq154 = np.log(binom(m + N - 1, N - 1)) + LATE / 2 * m * (m + N - 1)
    without_m = ranked.late_generating_function([0, 0, 1], N * LATE / 4, log=True)
    library, exact, crossing = _log_moments(m, alpha=N)
    corrected, independent, printed = together_at_each_h(
        library=(library, exact, without_m), formula=(eq154, exact, without_m)
    )
    return asymptotic(rate=1, h=crossing, value=corrected, independent=independent, printed=printed)


def _inner_moment(m: float, alpha: int, n: int, T: Array | float) -> Array:
    """The late-time moment ⟨exp(m w_α)⟩₀ of an exponent with α < n, by Eq. (155)."""
    prefactor = np.sin(np.pi * m) * gamma(m + alpha) * gamma(-m + n - alpha + 1)
    prefactor /= np.pi * m * gamma(alpha) * gamma(n - alpha + 1)
    return prefactor * np.exp(T / 2 * m * (m + 2 * alpha - n - 1))


@claim(155, route=OF_55)
def moments_of_the_others() -> Comparison:
    """At late times, Eq. (155) gives the moments ⟨exp(m w_α)⟩₀, for α < n and -1 < m < 1.
    Value: the logarithm of Eq. (155), at α = 2, m = 0.6 and n = 3. The error is of the order of the
    chance that two exponents meet, which here is t^(-3/2) exp(-0.16γt)."""
    m, alpha = 0.6, 2
    eq155 = np.log(_inner_moment(m, alpha, N, LATE))
    library, exact, crossing = _log_moments(m, alpha)
    value, independent = together_at_each_h(library=(library, exact), formula=(eq155, exact))
    return asymptotic(rate=1, h=crossing, value=value, independent=independent)


@claim(155, route="Eq. (153) with m_α = m, and with every other m_β = 0")
def moments_of_every_rank() -> Comparison:
    """For each α < n, Eq. (155) is a special case of the generating function (153).
    Value: Eq. (155) at α = 1, m = 0.6, n = 6 and 4γt = 0.7."""
    n, T = 6, 0.7
    cases = [(m, alpha) for m in (0.6, -0.3) for alpha in range(1, n)]
    formula = [_inner_moment(m, alpha, n, T) for m, alpha in cases]
    from_eq153 = [ranked.late_moment(m, alpha, n, n * T / 4) for m, alpha in cases]
    return equal(formula, from_eq153)


@claim(
    route="the rate with M(m) from Eq. (83), near 4γt = 8 and 12 (shown)",
    erratum=Erratum(
        "below Eq. (154)",
        r"corrections are $O(e^{-4\gamma t})$",
        r"$O(e^{-4\gamma tm})$. The printed bound is true for $m\ge1$, and fails only below that.",
    ),
)
def corrections_to_moments() -> Comparison:
    """For 0 < m < 1, the relative difference between M(m) and Eq. (154) decays at the rate 4γm.
    Value: the decay rate in units of 4γ, at m = 1/2 and n = 3. Its error is of order exp(-2γt)."""
    m, T = 0.5, np.array([[8, 9], [12, 13]])  # each pair of times gives one decay rate
    error = moment(m, N, N * T / 4) / ranked.late_moment(m, N, N, N * T / 4) - 1
    corrected, printed = _decay_rate(np.exp(-T * m)), _decay_rate(np.exp(-T))
    next_term = np.exp(-m * T[:, 0])
    exact = _decay_rate(error)
    return limit(rate=1, h=next_term, value=corrected, independent=exact, printed=printed)


@claim(route="M(m) by quadrature of Eq. (55), which is the unit of both numbers")
def negative_moments() -> Comparison:
    """For m < 0 the lowest exponent dominates M(m), which tends to Eq. (154) evaluated at |m|.
    Value: that formula divided by M(m), at m = -1/2, n = 3 and 4γt = 10 and 14 (shown). Its error
    is of order exp(-2γt)."""
    m, T = -0.5, np.array([10, 14])
    ratio = ranked.late_moment(-m, N, N, N * T / 4) / [power_sum_mean(each, m) for each in T]
    return asymptotic(rate=1, h=np.exp(m * T), value=ratio, independent=1)


@claim(
    route="a direct evaluation of m w_n - m log Σ exp(w_α)",
    erratum=Erratum(
        "below Eq. (155)",
        r"$-\log\left(1+\sum_{\alpha\lt n}e^{-4\gamma t(z_\alpha-z_n)}\right)$",
        r"$-m\log\left(1+\sum_{\alpha\lt n}e^{-4\gamma t(z_n-z_\alpha)}\right)$. "
        "This is the term that is irrelevant at late times, as the text says.",
        harmless=True,
    ),
)
def trace_in_the_action() -> Comparison:
    """The factor (Σ exp(w_α))^m in Ω(m) adds -m w_n and a logarithmic term to the action.
    Value: the corrected logarithmic term, at m = 2 and w = (-1, 0.4, 1.5)."""
    m, w = 2, np.array([-1, 0.4, 1.5])  # w is 4γtz
    others, top = w[:-1], w[-1]
    corrected = -m * np.log(1 + np.exp(-(top - others)).sum())
    printed = -np.log(1 + np.exp(-(others - top)).sum())
    exact = -np.log(np.exp(w).sum() ** m) + m * top
    return equal(corrected, exact, printed=printed)


@claim(route="the ratio of the corrected Eq. (84) to Eq. (83), at 4γt = 3 and 5 (shown)")
def trace_is_the_top() -> Comparison:
    """At late times Ω(m)/M(m) tends to 1, as stated below Eq. (155).
    Value: that limit, at m = 2 and n = 3, where the error is of order exp(-8γt)."""
    m, T = 2, np.array([3, 5])
    ratio = trace_moment(m, N, N * T / 4) / moment(m, N, N * T / 4)
    return asymptotic(rate=1, h=np.exp(-m * T), value=1, independent=ratio)
