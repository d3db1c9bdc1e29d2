"""Short times at large n: Eqs. (85)-(96) and (102)-(104).

Here w are the exponents, t is Γt, T = 4γt = 4t/n and τ = nT, so TAU / 4 is t. Z is a complex z.
"""

from functools import partial
from itertools import product

import numpy as np
from scipy.special import eval_genlaguerre, factorial, softmax

from monitored_dyson.claims.calculus import observables
from monitored_dyson.claims.claim import (
    EXACT_ENTROPY,
    QUADRATURE,
    Comparison,
    Erratum,
    asymptotic,
    claim,
    equal,
    limit,
    sampled,
    together_at_each_h,
)
from monitored_dyson.claims.quadrature import (
    density_mean,
    gauss,
    law_mean,
    ordered_lattice,
    unbiased_log_weight,
)
from monitored_dyson.ensemble.estimates import mean_of
from monitored_dyson.simulation import simulate
from monitored_dyson.support.arguments import Array
from monitored_dyson.theory import coulomb_gas as gas
from monitored_dyson.theory.asymptotes import coulomb_gas_entropy_limit
from monitored_dyson.theory.edge import top_exponent_law
from monitored_dyson.theory.entropy_and_purity import entropy
from monitored_dyson.theory.kernel import lyapunov_density, lyapunov_kernel
from monitored_dyson.theory.moments import moment, trace_moment

TAU, Z = 1.6, 1 + 1.5j  # not τ = 2, at which a factor τ/2 could go missing unseen
SIZES = np.array([20, 40])  # values of n
FINITE = "the mean of 1/(z - w) under the exact density (140), at n = 20 and 40 (shown)"


def _invariants(w: Array) -> Array:
    """The products of the power sums p_k = Σw^k whose total degree is 2 or 4."""
    p1, p2, p3, p4 = (np.sum(w**k, axis=-1) for k in (1, 2, 3, 4))
    return np.array([p2, p1**2, p4, p1 * p3, p2**2, p1**2 * p2, p1**4])


def _W_of_eq85(H: Array, D: Array, T: float) -> Array:
    return np.sqrt(T * len(D)) * H + T * D  # H is from the GUE, and D is diagonal


def _W_of_eq86(H: Array, D: Array, T: float) -> Array:
    n = len(D)
    s = 1 / (T * n)  # the inverse time 1/τ
    return T * n * (D / n + np.sqrt(s) * H)


@claim(85, 86, route="the mean of Σw² under Eq. (55), by quadrature")
def matrix_model() -> Comparison:
    """The unbiased exponents w are the eigenvalues of the random matrix W, in both of its forms.
    Value: ⟨Σw²⟩₀ for the W of Eq. (86), averaged exactly over the GUE, at n = 3 and γt = 0.175.
    Also tested: symmetric moments of degree 4, and all of these for the W of Eq. (85)."""
    n, T = 3, 0.7  # T is 4γt
    # The three-point Gauss-Hermite rule, exact up to degree 5, for each of the n² Gaussians in H.
    nodes, node_weights = np.sqrt(3) * np.array([-1, 0, 1]), np.array([1 / 6, 2 / 3, 1 / 6])
    choices = np.array(list(product(range(3), repeat=n * n)))  # a node for each Gaussian
    H = np.tensordot(nodes[choices], observables(n), 1)  # a GUE matrix for each choice
    weights = node_weights[choices].prod(axis=1)

    D = np.diag((n + 1) / 2 - np.arange(1, n + 1))  # equispaced, and centred on 0
    eq85 = _invariants(np.linalg.eigvalsh(_W_of_eq85(H, D, T))) @ weights
    eq86 = _invariants(np.linalg.eigvalsh(_W_of_eq86(H, D, T))) @ weights
    w = ordered_lattice(-9, 9, 0.5, n)
    exact = _invariants(w) @ softmax(unbiased_log_weight(w, T))
    return equal([eq86, eq85], exact, QUADRATURE)


