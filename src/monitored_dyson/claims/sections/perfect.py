"""The exact solution for perfect measurements, and the two averages: Eqs. (48)-(65).
Here t and TIME are Γt, γ = Γ/n and T = 4γt. The exponents w give ρ the spectrum exp(w)/Σexp(w).
A value that "is shown" is in results/tables/claims.md. An error falls as h^rate for small h."""

from functools import partial, reduce
from itertools import combinations

import numpy as np
from scipy.linalg import expm
from scipy.special import softmax

from monitored_dyson.claims.calculus import (
    born_potential,
    derivative,
    effective_potential,
    fokker_planck,
    gaps_of,
    gradient,
    law,
    observables,
    spectrum_process,
)
from monitored_dyson.claims.claim import (
    QUADRATURE,
    STENCIL,
    Comparison,
    Erratum,
    claim,
    equal,
    limit,
    sampled,
    together,
)
from monitored_dyson.claims.quadrature import (
    born_mean,
    integral,
    ordered_grid,
    power_sum_mean,
    shannon,
    trace_mean,
    unbiased_log_weight,
)
from monitored_dyson.dynamics.model import DEFAULT_BIAS
from monitored_dyson.ensemble.estimates import mean_of
from monitored_dyson.simulation import simulate
from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.entropy_and_purity import entropy
from monitored_dyson.theory.joint import joint_density, propagator
from monitored_dyson.theory.qubit import qubit_law

N, TIME = 3, 0.3
T = 4 * TIME / N
W, START = np.array([-1.0, 0.4, 1.5]), np.array([-0.5, 0.1, 0.6])  # two arbitrary sets of w
DETERMINANTS = (
    "`theory.entropy` at n = 3 and Γt = 0.3. This exact determinant formula is ours, not the "
    "paper's. It rests on the same law P₀, but uses no replicas and no quadrature of the joint law"
)


@claim(48, route="Itô's formula on Eq. (8) at n = 3, applied to the logarithms of ρ's eigenvalues")
def langevin_equation() -> Comparison:
    """At x = 0 the gaps between the Lyapunov exponents w obey the Langevin equation (48). Their
    drifts and covariances are compared, in units of Γ. The lower gap's drift is shown."""
    drift_of_gaps = -np.diff(gradient(born_potential, W))
    noise_of_gaps = np.diff(np.eye(N))
    formula = 4 / N * law((drift_of_gaps, noise_of_gaps))  # per unit of Γt
    by_ito = law(spectrum_process(softmax(W), 0, lambda y: np.diff(np.log(y))))
    return equal(formula, by_ito, STENCIL)


@claim(50, 51, route="the right side of Eq. (49), by finite differences at n = 3, times exp(V)")
def imaginary_time_form() -> Comparison:
    """Writing P = Ψ exp(-V) turns the Fokker-Planck equation (49) into Eq. (50), ∂Ψ/∂t = -2γℋΨ,
    with the ℋ of Eq. (51). The value is -ℋΨ/2, which is ∂Ψ/∂(4γt), for a trial function Ψ."""

    def psi(w: Array) -> Array:
        return np.cos(w @ [0.3, -0.5, 0.2])  # any smooth function will do

    H_psi = effective_potential(born_potential, W).sum() * psi(W) - gradient(psi, W, 2).sum()
    change_of_P = fokker_planck(lambda w: np.exp(-born_potential(w)) * psi(w), born_potential, W)
    return equal(-H_psi / 2, change_of_P * np.exp(born_potential(W)), STENCIL)


def _energy_of_eq52(n: int) -> float:
    return (n**3 + 11 * n) / 12


@claim(52, route="finite differences of V, Eq. (27), at n = 2 (shown), 3 and 4")
def constant_potential() -> Comparison:
    """The potential (∂_αV)² - ∂_α²V in the Hamiltonian (51), summed over α, is the constant (n³ +
    11n)/12. The paper leaves the sum over α implicit in Eq. (52)."""
    points = [W[:2], W, START, np.append(W, 2.1)]
    sums = [effective_potential(born_potential, w).sum() for w in points]
    return equal([_energy_of_eq52(len(w)) for w in points], sums, STENCIL)


def _free_propagator(w: Array, start: Array, s: float) -> Array:
    return np.exp(-((w - start) ** 2) / (4 * s)) / np.sqrt(4 * np.pi * s)  # G₀, below Eq. (54)


