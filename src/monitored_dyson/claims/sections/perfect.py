"""The exact solution for perfect measurements, and the two averages: Eqs. (48)-(65).

Here t and TIME are Γt, γ = Γ/n and T = 4γt. The exponents w give ρ the spectrum exp(w)/Σexp(w).
"""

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
    EXACT_ENTROPY,
    QUADRATURE,
    STENCIL,
    Comparison,
    Erratum,
    claim,
    equal,
    limit,
    sampled,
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
REPLICAS = "the same mean with no use of exponents, by solving the linear equation for ⟨ρ̃ ⊗ ρ̃⟩₀"


@claim(48, route="Itô's formula for log(λ₂/λ₁), applied to Eq. (8)")
def langevin_equation() -> Comparison:
    """At x = 0, the exponents w obey the Langevin equation (48). Since ρ fixes w only up to a
    common shift, we test the gaps between them.
    Value: the drift of w₂ - w₁ by Eq. (48), at w = (-1, 0.4, 1.5) and Γ = 1.
    Also tested: the drift of the other gap, and the covariance of the noise."""
    drift_of_gaps = -np.diff(gradient(born_potential, W))
    noise_of_gaps = np.diff(np.eye(N))
    formula = 4 / N * law((drift_of_gaps, noise_of_gaps))  # per unit of Γt
    by_ito = law(spectrum_process(softmax(W), 0, lambda y: np.diff(np.log(y))))
    return equal(formula, by_ito, STENCIL)


@claim(50, 51, route="the right side of Eq. (49) for that P, by finite differences, times exp(V)")
def imaginary_time_form() -> Comparison:
    """Writing P = Ψ exp(-V) turns Eq. (49) into the Schrödinger equation (50), with the ℋ of (51).
    Value: ∂Ψ/∂(4γt) = -ℋΨ/2, for the trial Ψ = cos(0.3w₁ - 0.5w₂ + 0.2w₃) at w = (-1, 0.4, 1.5)."""

    def psi(w: Array) -> Array:
        return np.cos(w @ [0.3, -0.5, 0.2])  # any smooth function will do

    H_psi = effective_potential(born_potential, W).sum() * psi(W) - gradient(psi, W, 2).sum()
    change_of_P = fokker_planck(lambda w: np.exp(-born_potential(w)) * psi(w), born_potential, W)
    return equal(-H_psi / 2, change_of_P * np.exp(born_potential(W)), STENCIL)


def _energy_of_eq52(n: int) -> float:
    return (n**3 + 11 * n) / 12


@claim(52, route="the sum at w = (-1, 0.4, 1.5), by finite differences of the V of Eq. (27)")
def constant_potential() -> Comparison:
    """The potential (∂_αV)² - ∂_α²V in the Hamiltonian (51), summed over α, is a constant.
    Value: that constant, (n³ + 11n)/12, at n = 3."""
    points = [W, START, W[:2], np.append(W, 2.1)]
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


@claim(53, route="the propagator's closed form, Eq. (54)")
def propagator_from_the_hamiltonian() -> Comparison:
    """The propagator P is a matrix element of exp(-2γℋt), times √(P_stat(w)/P_stat(w⁰)).
    Value: P by Eq. (53) from w = (0, 0.75) to (-0.4, 0.1), at Γt = 0.3. The Hamiltonian (51) is
    exponentiated numerically."""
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


@claim(49, 54, route="the right side of Eq. (49)")
def propagator_solves_it() -> Comparison:
    """The propagator P in the determinant form (54) solves the Fokker-Planck equation (49).
    Value: ∂P/∂t by finite differences of Eq. (54), at Γ = 1 and t = 0.3. It is taken from
    w = (-0.5, 0.1, 0.6) to (-1, 0.4, 1.5)."""
    P = partial(_eq54_propagator, start=START, t=TIME)
    change_in_time = derivative(partial(_eq54_propagator, W, START), TIME)
    right_side = 4 / N * fokker_planck(P, born_potential, W)
    return equal([change_in_time, P(W)], [right_side, propagator(W, START, TIME)], STENCIL)


def _second_moments_by_replicas(rho: Array) -> Array:
    """⟨tr ρ̃²⟩₀ and ⟨(tr ρ̃)²⟩₀ from the start ρ, where ρ̃ keeps a mean trace of 1."""
    n = len(rho)

    def on_index(i: int, A: Array) -> Array:
        """A acting on one of the four indices of ρ̃ ⊗ ρ̃. The odd ones are columns."""
        factor = A.T if i % 2 else A
        return reduce(np.kron, [factor if i == j else np.eye(n) for j in range(4)])

    # dρ̃ = {dO, ρ̃} - 2ρ̃ dt in Stratonovich's sense, so the mean gains half of each noise squared.
    noises = np.array([sum(on_index(i, A) for i in range(4)) for A in observables(n)])
    generator = np.sum(noises @ noises, axis=0) / 2 - 4 * np.eye(n**4)  # -2 for each replica
    evolved = expm(TIME * generator) @ np.outer(rho, rho).ravel()
    both = evolved.reshape(n, n, n, n).real
    return np.array([np.einsum("abba", both), np.einsum("aabb", both)])  # tr ρ̃², (tr ρ̃)²


