"""The measurement, the master equation and the dynamics of the spectrum: Eqs. (1)-(27).

Here t is Γt, γ = Γ/n and T = 4γt. The eigenvalues of ρ are λ = y/Σy, and w = log y.
"""

from itertools import permutations

import numpy as np
from scipy.linalg import expm

from monitored_dyson.claims.calculus import (
    Process,
    born_potential,
    coth_matrix,
    differences,
    gradient,
    ito,
    law,
    master_equation,
    spectrum_process,
)
from monitored_dyson.claims.claim import (
    STENCIL,
    Comparison,
    Erratum,
    claim,
    equal,
    limit,
    sampled,
)
from monitored_dyson.ensemble.estimates import Estimate, combine, extrapolate, mean_of
from monitored_dyson.simulation import simulate
from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.entropy_and_purity import entropy

N, X = 3, 0.7  # the dimension n, and the ratio x of unread to read measurements
LAMBDA = np.array([0.1, 0.3, 0.6])
RHO = np.diag(LAMBDA)
OBSERVABLE = np.array([[0.4, 0.3j, -0.2], [-0.3j, -0.9, 0.5], [-0.2, 0.5, 0.1]])
# A state with small entries off the diagonal, which does not commute with the observable
COHERENT = RHO + (OBSERVABLE.conj() - np.diag(np.diag(OBSERVABLE))) / 10
ITO = "Itô's formula applied to Eq. (8)"


@claim(
    route="the requirement that the probabilities of the outcomes add up to 1",
    erratum=Erratum(
        "above Eq. (8)",
        r"$K_a=(1-a\sqrt{\Gamma\Delta t}\hat O+\gamma\Delta t\hat O^2/2)/\sqrt2$",
        r"The last term is $-\Gamma\Delta t\hat O^2/2$.",
    ),
)
def kraus_operators() -> Comparison:
    """Once corrected, the Kraus operators above Eq. (8) preserve the trace, up to order Δt².
    Value: the sum of K†K over the two outcomes, for Ô = 1, at ΓΔt = 0.002 and 0.001 (shown)."""
    dt = np.array([2e-3, 1e-3])
    gamma = 1 / N  # in units of Γ

    def total_probability(last_term: Array) -> Array:
        K = np.array([(1 - a * np.sqrt(dt) + last_term) / np.sqrt(2) for a in (1, -1)])
        return (K**2).sum(axis=0)  # Σ K_a† K_a over the outcomes a = ±1, at Ô = 1

    corrected = total_probability(-dt / 2)
    printed = total_probability(gamma * dt / 2)
    return limit(rate=2, h=dt, value=corrected, independent=1, printed=printed)


@claim(8, route="the exact step with both ancillas, at ΓΔt = 0.002 and 0.001 (shown)")
def master_equation_from_ancilla() -> Comparison:
    """One ancilla of strength ΓΔt is read, and one of strength xΓΔt is not. That step follows
    Eq. (8), with an error of order Δt.
    Value: the drift of ρ₁₁ by Eq. (8) at x = 0.7, for 3 × 3 matrices ρ and Ô that do not commute.
    The source lists their entries.
    Also tested: the drift and the noise of every entry of ρ."""

    def measured(rho: Array, strength: float, a: int) -> Array:
        U = expm(1j * (np.sqrt(strength) * OBSERVABLE + a * np.pi / 4 * np.eye(N)))
        K = (U + U.conj().T) / 2  # cos(√strength Ô + aπ/4), for a = ±1
        return K @ rho @ K  # its trace is the probability of the outcome a

    def real_entries(*hermitian: Array) -> Array:
        return np.ravel([A.real + A.imag for A in hermitian])  # loses nothing of a Hermitian A

    def drift_and_noise(dt: float) -> Array:
        def after(outcome: int) -> Array:
            read = measured(COHERENT, dt, outcome)
            return measured(read, X * dt, -1) + measured(read, X * dt, 1)  # the unread ancilla

        up, down = after(-1), after(1)
        mean_change = up + down - COHERENT
        spread = (up / np.trace(up) - down / np.trace(down)) / 2
        return real_entries(mean_change / dt, spread / np.sqrt(dt))

    drift, (noise,) = master_equation(COHERENT, X, [OBSERVABLE])
    dt = np.array([2e-3, 1e-3])
    from_the_ancilla = [drift_and_noise(each) for each in dt]
    return limit(rate=1, h=dt, value=real_entries(drift, noise), independent=from_the_ancilla)


@claim(8, route="a simulation of the dynamics, ancilla by ancilla, extrapolated to Δt = 0")
def protocol_converges(seed: int) -> Comparison:
    """Weak measurements of GUE observables, some of them unread, tend to Eq. (8) as Δt → 0.
    Value: ⟨S₁⟩ at n = 2, x = 1 and Γt = 0.3. It comes from solving Eq. (13), which is the qubit's
    form of Eq. (8), with the corrected Eq. (12)."""
    steps = [0.05, 0.025, 0.0125]
    runs = [
        simulate(2, 0.3, x=1, ntraj=40_000, seed=seed + i, method="protocol", dt=dt)
        for i, dt in enumerate(steps)
    ]
    estimate, truncation = extrapolate(steps, [mean_of([run.entropy()]) for run in runs])
    return sampled(entropy(2, 0.3, x=1), estimate, allowance=truncation)


