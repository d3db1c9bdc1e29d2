"""The measurement, the master equation and the dynamics of the spectrum: Eqs. (1)-(27)."""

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
from monitored_dyson.claims.claim import STENCIL, Comparison, Erratum, claim, equal, limit, sampled
from monitored_dyson.ensemble.estimates import combine, extrapolate, mean_of
from monitored_dyson.simulation import simulate
from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.purification import entropy

N, X = 3, 0.7
LAMBDA = np.array([0.1, 0.3, 0.6])
RHO = np.diag(LAMBDA)
OBSERVABLE = np.array([[0.4, 0.3j, -0.2], [-0.3j, -0.9, 0.5], [-0.2, 0.5, 0.1]])
COHERENT = RHO + (OBSERVABLE.conj() - np.diag(np.diag(OBSERVABLE))) / 10
ITO = "Itô's formula on Eq. (8)"


@claim(
    route="completeness of the two operators, as Δt → 0",
    erratum=Erratum(
        "above Eq. (8)",
        r"$K_a=(1-a\sqrt{\Gamma\Delta t}\hat O+\gamma\Delta t\hat O^2/2)/\sqrt2$",
        r"The last term is $-\Gamma\Delta t\hat O^2/2$.",
        at=r"The sum $\sum_aK_a^\dagger K_a$ at $\hat O=1$, $\Gamma\Delta t=0.001$ and "
        r"$\gamma=\Gamma/3$",
    ),
)
def kraus_operators() -> Comparison:
    """The two Kraus operators preserve the trace up to Δt²."""
    dt = np.array([2e-3, 1e-3])

    def completeness(last: Array) -> Array:
        return ((1 - np.sqrt(dt) + last) ** 2 + (1 + np.sqrt(dt) + last) ** 2) / 2  # at O = 1

    return limit(2, dt, completeness(-dt / 2), 1, printed=completeness(dt / N / 2))


@claim(8, route="one step of the ancilla, as Δt → 0")
def master_equation_from_ancilla() -> Comparison:
    """An ancilla that is read, and one that is not, give every entry of this drift and noise."""

    def kraus(strength: float, a: int) -> Array:
        U = expm(1j * (np.sqrt(strength) * OBSERVABLE + a * np.pi / 4 * np.eye(N)))
        return (U + U.conj().T) / 2

    def entries(*hermitian: Array) -> Array:
        return np.ravel([A.real + A.imag for A in hermitian])

    def step(dt: float) -> Array:
        read = [kraus(dt, a) @ COHERENT @ kraus(dt, a) for a in (-1, 1)]
        up, down = (sum(kraus(X * dt, a) @ s @ kraus(X * dt, a) for a in (-1, 1)) for s in read)
        # The traces are Born's probabilities, so the mean state is the plain sum.
        spread = (up / np.trace(up) - down / np.trace(down)) / 2
        return entries((up + down - COHERENT) / dt, spread / np.sqrt(dt))

    drift, (noise,) = master_equation(COHERENT, X, [OBSERVABLE])
    dt = np.array([2e-3, 1e-3])
    return limit(1, dt, entries(drift, noise), [step(h) for h in dt])


@claim(8, route="the method `protocol`, extrapolated to Δt = 0")
def protocol_converges(seed: int) -> Comparison:
    """With random observables and unread outcomes, the literal protocol tends to Eq. (8)."""
    steps = [0.05, 0.025, 0.0125]
    runs = [
        simulate(2, 0.3, x=1, ntraj=40_000, seed=seed + i, method="protocol", dt=dt)
        for i, dt in enumerate(steps)
    ]
    estimate, truncation = extrapolate(steps, [mean_of([run.entropy()]) for run in runs])
    return sampled(entropy(2, 0.3, x=1), estimate, truncation)


@claim(route="the method `protocol` with J = 3 and J = 0")
def hamiltonian_is_irrelevant(seed: int) -> Comparison:
    """The random Hamiltonian changes no mean of an ordered eigenvalue."""
    common: dict = {"x": 0.5, "ntraj": 8000, "method": "protocol", "dt": 0.05}
    runs = [simulate(N, 1, **common, seed=seed + J, hamiltonian=J) for J in (0, 3)]
    return sampled(0, combine([1, -1], [mean_of([run.eigenvalues]) for run in runs]))


@claim(route="a sum over a basis of observables")
def averaged_dephasing() -> Comparison:
    """Averaged over the GUE, the dephasing term is I/n - ρ."""
    return equal(np.eye(N) / N - COHERENT, master_equation(COHERENT, 0)[0])


@claim(19, route="diagonalisation")
def second_order_perturbation() -> Comparison:
    """Second-order perturbation theory leaves a third-order error, which Itô's calculus drops."""
    size = np.array([[2e-3], [1e-3]])
    second = (np.abs(OBSERVABLE) ** 2 / differences(LAMBDA)).sum(axis=1)
    series = LAMBDA + size * np.diag(OBSERVABLE).real + size**2 * second
    return limit(3, size[:, 0], series, np.linalg.eigvalsh(RHO + size[..., None] * OBSERVABLE))