@claim(54, route=REPLICAS)
def propagator_from_any_start() -> Comparison:
    """The propagator (54) is the law of the exponents from any start, with Born's weight.
    Value: ⟨tr ρ̃²⟩₀ by quadrature of Eq. (54) with that weight divided out, from ρ = diag(0.2, 0.8)
    to Γt = 0.3. The unnormalised state ρ̃ is scaled to a mean trace of 1.
    Also tested: ⟨(tr ρ̃)²⟩₀, and that the propagator integrates to 1 over ordered w."""
    initial = np.array([0.2, 0.8])
    w, weights = ordered_grid(-9, 9, 80)
    P = _eq54_propagator(w, np.log(initial), TIME) * weights
    y = np.exp(w - 2 * TIME)  # the eigenvalues of ρ̃, since ⟨Σ exp(w)⟩₀ grows as exp(2Γt)
    trace = y.sum(axis=1)  # Born's weight, which P already has once
    trace_of_square, square_of_trace = P @ ((y**2).sum(axis=1) / trace), P @ trace
    by_replicas = _second_moments_by_replicas(np.diag(initial))
    return equal([trace_of_square, square_of_trace, P.sum()], [*by_replicas, 1], QUADRATURE)


@claim(55, route="Eq. (54) from the start (-ε, 0, ε), at ε = 0.02 and 0.01 (shown)")
def law_from_the_mixed_state() -> Comparison:
    """From ρ = I/n, the law of the exponents is P₀ Σexp(w), normalised over ordered w. The
    propagator tends to it as its starting points merge, with an error of order ε² for the spacing
    ε.
    Value: that law at n = 3, w = (-1, 0.4, 1.5) and Γt = 0.3."""
    spread = np.array([2e-2, 1e-2])
    merging = [propagator(W, h * np.array([-1, 0, 1]), TIME) for h in spread]
    return limit(rate=2, h=spread, value=joint_density(W, TIME), independent=merging)


def _eq55_for_a_qubit(w: Array) -> Array:
    return np.exp(unbiased_log_weight(w, T=2 * TIME))  # P₀ without its constant; T = 2Γt at n = 2


@claim(55, route="Eq. (55) as printed, normalised over ordered exponents by quadrature")
def unbiased_law() -> Comparison:
    """Our `theory.joint_density` is the P₀ of Eq. (55), with a closed form for its constant Z⁰.
    Value: that function at w = (-1, 0.4) and Γt = 0.3."""
    grid, weights = ordered_grid(-8, 8, 80)
    Z = _eq55_for_a_qubit(grid) @ weights
    w = W[:2]
    return equal(joint_density(w, TIME, average="unbiased"), _eq55_for_a_qubit(w) / Z, QUADRATURE)


@claim(56, route=REPLICAS)
def spectrum_of_unnormalised_state() -> Comparison:
    """The unnormalised state ρ̃ has the eigenvalues exp(w), up to a common factor.
    Value: ⟨tr ρ̃²⟩₀ by quadrature of Eq. (55), at n = 3 and Γt = 0.3. We take the factor
    exp(-2Γt)/n, which makes the mean trace 1.
    Also tested: ⟨(tr ρ̃)²⟩₀."""
    moments = np.array([power_sum_mean(T, 2), trace_mean(T, 2)])  # M(2) and Ω(2), from Eq. (55)
    normalisation = np.exp(-2 * TIME) / N
    return equal(moments * normalisation**2, _second_moments_by_replicas(np.eye(N) / N), QUADRATURE)


@claim(57, route="the mean of ω under the qubit's Born density, Eq. (15), by quadrature")
def reweighting_of_the_qubit() -> Comparison:
    """A Born mean is an unbiased mean with the extra weight Σ exp(w).
    Value: the right side of Eq. (57) for F = ω = |w₁ - w₂|/2, at n = 2 and Γt = 0.3."""
    powers = np.arange(1, 4)
    w, weights = ordered_grid(-9, 9, 80)
    P0 = _eq55_for_a_qubit(w) * weights
    trace = np.exp(w).sum(axis=1)
    powers_of_omega = (np.diff(w) / 2) ** powers  # ω is half of the gap
    formula = (P0 * trace) @ powers_of_omega / (P0 @ trace)
    born = integral(lambda omega: omega ** powers[:, None] * qubit_law(TIME).pdf(omega), 0, 8)
    return equal(formula, born, QUADRATURE)


@claim(58, route=EXACT_ENTROPY)
def renyi_reweighting() -> Comparison:
    """The Born mean of a Rényi entropy is an unbiased mean with the extra weight tr ρ̃.
    Value: ⟨S_k⟩ by Eq. (58) and quadrature of Eq. (55), at k = ½, n = 3 and Γt = 0.3."""

    def eq58(k: float) -> float:
        def logarithm(w: Array) -> Array:
            return np.log(np.exp(k * w).sum(axis=-1) / np.exp(w).sum(axis=-1) ** k)

        return trace_mean(T, 1, logarithm) / trace_mean(T, 1) / (1 - k)

    return equal([eq58(k) for k in (0.5, 3)], entropy(N, TIME, k=[0.5, 3]), QUADRATURE)