@claim(85, route="the mean of Σw² over a sample of 20,000 matrices W")
def sampled_matrix_model(seed: int) -> Comparison:
    """Samples of the random matrix W have eigenvalues w that follow Eq. (55).
    Value: ⟨Σw²⟩₀ by quadrature of Eq. (55), at n = 3, x = 0 and Γt = 2.25."""
    n, T = 3, 3.0  # late enough that the diagonal outweighs the noise
    w = ordered_lattice(-16, 16, 0.5, n)
    sum_of_squares = (w**2).sum(axis=1) @ softmax(unbiased_log_weight(w, T))
    run = simulate(n, n * T / 4, ntraj=20_000, seed=seed, average="unbiased")
    exponents = np.asarray(run.exponents)[:, 0]
    return sampled(sum_of_squares, mean_of([(exponents**2).sum(axis=1)]))


@claim(88, route="-log(P₀)/n², with P₀ from Eq. (55) without its constant")
def energy_functional() -> Comparison:
    """The unbiased law is P₀ ∝ exp(-n²ℰ), if the energy ℰ leaves out the terms with w = w'.
    Value: ℰ by Eq. (88), at w = (-1, 0.4, 1.5, 2) and Γt = 0.7."""
    n, t = 4, 0.7
    w = np.array([[-1, 0.4, 1.5, 2], [-2, -0.3, 0.1, 0.9]])
    from_eq55 = -unbiased_log_weight(w, T=4 * t / n) / n**2
    return equal(gas.coulomb_gas_energy(w, t), from_eq55)


def _finite_resolvent(n: int) -> complex:
    """The mean of 1/(z - w) at z = Z, as a sum over an even grid of w."""
    w, step = np.linspace(-7, 7, 281, retstep=True)
    return step * np.sum(lyapunov_density(w, n, TAU / 4) / (Z - w))


@claim(91, route=FINITE)
def limiting_resolvent() -> Comparison:
    """At fixed τ, the mean resolvent g(z) solves Eq. (91), with an error of order 1/n².
    Value: the real part of the root g of Eq. (91), at z = 1 + 1.5i and τ = 1.6."""
    library_g = gas.coulomb_gas_resolvent(Z, TAU)
    finite_g = np.array([_finite_resolvent(n) for n in SIZES])
    finite_z = TAU * finite_g + TAU / 2 / np.tanh(TAU * finite_g / 2)  # the right side of Eq. (91)
    value, independent = together_at_each_h(root=(library_g, finite_g), equation=(Z, finite_z))
    return limit(rate=2, h=1 / SIZES, value=value, independent=independent)


@claim(
    92,
    93,
    route=FINITE,
    erratum=Erratum(92, r"$\log+(\dots)$", r"$\log(\dots)$", typographic=True),
)
def limiting_density() -> Comparison:
    """Eqs. (92) and (93) give the density f_τ(w) of the exponents, with an error of order 1/n².
    Value: the real part of the mean of 1/(z - w) under f_τ, at z = 1 + 1.5i and τ = 1.6."""
    value = law_mean(gas.coulomb_gas_law(TAU), lambda w: 1 / (Z - w))
    finite = [_finite_resolvent(n) for n in SIZES]
    return limit(rate=2, h=1 / SIZES, value=value, independent=finite)


@claim(92, 93, route="the position w = 0.9, which the right side should give back")
def position_from_density() -> Comparison:
    """Eqs. (92) and (93) give the position w at which the density has a given height f.
    Value: the right side of Eq. (92) at τ = 1.6. For f we take the density at w = 0.9, which is Im
    g(w - i0)/π with g from Eq. (91)."""
    w = np.array([0.9, -0.4, 2.3])
    f = gas.coulomb_gas_resolvent(w - 1e-15j, TAU).imag / np.pi  # 1e-15j stands for i0
    angle = np.pi * TAU * f
    b = np.cos(angle) + np.sin(angle) / (2 * np.pi * f)
    bracket = np.log(b + np.sqrt(b**2 - 1)) + angle / np.sin(angle) * np.sqrt(b**2 - 1)
    return equal(np.sign(w) * bracket, w)