def _noise() -> Array:
    return 2 / np.sqrt(N) * (np.diag(LAMBDA) - np.outer(LAMBDA, LAMBDA))


@claim(20, route=ITO)
def diagonal_elements() -> Comparison:
    """The diagonal of ρ relaxes at rate 1 + x, with this noise."""
    independent = ito(lambda rho: np.diag(rho).real, RHO, master_equation(RHO, X))
    return equal(law((-(1 + X) * (LAMBDA - 1 / N), _noise())), law(independent), STENCIL)


@claim(21, route=ITO)
def eigenvalue_equation() -> Comparison:
    """The eigenvalues obey a closed stochastic equation."""
    pairs = ((LAMBDA[:, None] + LAMBDA) ** 2 / differences(LAMBDA)).sum(axis=1)
    drift = (pairs - (1 + X) * (N * LAMBDA - 1)) / N
    return equal(law((drift, _noise())), law(spectrum_process(LAMBDA, X)), STENCIL)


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
    """Its drift is a sum over pairs."""
    pairs = 4 * np.outer(LAMBDA, LAMBDA) / differences(LAMBDA) + X * (LAMBDA - LAMBDA[:, None])
    return equal(law((pairs.sum(axis=1) / N, _noise())), law(spectrum_process(LAMBDA, X)), STENCIL)


def _unconstrained(y: Array, g: float) -> Process:
    """Eqs. (23) and (24), per unit of T."""
    F = X / 4 * y.sum() + y**2 / y.sum() + (np.outer(y, y) / differences(y)).sum(axis=1) + g * y
    return F, np.diag(y)


@claim(24, route=ITO)
def unconstrained_variables() -> Comparison:
    """For any g, y/Σy moves as the eigenvalues do."""
    y = 2.5 * LAMBDA
    ratios = [4 / N * law(ito(lambda y: y / y.sum(), y, _unconstrained(y, g))) for g in (0, 1.7)]
    return equal(ratios, law(spectrum_process(LAMBDA, X)), STENCIL)


@claim(
    25,
    route="Itô's formula on Eq. (23)",
    erratum=Erratum(
        "below Eq. (25)",
        r"$\tilde F_\alpha(\vec w)=e^{-w_\alpha}F_\alpha(e^w)$",
        r"$\tilde F_\alpha=e^{-w_\alpha}F_\alpha-1/2$, with Itô's term, and then $g=n/2$. The term "
        r"shifts all $w_\alpha$ alike and changes no eigenvalue, so Eqs. (25) and (26) stand.",
        at=r"The force $\tilde F_1$ at $n=3$, $\vec y=(0.25,0.75,1.5)$, $x=0.7$ and $g=1$",
    ),
)
def logarithmic_variables() -> Comparison:
    """w = log y has unit noise, and its force has Itô's term -1/2."""
    y = 2.5 * LAMBDA
    process = _unconstrained(y, (N - 1) / 2)
    corrected, printed = (law((process[0] / y - term, np.eye(N))) for term in (1 / 2, 0))
    return equal(corrected, law(ito(np.log, y, process)), STENCIL, printed)


@claim(26, 27, route="Eq. (24), and Itô's formula on Eq. (23)")
def force_splits() -> Comparison:
    """The force is a gradient plus the dephasing term, with the printed F̃ and g or with both
    corrected. The argument of V, written ω, is w."""
    y = 2.5 * LAMBDA
    force = -gradient(born_potential, np.log(y)) + X / 4 * y.sum() / y
    as_printed = _unconstrained(y, (N - 1) / 2)[0] / y
    return equal(force, [as_printed, ito(np.log, y, _unconstrained(y, N / 2))[0]], STENCIL)


POINTS = [np.sin(np.arange(1.0, n + 1) ** 2) for n in (3, 4, 5)]


@claim(
    112,
    route="the sum at generic points, n = 3, 4, 5",
    erratum=Erratum(
        112,
        r"$\sum_{\gamma\neq\alpha,\beta}\coth\frac{w_\beta-w_\gamma}{2}$",
        r"$\sum_{\gamma\neq\alpha,\beta}\coth\frac{w_\alpha-w_\gamma}{2}$",
        at=r"The triple sum at $n=3$ and $\vec w=(\sin1,\sin4,\sin9)$",
    ),
)
def triple_coth_identity() -> Comparison:
    """The sum over distinct triples is n(n-1)(n-2)/3."""
    cs = [coth_matrix(w) for w in POINTS]
    corrected = [(c.sum(axis=1) ** 2).sum() - (c**2).sum() for c in cs]
    printed = [(c @ c).sum() - np.trace(c @ c) for c in cs]
    return equal(corrected, [n * (n - 1) * (n - 2) / 3 for n in map(len, POINTS)], printed=printed)


@claim(113, route="the sum at generic points, n = 3, 4, 5")
def weighted_coth_identity() -> Comparison:
    """Weighted with the eigenvalues, the sum over pairs is n - 1."""
    sums = [np.average(coth_matrix(w).sum(axis=1), weights=np.exp(w)) for w in POINTS]
    return equal([len(w) - 1 for w in POINTS], sums)