@claim(57, 58, route="a simulation that integrates Eq. (8)")
def born_reweighting(seed: int) -> Comparison:
    """Unbiased means with the extra weight tr ρ̃ are the Born means of the dynamics.
    Value: ⟨S₂⟩ by Eq. (58) and quadrature of Eq. (55), at n = 3, x = 0 and Γt = 0.3.
    Also tested: the mean of the largest eigenvalue of ρ, by Eq. (57)."""
    renyi = born_mean(T, lambda y: -np.log((y**2).sum(axis=-1)))
    top = born_mean(T, lambda y: y[:, -1])
    run = simulate(N, TIME, ntraj=50_000, seed=seed, method="matrix")
    simulated = mean_of([np.hstack([run.entropy(2), run.eigenvalues[..., -1]])])
    return sampled([renyi, top], simulated, allowance=DEFAULT_BIAS)


@claim(
    59,
    route=EXACT_ENTROPY,
    erratum=Erratum(
        59,
        r"$\left[\frac{\tilde\rho}{\mathrm{tr}\tilde\rho}"
        r"\log\frac{\tilde\rho}{\mathrm{tr}\tilde\rho}\right]$",
        "The trace of this matrix",
        typographic=True,
    ),
)
def von_neumann_reweighting() -> Comparison:
    """With its missing trace restored, Eq. (59) gives the Born mean of S₁.
    Value: ⟨S₁⟩ by Eq. (59) and quadrature of Eq. (55), at n = 3 and Γt = 0.3."""
    return equal(born_mean(T, shannon), entropy(N, TIME), QUADRATURE)


@claim(60, route=EXACT_ENTROPY)
def entropy_from_exponents() -> Comparison:
    """The Born mean of S₁ is the difference of two unbiased averages over the exponents.
    Value: ⟨S₁⟩ by Eq. (60) and quadrature of Eq. (55), at n = 3 and Γt = 0.3."""
    # Both terms measure w from the top exponent, which cancels in their difference.
    log_trace = trace_mean(T, 1, lambda w: np.log(np.exp(w).sum(axis=-1)))
    exponent = trace_mean(T, 1, lambda w: (softmax(w, axis=-1) * w).sum(axis=-1))
    return equal((log_trace - exponent) / trace_mean(T, 1), entropy(N, TIME), QUADRATURE)


@claim(
    63,
    156,
    route=EXACT_ENTROPY,
    erratum=Erratum(
        "below Eq. (156)",
        "“the probability distribution in Equation (63)”",
        "Equation (55)",
        typographic=True,
    ),
)
def replica_derivative() -> Comparison:
    """The Born mean of S₁ is the slope of log[Ω(m)/M(m)] at m = 1.
    Value: that slope at n = 3 and Γt = 0.3, with Ω and M by quadrature of Eq. (55).
    Also tested: the other form in Eq. (63), which is the slope of [Ω(m) - M(m)]/M(1)."""
    Omega, M = partial(trace_mean, T), partial(power_sum_mean, T)
    eq156 = derivative(lambda m: np.log(Omega(m) / M(m)), 1)
    eq63 = derivative(lambda m: Omega(m) - M(m), 1) / M(1)
    return equal([eq156, eq63], entropy(N, TIME), STENCIL)


POINTS = [np.cos(np.arange(1.0, n + 1) ** 2) for n in (3, 2, 4)]  # an arbitrary w for each n


@claim(
    64,
    route="the product of the differences, multiplied out",
    erratum=Erratum(
        64,
        r"$\det(w_\alpha^{k-1})$",
        r"$(-1)^{n(n-1)/2}\det(w_\alpha^{k-1})$. The normalisation absorbs the sign.",
        harmless=True,
    ),
)
def vandermonde() -> Comparison:
    """Once corrected by a sign, the Vandermonde determinant is the product of w_α - w_β, α < β.
    Value: the determinant with that sign, at w = (cos 1, cos 4, cos 9)."""
    corrected, printed, products = [], [], []
    for w in POINTS:
        n = len(w)
        determinant = np.linalg.det(np.vander(w, increasing=True))
        printed.append(determinant)
        corrected.append((-1) ** (n * (n - 1) // 2) * determinant)
        products.append(np.prod([a - b for a, b in combinations(w, 2)]))
    return equal(corrected, products, printed=printed)


@claim(65, route="the product of the hyperbolic sines, multiplied out")
def hyperbolic_vandermonde() -> Comparison:
    """The determinant of exp(δ_k w_α) is the product of 2 sinh[(w_α - w_β)/2] over α < β.
    Value: the determinant at w = (cos 1, cos 4, cos 9)."""
    determinants, products = [], []
    for w in POINTS:
        n = len(w)
        delta = (n + 1) / 2 - np.arange(1, n + 1)
        determinants.append(np.linalg.det(np.exp(np.outer(delta, w))))
        products.append(np.prod([2 * np.sinh((a - b) / 2) for a, b in combinations(w, 2)]))
    return equal(determinants, products)