def _eq54_propagator(w: Array, start: Array, t: float) -> Array:
    """The propagator of Eq. (54), for ascending exponents."""
    n = len(start)
    s = 2 * t / n  # 2γt
    ratio_of_traces = np.exp(w).sum(axis=-1) / np.exp(start).sum()
    ratio_of_sinhs = np.prod(np.sinh(gaps_of(w) / 2) / np.sinh(gaps_of(start) / 2), axis=-1)
    G = _free_propagator(w[..., None], start, s)
    return np.exp(-_energy_of_eq52(n) * s) * ratio_of_traces * ratio_of_sinhs * np.linalg.det(G)


@claim(53, route="the propagator's closed form, Eq. (54), at three points, with n = 2 and Γt = 0.3")
def propagator_from_the_hamiltonian() -> Comparison:
    """Eq. (53) gives the propagator P of the exponents. The value is P at one point, with the
    Hamiltonian (51) exponentiated on a grid for the gap, and exactly for the centre of mass."""
    s = TIME  # which is 2γt at n = 2
    # H is -2∂² + U in the gap w₂ - w₁, and -∂²/2 in the centre of mass.
    step, count = 0.25, 60
    j = np.arange(1, count + 1)
    gaps, momenta = step * j, np.pi * j / (step * (count + 1))
    sines = np.sqrt(2 / (count + 1)) * np.sin(np.outer(gaps, momenta))  # a basis that is 0 at gap 0
    U = [effective_potential(born_potential, np.array([-gap, gap]) / 2).sum() for gap in gaps]
    H = sines * 2 * momenta**2 @ sines.T + np.diag(U)

    first, last = 2, [1, 5, 10]  # positions in `gaps`, of the start and of three ends
    start = np.array([0, gaps[first]])
    ends = np.array([[0, gap] for gap in gaps[last]]) - 0.4  # an arbitrary shift of the centre
    of_the_gap = expm(-s * H)[last, first] / step
    of_the_centre = _free_propagator(ends.mean(axis=1), start.mean(), s / 2)
    similarity = np.exp([born_potential(start) - born_potential(w) for w in ends])  # P = Ψ exp(-V)
    return equal(similarity * of_the_gap * of_the_centre, propagator(ends, start, TIME), STENCIL)


@claim(49, 54, route="the right side of Eq. (49), which gives ∂P/∂(Γt), at n = 3 and Γt = 0.3")
def propagator_solves_it() -> Comparison:
    """The propagator P in the determinant form (54) solves the Fokker-Planck equation (49). The
    value is ∂P/∂(Γt), by finite differences of Eq. (54) in time."""
    P = partial(_eq54_propagator, start=START, t=TIME)
    change_in_time = derivative(partial(_eq54_propagator, W, START), TIME)
    value, independent = together(
        motion=(change_in_time, 4 / N * fokker_planck(P, born_potential, W)),
        library=(P(W), propagator(W, START, TIME)),
    )
    return equal(value, independent, STENCIL)


def _second_moments_by_replicas(rho: Array) -> Array:
    """⟨tr ρ̃²⟩₀ and ⟨(tr ρ̃)²⟩₀ from the start ρ, where ρ̃ keeps a mean trace of 1."""
    n = len(rho)

    def on_index(i: int, A: Array) -> Array:
        """A acting on one of the four indices of ρ̃ ⊗ ρ̃. The odd ones are columns."""
        factor = A.T if i % 2 else A
        return reduce(np.kron, [factor if i == j else np.eye(n) for j in range(4)])

    # dρ̃ = {∘dO, ρ̃} - 2ρ̃ dt acts on both indices of both replicas.
    noises = np.array([sum(on_index(i, A) for i in range(4)) for A in observables(n)])
    generator = np.sum(noises @ noises, axis=0) / 2 - 4 * np.eye(n**4)  # -2 for each replica
    evolved = expm(TIME * generator) @ np.outer(rho, rho).ravel()
    both = evolved.reshape(n, n, n, n).real
    return np.array([np.einsum("abba", both), np.einsum("aabb", both)])  # tr ρ̃², (tr ρ̃)²