@claim(route="the difference between simulations of the dynamics with J = 0 and with J = 3√Γ")
def hamiltonian_is_irrelevant(seed: int) -> Comparison:
    """The random Hamiltonian of Eq. (6) does not shift the mean of any eigenvalue of ρ.
    Value: the shift of the smallest eigenvalue's mean, at n = 3, x = 0.5 and Γt = 1."""

    def mean_eigenvalues(J: int) -> Estimate:
        # Both runs have the same bias from the time step, so a coarse step will do.
        options: dict = {"x": 0.5, "ntraj": 8000, "method": "protocol", "dt": 0.05}
        run = simulate(N, 1, seed=seed + J, hamiltonian=J, **options)
        return mean_of([run.eigenvalues])

    difference = combine([1, -1], [mean_eigenvalues(J=0), mean_eigenvalues(J=3)])
    return sampled(0, difference)


@claim(route="the superoperator summed over a basis of Hermitian observables")
def averaged_dephasing() -> Comparison:
    """Averaged over the GUE, the dephasing superoperator of Eq. (8) turns ρ into I/n - ρ.
    Value: the first diagonal entry of I/n - ρ, at n = 3 and ρ₁₁ = 0.1."""
    drift, _ = master_equation(COHERENT, x=0)
    return equal(np.eye(N) / N - COHERENT, drift)


@claim(19, route="exact diagonalisation of ρ + dρ")
def second_order_perturbation() -> Comparison:
    """Perturbation theory gives the eigenvalues of ρ + dρ, with an error of order (dρ)³.
    Value: λ₁ + dλ₁ by Eq. (19), at ρ = diag(0.1, 0.3, 0.6). The first row of the Hermitian dρ is
    ε(0.4, 0.3i, -0.2), with ε = 0.002 and 0.001 (shown)."""
    sizes = np.array([2e-3, 1e-3])
    first_order = np.diag(OBSERVABLE).real
    second_order = (np.abs(OBSERVABLE) ** 2 / differences(LAMBDA)).sum(axis=1)
    series = [LAMBDA + size * first_order + size**2 * second_order for size in sizes]
    exact = [np.linalg.eigvalsh(RHO + size * OBSERVABLE) for size in sizes]
    return limit(rate=3, h=sizes, value=series, independent=exact)


def _eigenvalue_noise() -> Array:
    """The noise of the eigenvalues in Eqs. (20) to (22), with a row for each Brownian motion."""
    return 2 / np.sqrt(N) * (np.diag(LAMBDA) - np.outer(LAMBDA, LAMBDA))  # 2/√n is √(4γ)


@claim(20, route=ITO)
def diagonal_elements() -> Comparison:
    """The diagonal elements of ρ relax to 1/n at the rate Γ(1 + x), with the noise of Eq. (20).
    Value: the drift of ρ₁₁ by Eq. (20), at ρ = diag(0.1, 0.3, 0.6), x = 0.7 and Γ = 1.
    Also tested: the other drifts, and the covariance of the noise."""
    drift = -(1 + X) * (LAMBDA - 1 / N)
    by_ito = ito(lambda rho: np.diag(rho).real, RHO, master_equation(RHO, X))
    return equal(law((drift, _eigenvalue_noise())), law(by_ito), STENCIL)


@claim(21, route=ITO)
def eigenvalue_equation() -> Comparison:
    """The eigenvalues of ρ obey a closed stochastic equation.
    Value: the drift of λ₁ by Eq. (21), at λ = (0.1, 0.3, 0.6), x = 0.7 and Γ = 1.
    Also tested: the other drifts, and the covariance of the noise."""
    pairs = ((LAMBDA[:, None] + LAMBDA) ** 2 / differences(LAMBDA)).sum(axis=1)
    drift = (pairs - (1 + X) * (N * LAMBDA - 1)) / N
    return equal(law((drift, _eigenvalue_noise())), law(spectrum_process(LAMBDA, X)), STENCIL)


@claim(
    22,
    route=ITO,
    erratum=Erratum(
        "above Eq. (22)",
        "“manipulate Equation (22)”",
        "Equation (21)",
        typographic=True,
    ),
)
def simplified_eigenvalue_equation() -> Comparison:
    """The drift of each eigenvalue of ρ is a sum over the others, of repulsion and dephasing.
    Value: the drift of λ₁ by Eq. (22), at λ = (0.1, 0.3, 0.6), x = 0.7 and Γ = 1.
    Also tested: the other drifts, and the covariance of the noise."""
    repulsion = 4 * np.outer(LAMBDA, LAMBDA) / differences(LAMBDA)
    dephasing = X * (LAMBDA - LAMBDA[:, None])
    drift = (repulsion + dephasing).sum(axis=1) / N
    return equal(law((drift, _eigenvalue_noise())), law(spectrum_process(LAMBDA, X)), STENCIL)


