"""Large n at fixed γt: Eqs. (97), (98), (105) and (106).

M(m) = ⟨Σ exp(mw)⟩₀ and Ω(m) = ⟨(Σ exp w)^m⟩₀ are moments of the exponents w, and n γt is Γt.
"""

import numpy as np

from monitored_dyson.claims.calculus import derivative
from monitored_dyson.claims.claim import (
    STENCIL,
    Comparison,
    Erratum,
    asymptotic,
    claim,
    equal,
    limit,
)
from monitored_dyson.theory.asymptotes import early_universal_entropy
from monitored_dyson.theory.edge import edge_moment, edge_moment_slope, edge_trace_moment
from monitored_dyson.theory.moments import moment, trace_moment
from monitored_dyson.theory.partitions import content_sum, partitions
from monitored_dyson.theory.universal import universal_entropy

GAMMA_T = 0.1
SIZES = np.array([500, 1000])  # values of n
EDGES = 2 * SIZES * GAMMA_T + np.log(SIZES)  # the w̄_e of Eq. (97) at each size


@claim(97, route="M(m) exp(-m w̄_e) by Eq. (83), at n = 500 and 1000 (shown)")
def edge_moments() -> Comparison:
    """At fixed γt, M(m) exp(-m w̄_e) tends to 𝔐(m), with an error of order 1/n.
    Value: the closed form of 𝔐(m) in Eq. (97), at m = 2 and γt = 0.1."""
    m = np.array([2, 0.5, 3.5])
    log_M = np.array([moment(m, n, n * GAMMA_T, log=True) for n in SIZES])
    from_the_edge = np.exp(log_M - np.outer(EDGES, m))
    return limit(rate=1, h=1 / SIZES, value=edge_moment(m, GAMMA_T), independent=from_the_edge)


@claim(
    route="log M(m)/w̄_e by Eq. (83), at n = 500 and 1000 (shown)",
    erratum=Erratum(
        "below Eq. (97)",
        r"$M(m)=O(\bar w_e^m)$",
        r"$M(m)=O(e^{m\bar w_e})$, as in Eq. (97)",
        typographic=True,
    ),
)
def growth_of_moments() -> Comparison:
    """At large n, M(m) grows as exp(m w̄_e), so log M(m)/w̄_e is m with an error of order 1/w̄_e.
    Value: that limit m, for m = 2 and γt = 0.1."""
    m = 2
    log_M = np.array([moment(m, n, n * GAMMA_T, log=True) for n in SIZES])
    printed = m * np.log(EDGES) / EDGES  # the same ratio for M = w̄_e^m
    return limit(rate=1, h=1 / EDGES, value=m, independent=log_M / EDGES, printed=printed)


@claim(98, route="Ω(m) exp(-m w̄_e) by the corrected Eq. (84), at n = 500 and 1000 (shown)")
def edge_trace_moments() -> Comparison:
    """At fixed γt, Ω(m) exp(-m w̄_e) tends to 𝔒(m), with an error of order 1/n.
    Value: the sum over partitions in Eq. (98), at m = 3 and γt = 0.1."""
    orders = [3, 2, 5]
    formula = [edge_trace_moment(m, GAMMA_T) for m in orders]
    log_Omega = [[trace_moment(m, n, n * GAMMA_T, log=True) for m in orders] for n in SIZES]
    from_the_edge = np.exp(log_Omega - np.outer(EDGES, orders))
    return limit(rate=1, h=1 / SIZES, value=formula, independent=from_the_edge)


@claim(
    105,
    route="a numerical derivative of Eq. (97) with respect to m",
    erratum=Erratum(
        105,
        r"$+\gamma-1$",
        r"$+\gamma_E-1$, with Euler's constant in place of the rate",
    ),
)
def edge_slope() -> Comparison:
    """The slope 𝔐'(1) is log(2 sinh 2γt) + γ_E - 1, where γ_E is Euler's constant.
    Value: 𝔐'(1) by Eq. (105), at γ = 1 and t = 0.1."""
    gamma = 1  # the rate, which is what the printed symbol stands for
    printed = np.log(2 * np.sinh(2 * GAMMA_T)) + gamma - 1
    slope = derivative(lambda m: edge_moment(m, GAMMA_T), 1)
    return equal(edge_moment_slope(GAMMA_T), slope, STENCIL, printed=printed)


@claim(
    route="ν(κ') by Eq. (74)",
    erratum=Erratum(
        "above Eq. (106)",
        r"$\nu(\kappa')=\nu(-\kappa)$",
        r"$\nu(\kappa')=-\nu(\kappa)$",
        typographic=True,
    ),
)
def content_is_odd() -> Comparison:
    """The dual κ' of a partition κ has ν(κ') = -ν(κ).
    Value: -ν(κ) for κ = (6)."""

    def dual_content(kappa: tuple[int, ...]) -> float:
        dual = [sum(part > i for part in kappa) for i in range(kappa[0])]  # κ', the column lengths
        return (sum(p * (p - 1) for p in dual) - sum(p * (p - 1) for p in kappa)) / 2

    shapes = list(partitions(6))
    return equal([-content_sum(kappa) for kappa in shapes], list(map(dual_content, shapes)))


@claim(
    route="𝔒(3) by Eq. (98), at γt = 0.002 and 0.001 (shown)",
    erratum=Erratum(
        "above Eq. (106)",
        r"$\Omega(m)=O(\gamma t)^2$",
        r"$\mathfrak O(m)=1+O(\gamma t)^2$. The paragraph is about this limit, Eq. (98), and uses "
        "only its change with time.",
        typographic=True,
    ),
)
def trace_moments_start_flat() -> Comparison:
    """At small γt, the moment 𝔒(m) is 1, with an error of order (γt)².
    Value: that limit, for m = 3."""
    gamma_t = np.array([2e-3, 1e-3])
    return limit(rate=2, h=gamma_t, value=1, independent=edge_trace_moment(3, gamma_t))


@claim(106, route="the exact ⟨S₁⟩ + 𝔐'(1) extrapolated to n = ∞, minus the corrected Eq. (105)")
def early_entropy() -> Comparison:
    """For 1/n ≪ γt ≪ 1, ⟨S₁⟩ is 1 - γ_E - log(4γt), with an error of order (γt)².
    Value: that formula at γt = 0.04 and 0.02 (shown).
    Also tested: that the exact ⟨S₁⟩ + 𝔐'(1) is of order (γt)², which is the other form."""
    gamma_t = np.array([0.04, 0.02])
    exact = universal_entropy(gamma_t)
    both_forms = np.column_stack([early_universal_entropy(gamma_t), -edge_moment_slope(gamma_t)])
    return asymptotic(rate=2, h=gamma_t, value=both_forms, independent=exact[:, None])