@claim(54, route="the exact mean of ρ̃ ⊗ ρ̃ under the linear form of Eq. (8), at n = 2 and Γt = 0.3")
def propagator_from_any_start() -> Comparison:
    """From ρ = diag(0.2, 0.8), the propagator (54) integrates to 1 over ordered w. With its Born
    weight divided out, it gives ⟨tr ρ̃²⟩₀ (shown) and ⟨(tr ρ̃)²⟩₀, where the unnormalised state ρ̃
    is scaled to a mean trace of 1."""
    initial = np.array([0.2, 0.8])
    w, weights = ordered_grid(-9, 9, 80)
    P = _eq54_propagator(w, np.log(initial), TIME) * weights
    y = np.exp(w - 2 * TIME)  # the eigenvalues of ρ̃
    trace = y.sum(axis=1)  # Born's weight, which P already has once
    trace_of_square, square_of_trace = _second_moments_by_replicas(np.diag(initial))
    value, independent = together(
        trace_of_square=(P @ ((y**2).sum(axis=1) / trace), trace_of_square),
        square_of_trace=(P @ trace, square_of_trace),
        mass=(P.sum(), 1),
    )
    return equal(value, independent, QUADRATURE)


@claim(55, route="Eq. (54) from starting points a distance ε apart, at n = 3 and Γt = 0.3")
def law_from_the_mixed_state() -> Comparison:
    """From the start ρ = I/n, the law of the exponents is P₀ times Σ exp(w), normalised (shown at
    one w). The propagator tends to it as its starting points merge, with an error of order ε²."""
    spread = np.array([2e-2, 1e-2])
    merging = [propagator(W, h * np.array([-1, 0, 1]), TIME) for h in spread]
    return limit(rate=2, h=spread, value=joint_density(W, TIME), independent=merging)


def _eq55_for_a_qubit(w: Array) -> Array:
    return np.exp(unbiased_log_weight(w, T=2 * TIME))  # P₀ without its constant; T = 2Γt at n = 2


@claim(55, route="Eq. (55) normalised by quadrature, at n = 2 and Γt = 0.3")
def unbiased_law() -> Comparison:
    """The unbiased law P₀ is normalised over ordered exponents by a constant Z⁰, which the paper
    leaves implicit. The value is P₀ at w = (-1, 0.4), with our Z⁰ from `theory.joint_density`."""
    grid, weights = ordered_grid(-8, 8, 80)
    Z = _eq55_for_a_qubit(grid) @ weights
    w = W[:2]
    return equal(joint_density(w, TIME, average="unbiased"), _eq55_for_a_qubit(w) / Z, QUADRATURE)


@claim(56, route="the exact mean of ρ̃ ⊗ ρ̃ under the linear form of Eq. (8), at n = 3 and Γt = 0.3")
def spectrum_of_unnormalised_state() -> Comparison:
    """The unnormalised state ρ̃ has the eigenvalues exp(w), up to a common factor. With the factor
    exp(-2Γt)/n, which makes the mean trace 1, Eq. (55) gives ⟨tr ρ̃²⟩₀ (shown) and ⟨(tr ρ̃)²⟩₀."""
    moments = np.array([power_sum_mean(T, 2), trace_mean(T, 2)])  # M(2) and Ω(2), from Eq. (55)
    normalisation = np.exp(-2 * TIME) / N
    return equal(moments * normalisation**2, _second_moments_by_replicas(np.eye(N) / N), QUADRATURE)


@claim(57, route="quadrature of Eq. (15) at Γt = 0.3, for ⟨ω⟩ (shown), ⟨ω²⟩ and ⟨ω³⟩")
def reweighting_of_the_qubit() -> Comparison:
    """At n = 2, weighting P₀ with Σ exp(w) gives the Born moments of ω = |w₁ - w₂|/2."""
    powers = np.arange(1, 4)
    w, weights = ordered_grid(-9, 9, 80)
    P0 = _eq55_for_a_qubit(w) * weights
    trace = np.exp(w).sum(axis=1)
    powers_of_omega = (np.diff(w) / 2) ** powers  # ω is half of the gap
    formula = (P0 * trace) @ powers_of_omega / (P0 @ trace)
    born = integral(lambda omega: omega ** powers[:, None] * qubit_law(TIME).pdf(omega), 0, 8)
    return equal(formula, born, QUADRATURE)


@claim(58, route=DETERMINANTS)
def renyi_reweighting() -> Comparison:
    """Weighting P₀ with tr ρ̃ gives the Born mean of the Rényi entropy, at k = ½ (shown) and 3."""

    def eq58(k: float) -> float:
        def logarithm(w: Array) -> Array:
            return np.log(np.exp(k * w).sum(axis=-1) / np.exp(w).sum(axis=-1) ** k)

        return trace_mean(T, 1, logarithm) / trace_mean(T, 1) / (1 - k)

    return equal([eq58(k) for k in (0.5, 3)], entropy(N, TIME, k=[0.5, 3]), QUADRATURE)