Y = 2.5 * LAMBDA  # the unconstrained variables, whose sum is not 1


def _process_of_y(y: Array, g: float) -> Process:
    """The drift and the noise of y in Eqs. (23) and (24), per unit of T, for any constant g."""
    repulsion = (np.outer(y, y) / differences(y)).sum(axis=1)
    F = X / 4 * y.sum() + y**2 / y.sum() + repulsion + g * y
    return F, np.diag(y)


@claim(24, route=ITO)
def unconstrained_variables() -> Comparison:
    """If y follows Eq. (23) with the force F, then λ = y/Σy moves as the eigenvalues of ρ do.
    Value: the drift of y₁/Σy with g = 0, at y = (0.25, 0.75, 1.5), x = 0.7 and Γ = 1.
    Also tested: the other drifts and the covariance of the noise, with g = 0 and with g = 1.7."""

    def law_of_ratios(g: float) -> Array:
        process = ito(lambda y: y / y.sum(), Y, _process_of_y(Y, g))
        return 4 / N * law(process)  # per unit of Γt, since T = 4Γt/n

    formula = [law_of_ratios(g=0), law_of_ratios(g=1.7)]
    return equal(formula, law(spectrum_process(LAMBDA, X)), STENCIL)


@claim(
    25,
    route="Itô's formula for log y, applied to Eq. (23)",
    erratum=Erratum(
        "below Eq. (25)",
        r"$\tilde F_\alpha(\vec w)=e^{-w_\alpha}F_\alpha(e^w)$",
        r"$\tilde F_\alpha=e^{-w_\alpha}F_\alpha-1/2$, with Itô's term, and then $g=n/2$.",
        harmless=True,
    ),
)
def logarithmic_variables() -> Comparison:
    """The variables w = log y obey Eq. (25) for any g, once the force F̃ below it is corrected.
    Value: the corrected force F̃₁, at y = (0.25, 0.75, 1.5), x = 0.7 and g = 1."""
    F, noise = _process_of_y(Y, g=(N - 1) / 2)  # g as printed below Eq. (25)
    unit_noise = np.eye(N)
    printed = law((F / Y, unit_noise))
    corrected = law((F / Y - 1 / 2, unit_noise))
    by_ito = law(ito(np.log, Y, (F, noise)))
    return equal(corrected, by_ito, STENCIL, printed=printed)


@claim(26, 27, route="Itô's formula for w₁ by Eq. (23), with g as corrected below Eq. (25)")
def force_splits() -> Comparison:
    """The force F̃ is minus the gradient of the potential V, plus a term proportional to x.
    Value: the right side of Eq. (26) for α = 1, with V from Eq. (27), at x = 0.7 and
    exp(w) = (0.25, 0.75, 1.5). The ω in Eq. (27) stands for w.
    Also tested: the printed F̃ with the printed g, which gives the same force."""
    force = -gradient(born_potential, np.log(Y)) + X / 4 * Y.sum() / Y
    F, _ = _process_of_y(Y, g=(N - 1) / 2)  # g as printed
    with_itos_term, _ = ito(np.log, Y, _process_of_y(Y, g=N / 2))  # g as corrected
    return equal(force, [with_itos_term, F / Y], STENCIL)


POINTS = [np.sin(np.arange(1.0, n + 1) ** 2) for n in (3, 4, 5)]  # an arbitrary w for each n


@claim(
    112,
    route="the right side, n(n - 1)(n - 2)/3",
    erratum=Erratum(
        112,
        r"$\sum_{\gamma\neq\alpha,\beta}\coth\frac{w_\beta-w_\gamma}{2}$",
        r"$\sum_{\gamma\neq\alpha,\beta}\coth\frac{w_\alpha-w_\gamma}{2}$",
    ),
)
def triple_coth_identity() -> Comparison:
    """Once corrected, the triple sum of coth × coth does not depend on w.
    Value: the triple sum at n = 3, for w = (sin 1, sin 4, sin 9)."""
    corrected, printed, right_side = [], [], []
    for w in POINTS:
        n, coth = len(w), coth_matrix(w)
        triples = list(permutations(range(n), 3))  # of distinct α, β and γ
        corrected.append(sum(coth[a, b] * coth[a, c] for a, b, c in triples))
        printed.append(sum(coth[a, b] * coth[b, c] for a, b, c in triples))
        right_side.append(n * (n - 1) * (n - 2) / 3)
    return equal(corrected, right_side, printed=printed)


@claim(113, route="the double sum at w = (sin 1, sin 4, sin 9)")
def weighted_coth_identity() -> Comparison:
    """The double sum of coth, weighted with exp(w_α)/Σexp(w), is n - 1.
    Value: n - 1 at n = 3."""
    sums = [np.average(coth_matrix(w).sum(axis=1), weights=np.exp(w)) for w in POINTS]
    return equal([len(w) - 1 for w in POINTS], sums)