@claim(88, 92, route="the repulsion by the density f_τ at that point, a principal-value integral")
def force_balance() -> Comparison:
    """The density f_τ of Eq. (92) makes the energy (88) stationary, so the forces balance.
    Value: the force w/τ of the harmonic trap, at τ = 1.6 and w = 0.97 w_e."""
    law = gas.coulomb_gas_law(TAU)
    _, edge = law.support()
    node_count = 400
    # Any whole numbers put w midway between two of law_mean's nodes, giving the principal value.
    w = edge * np.cos(np.pi * np.array([30, 100, 170]) / node_count)

    def pair_force(other: Array) -> Array:
        distance = w[:, None] - other
        return 0.5 / np.tanh(distance / 2) + 1 / distance  # the slope of log[d sinh(d/2)]

    return equal(w / TAU, law_mean(law, pair_force, node_count), QUADRATURE)


@claim(route="the closed form of w_e below Eq. (93)")
def edge_at_early_times() -> Comparison:
    """At small τ the density's edge is w_e ≈ 2√τ + τ^(3/2)/12, with an error of order τ^(5/2).
    Value: that series at τ = 0.02 and 0.01 (shown)."""
    tau = np.array([0.02, 0.01])
    series = 2 * tau**0.5 + tau**1.5 / 12
    return asymptotic(rate=5 / 2, h=tau, value=series, independent=gas.coulomb_gas_edge(tau))


@claim(route="the closed form of w_e below Eq. (93)")
def edge_at_late_times() -> Comparison:
    """At large τ the density's edge is w_e ≈ τ/2 + log(eτ) + 1/τ, with an error of order 1/τ².
    Value: that series at τ = 200 and 400 (shown)."""
    tau = np.array([200, 400])
    series = tau / 2 + np.log(np.e * tau) + 1 / tau
    return asymptotic(rate=2, h=1 / tau, value=series, independent=gas.coulomb_gas_edge(tau))


@claim(route="f_τ(w)/√(w_e - w) by Eq. (92), at w_e - w = 0.002 and 0.001 (shown)")
def square_root_edge() -> Comparison:
    """The density vanishes at its edge as B_τ √(w_e - w), with a relative error O(w_e - w).
    Value: the B_τ given below Eq. (93), at τ = 1.6."""
    edge = np.arccosh(1 + TAU / 2) + np.sqrt(TAU + TAU**2 / 4)
    B = np.sqrt(2) / (np.pi * TAU**0.75 * (4 + TAU) ** 0.25)
    distance = np.array([2e-3, 1e-3])
    density = gas.coulomb_gas_law(TAU).pdf(edge - distance)
    return limit(rate=1, h=distance, value=B, independent=density / np.sqrt(distance))


@claim(route="the Fredholm determinant of the kernel (139), at n = 40 and 80 (shown)")
def tracy_widom() -> Comparison:
    """The top exponent has the GUE Tracy-Widom law, as stated below Eq. (85), up to O(n^(-2/3)).
    Value: ¼, the chance that the top exponent lies below that law's lower quartile. We centre the
    law at w_e and take its width from B_τ, both given below Eq. (93), at τ = 1.6."""
    t, edge = TAU / 4, float(gas.coulomb_gas_edge(TAU))

    def chance_of_none_above_the_quartile(n: int) -> float:
        quartile = float(top_exponent_law(n, t).ppf(0.25))
        far_above = quartile + 5 * (edge - quartile)  # stands for infinity
        w, weights = gauss(quartile, far_above, 24)
        kernel = lyapunov_kernel(w[:, None], w, n, t)
        return np.linalg.det(np.eye(len(w)) - kernel * weights)  # the Fredholm determinant

    sizes = np.array([40, 80])
    exact = [chance_of_none_above_the_quartile(n) for n in sizes]
    return asymptotic(rate=2 / 3, h=1 / sizes, value=0.25, independent=exact)