@claim(57, 58, route="a simulation that integrates Eq. (8) at n = 3, x = 0 and Γt = 0.3")
def born_reweighting(seed: int) -> Comparison:
    """Weighting P₀ with tr ρ̃ gives Born means: that of S₂ (shown) by Eq. (58), and that of ρ's top
    eigenvalue by Eq. (57). Both come from quadrature of Eq. (55)."""
    renyi = born_mean(T, lambda y: -np.log((y**2).sum(axis=-1)))
    top = born_mean(T, lambda y: y[:, -1])
    run = simulate(N, TIME, ntraj=50_000, seed=seed, method="matrix")
    simulated = mean_of([np.hstack([run.entropy(2), run.eigenvalues[..., -1]])])
    return sampled([renyi, top], simulated, allowance=DEFAULT_BIAS)


@claim(
    59,
    route=DETERMINANTS,
    erratum=Erratum(
        59,
        r"$\left[\frac{\tilde\rho}{\mathrm{tr}\tilde\rho}"
        r"\log\frac{\tilde\rho}{\mathrm{tr}\tilde\rho}\right]$",
        "The trace of this matrix",
        typographic=True,
    ),
)
def von_neumann_reweighting() -> Comparison:
    """With its missing trace restored, Eq. (59) gives the Born mean of S₁, by quadrature of P₀."""
    return equal(born_mean(T, shannon), entropy(N, TIME), QUADRATURE)


@claim(60, route=DETERMINANTS)
def entropy_from_exponents() -> Comparison:
    """The Born mean of S₁ is the difference of two averages under P₀, here taken by quadrature."""
    log_trace = trace_mean(T, 1, lambda w: np.log(np.exp(w).sum(axis=-1)))
    exponent = trace_mean(T, 1, lambda w: (softmax(w, axis=-1) * w).sum(axis=-1))
    return equal((log_trace - exponent) / trace_mean(T, 1), entropy(N, TIME), QUADRATURE)


@claim(
    63,
    156,
    route=DETERMINANTS,
    erratum=Erratum(
        "below Eq. (156)",
        "“the probability distribution in Equation (63)”",
        "Equation (55)",
        typographic=True,
    ),
)
def replica_derivative() -> Comparison:
    """The Born mean of S₁ is the slope at m = 1 of log[Ω(m)/M(m)] (shown), as in Eqs. (63) and
    (156), and of [Ω(m) - M(m)]/M(1), as in Eq. (63). Ω and M come from quadrature of Eq. (55)."""
    Omega, M = partial(trace_mean, T), partial(power_sum_mean, T)
    eq156 = derivative(lambda m: np.log(Omega(m) / M(m)), 1)
    eq63 = derivative(lambda m: Omega(m) - M(m), 1) / M(1)
    return equal([eq156, eq63], entropy(N, TIME), STENCIL)


POINTS = [np.cos(np.arange(1.0, n + 1) ** 2) for n in (2, 3, 4)]  # an arbitrary w for each n


@claim(
    64,
    route="the product of the differences itself, at n = 2 (shown), 3 and 4",
    erratum=Erratum(
        64,
        r"$\det(w_\alpha^{k-1})$",
        r"$(-1)^{n(n-1)/2}\det(w_\alpha^{k-1})$. The normalisation absorbs the sign.",
        at=r"The product of differences at $n=2$ and $\vec w=(\cos1,\cos4)$",
        harmless=True,
    ),
)
def vandermonde() -> Comparison:
    """Once corrected by a sign, the Vandermonde determinant is the product of w_α - w_β, α < β."""
    corrected, printed, products = [], [], []
    for w in POINTS:
        n = len(w)
        determinant = np.linalg.det(np.vander(w, increasing=True))
        printed.append(determinant)
        corrected.append((-1) ** (n * (n - 1) // 2) * determinant)
        products.append(np.prod([a - b for a, b in combinations(w, 2)]))
    return equal(corrected, products, printed=printed)


@claim(65, route="the product of the hyperbolic sines itself, at n = 2 (shown), 3 and 4")
def hyperbolic_vandermonde() -> Comparison:
    """The determinant of exp(δ_k w_α) is the product of 2 sinh[(w_α - w_β)/2] over α < β."""
    determinants, products = [], []
    for w in POINTS:
        n = len(w)
        delta = (n + 1) / 2 - np.arange(1, n + 1)
        determinants.append(np.linalg.det(np.exp(np.outer(delta, w))))
        products.append(np.prod([2 * np.sinh((a - b) / 2) for a, b in combinations(w, 2)]))
    return equal(determinants, products)