@claim(
    route="the power of n in 1/(n f_n(0)), by Eq. (140), at n = 20 and 40 (shown)",
    erratum=Erratum(
        "below Eq. (88)",
        r"a separation $\propto t\gamma/n$",
        r"$\propto\Gamma t/n=\gamma t$, as in the text above Eq. (97)",
    ),
)
def level_spacing() -> Comparison:
    """At fixed Γt, the separation of the exponents below Eq. (88) falls as 1/n, and not as 1/n².
    Value: the power of n in the separation at Γt = 0.4, with an error of order 1/n."""
    n, t = np.array([20, 40, 80]), TAU / 4
    gamma_t = t / n

    def power_of_n(spacing: Array) -> Array:
        return np.diff(np.log2(spacing))  # because n doubles

    exact_spacing = np.array([1 / (size * lyapunov_density(0, size, t)) for size in n.tolist()])
    corrected, printed = power_of_n(gamma_t), power_of_n(gamma_t / n)
    exact = power_of_n(exact_spacing)
    return limit(rate=1, h=1 / SIZES, value=corrected, independent=exact, printed=printed)


@claim(
    route="the normalisation of a probability density",
    erratum=Erratum(
        "caption of Figure 2",
        r"$w_ew\cdot f_\tau(w)$",
        r"$w_e\cdot f_\tau(w)$",
        typographic=True,
    ),
)
def rescaled_density() -> Comparison:
    """Once the caption of Figure 2 is corrected, the curve of its panel (c) is a density of w/w_e.
    Value: the area under that curve, at τ = 1.6."""
    edge = gas.coulomb_gas_edge(TAU)
    f = gas.coulomb_gas_law(TAU).pdf

    def corrected_curve(u: Array) -> Array:
        return edge * f(edge * u)  # where u is w/w_e

    corrected = density_mean(corrected_curve, -1, 1, np.ones_like)
    printed = density_mean(corrected_curve, -1, 1, lambda u: edge * u)  # the extra factor w
    printed = printed.round(8) + 0.0  # removes round-off from a zero; + 0.0 turns -0.0 into 0.0
    return equal(corrected, 1, QUADRATURE, printed=printed)


@claim(
    94,
    route="M(m)/n by Eq. (83), at n = 20 and 40 (shown)",
    erratum=Erratum(94, r"$t=\tau/n$", r"$t=\tau/(4\gamma n)$ under the limit, as in Eq. (89)"),
)
def limiting_moments() -> Comparison:
    """Once corrected, Eq. (94) gives the limit μ(m) of M(m)/n, with an error of order 1/n².
    Value: the Laguerre form of μ(m), at m = 2, γ = 1 and nt = 0.4, where the true τ is 1.6."""
    m = np.array([2, 3, 0.5])

    def right_side(tau: float) -> Array:
        return np.exp(m * tau / 2) * eval_genlaguerre(m - 1, 1, -m * tau) / m

    finite = np.array([moment(m, n, TAU / 4) / n for n in SIZES])
    as_printed = right_side(TAU / 4)  # at γ = 1, the printed τ = nt is a quarter of 4γnt
    library, formula = gas.coulomb_gas_moment(m, TAU), right_side(TAU)
    corrected, independent, printed = together_at_each_h(
        library=(library, finite, as_printed), formula=(formula, finite, as_printed)
    )
    return limit(rate=2, h=1 / SIZES, value=corrected, independent=independent, printed=printed)


@claim(95, route="quadrature of the right side of Eq. (95), with the density (92)")
def moments_of_the_density() -> Comparison:
    """The moment μ(m) is the mean of exp(mw) under the limiting density f_τ.
    Value: μ(m) by the Laguerre form in Eq. (94), at m = ½ and τ = 1.6."""
    m = np.array([0.5, 1, 2])
    means = law_mean(gas.coulomb_gas_law(TAU), lambda w: np.exp(m[:, None] * w))
    return equal(gas.coulomb_gas_moment(m, TAU), means, QUADRATURE)


@claim(96, route="Ω(m)/n^m by the corrected Eq. (84), at n = 20 and 40 (shown)")
def trace_self_averages() -> Comparison:
    """The trace self-averages: Ω(m)/n^m is μ(1)^m = exp(mτ/2), with an error of order 1/n².
    Value: μ(1)^m at m = 3 and τ = 1.6."""
    m = 3
    finite = [trace_moment(m, n, TAU / 4) / n**m for n in SIZES]
    both_forms = [gas.coulomb_gas_moment(1, TAU) ** m, np.exp(TAU * m / 2)]
    return limit(rate=2, h=1 / SIZES, value=both_forms, independent=np.vstack(finite))


@claim(102, route=f"{EXACT_ENTROPY}, minus log n, at n = 24 and 48 (shown)")
def short_time_entropies() -> Comparison:
    """At fixed τ, Eq. (102) gives the mean entropies ⟨S_k⟩, with an error of order 1/n².
    Value: ⟨S₁⟩ - log n by the limit k → 1 of Eq. (102), at τ = 1.6.
    Also tested: k = 2, and the unbiased average as well as Born's."""
    k, sizes = [1, 2], np.array([24, 48])
    formula = gas.coulomb_gas_entropy(TAU, k)

    def at_finite_n(average: str) -> list[Array]:
        return [entropy(n, TAU / 4, k=k, average=average) - np.log(n) for n in sizes]

    born, unbiased = at_finite_n("born"), at_finite_n("unbiased")
    value, independent = together_at_each_h(born=(formula, born), unbiased=(formula, unbiased))
    return asymptotic(rate=2, h=1 / sizes, value=value, independent=independent)


@claim(102, route="the Laguerre form, as our `theory.coulomb_gas_entropy` evaluates it")
def forms_of_short_time_entropies() -> Comparison:
    """The two forms of Eq. (102), with μ(k) and with a Laguerre polynomial, are equal.
    Value: ⟨S_k⟩ - log n by the form with μ(k), at k = 3 and τ = 1.6."""
    k = np.array([3, 2, 0.5])
    mu = partial(gas.coulomb_gas_moment, tau=TAU)
    with_mu = np.log(mu(k) / mu(1) ** k) / (1 - k)
    with_laguerre = np.log(eval_genlaguerre(k - 1, 1, -k * TAU) / k) / (1 - k)
    return equal([with_mu, with_laguerre], gas.coulomb_gas_entropy(TAU, k))


def _entropy_limit(tau: Array, regime: str, orders: list[int]) -> tuple[Array, Array]:
    """The limiting form and Eq. (102), with a row for each τ and a column for each k."""
    formula = np.column_stack([coulomb_gas_entropy_limit(tau, regime, k) for k in orders])
    return formula, gas.coulomb_gas_entropy(tau[:, None], orders)


@claim(103, 104, route="the formula for every τ, Eq. (102)")
def entropies_at_small_tau() -> Comparison:
    """At small τ, ⟨S_k⟩ - log n is -kτ/2, with an error of order τ². Eq. (104) is the case k = 1.
    Value: ⟨S₂⟩ - log n by Eq. (103), at τ = 0.002 and 0.001 (shown)."""
    tau = np.array([2e-3, 1e-3])
    formula, exact = _entropy_limit(tau, "small", orders=[2, 1, 3])
    return asymptotic(rate=2, h=tau, value=formula, independent=exact)


@claim(103, 104, route="the formula for every τ, Eq. (102)")
def entropies_at_large_tau() -> Comparison:
    """At large τ, ⟨S_k⟩ is log(n/τ) plus a constant, with an error of order 1/τ.
    Value: ⟨S₁⟩ - log n by Eq. (104), at τ = 500 and 1000 (shown).
    Also tested: Eq. (103) for k = 2 and 3."""
    tau = np.array([500, 1000])
    formula, exact = _entropy_limit(tau, "large", orders=[1, 2, 3])
    return asymptotic(rate=1, h=1 / tau, value=formula, independent=exact)


@claim(route="that ratio with SciPy's polynomial, at k = 3 and τ = 500 and 1000 (shown)")
def laguerre_at_large_tau() -> Comparison:
    """At large τ, the Laguerre term L(-kτ)/k in Eq. (102) approaches k^(k-2) τ^(k-1)/(k - 1)!.
    Value: 1, the limit of the ratio of the two. The error is of order 1/τ."""
    k, tau = 3, np.array([500, 1000])
    leading = k ** (k - 2) * tau ** (k - 1) / factorial(k - 1)
    exact = eval_genlaguerre(k - 1, 1, -k * tau) / k
    return asymptotic(rate=1, h=1 / tau, value=1, independent=exact / leading)
