"""The exact solution for perfect measurements, and the two averages: Eqs. (48)-(65)."""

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
from monitored_dyson.theory.joint import joint_density, propagator
from monitored_dyson.theory.purification import entropy
from monitored_dyson.theory.qubit import qubit_law

N, TIME = 3, 0.3
T = 4 * TIME / N
W, START = np.array([-1.0, 0.4, 1.5]), np.array([-0.5, 0.1, 0.6])
DETERMINANTS = "the exact entropy, from determinants"


@claim(48, route="Itô's formula on Eq. (8)")
def langevin_equation() -> Comparison:
    """At x = 0 the gaps between exponents follow a Langevin equation."""
    process = -np.diff(gradient(born_potential, W)), np.diff(np.eye(N))
    gaps = spectrum_process(softmax(W), 0, lambda y: np.diff(np.log(y)))
    return equal(4 / N * law(process), law(gaps), STENCIL)


@claim(50, 51, route="the Fokker-Planck operator on a test function")
def imaginary_time_form() -> Comparison:
    """Dividing by exp(-V) turns the Fokker-Planck operator into this Hamiltonian."""

    def psi(w: Array) -> Array:
        return np.cos(w @ [0.3, -0.5, 0.2])

    H_psi = effective_potential(born_potential, W).sum() * psi(W) - gradient(psi, W, 2).sum()
    change = fokker_planck(lambda w: np.exp(-born_potential(w)) * psi(w), born_potential, W)
    return equal(-H_psi / 2, change * np.exp(born_potential(W)), STENCIL)


def _energy(n: int) -> float:
    return (n**3 + 11 * n) / 12


@claim(52, route="derivatives of Eq. (27)")
def constant_potential() -> Comparison:
    """The potential of that Hamiltonian is the constant (n³ + 11n)/12. The repeated α is summed,
    as in Eqs. (9) and (10)."""
    points = [W[:2], W, START, np.append(W, 2.1)]
    sums = [effective_potential(born_potential, w).sum() for w in points]
    return equal([_energy(len(w)) for w in points], sums, STENCIL)


def _free(w: Array, start: Array, s: float) -> Array:
    """G₀, from below Eq. (54)."""
    return np.exp(-((w - start) ** 2) / (4 * s)) / np.sqrt(4 * np.pi * s)


def _determinant(w: Array, start: Array, t: float) -> Array:
    """Eq. (54), for ascending exponents."""
    n = len(start)
    s, (a, b) = 2 * t / n, np.triu_indices(n, 1)
    traces = np.exp(w).sum(axis=-1) / np.exp(start).sum()
    pairs = np.sinh((w[..., b] - w[..., a]) / 2) / np.sinh((start[b] - start[a]) / 2)
    G = _free(w[..., None], start, s)
    return np.exp(-_energy(n) * s) * traces * pairs.prod(axis=-1) * np.linalg.det(G)


@claim(53, route="Eq. (54)")
def propagator_from_the_hamiltonian() -> Comparison:
    """With H, which is the operator of Eq. (51), exponentiated on a grid at n = 2, this is the
    propagator."""
    h, j = 0.25, np.arange(1, 61)
    gaps, p, s = h * j, np.pi * j / (h * (len(j) + 1)), TIME  # s = 2γt
    # H is -2∂² + U in the gap, where sines forbid crossing, and -∂²/2 in the centre of mass.
    sines = np.sqrt(2 / (len(j) + 1)) * np.sin(np.outer(gaps, p))
    U = [effective_potential(born_potential, np.array([-d, d]) / 2).sum() for d in gaps]
    H = sines * 2 * p**2 @ sines.T + np.diag(U)
    first, last = 2, [1, 5, 10]
    start, ends = np.array([0, gaps[first]]), np.outer(gaps[last], [0, 1]) - 0.4
    kernel = expm(-s * H)[last, first] / h * _free(ends.mean(axis=1), start.mean(), s / 2)
    roots = np.exp([born_potential(start) - born_potential(w) for w in ends])
    return equal(roots * kernel, propagator(ends, start, TIME), STENCIL)


@claim(49, 54, route="the residual of the Fokker-Planck equation")
def propagator_solves_it() -> Comparison:
    """The determinant of free propagators solves Eq. (49), and is the library's law."""
    P = partial(_determinant, start=START, t=TIME)
    rate = derivative(partial(_determinant, W, START), TIME)
    change = 4 / N * fokker_planck(P, born_potential, W)
    return equal([rate, P(W)], [change, propagator(W, START, TIME)], STENCIL)


def _replicas(rho: Array) -> Array:
    """⟨tr ρ̃²⟩₀ and ⟨(tr ρ̃)²⟩₀ from the start ρ, where ρ̃ keeps a mean trace of 1."""
    n = len(rho)

    def on_replica(i: int, A: Array) -> Array:
        return reduce(np.kron, [A if i == j else np.eye(n) for j in range(4)])

    # dρ̃ = {∘dO, ρ̃} - 2ρ̃ dt acts on both indices of both replicas.
    noises = [sum(on_replica(i, A.T if i % 2 else A) for i in range(4)) for A in observables(n)]
    generator = np.sum([B @ B for B in np.array(noises)], axis=0) / 2 - 4 * np.eye(n**4)
    state = (expm(TIME * generator) @ np.outer(rho, rho).ravel()).reshape((n,) * 4).real
    return np.array([np.einsum("abba", state), np.einsum("aabb", state)])


@claim(54, route="two replicas of the linear form of Eq. (8)")
def propagator_from_any_start() -> Comparison:
    """It has mass 1, and gives the second moments from a state that is not I/n."""
    initial = np.array([0.2, 0.8])
    w, weights = ordered_grid(-9, 9, 80)
    P, y = _determinant(w, np.log(initial), TIME) * weights, np.exp(w - 2 * TIME)
    trace = y.sum(axis=1)  # Born's weight, which P already has once
    means = [P @ ((y**2).sum(axis=1) / trace), P @ trace, P.sum()]
    return equal(means, [*_replicas(np.diag(initial)), 1], QUADRATURE)


@claim(55, route="Eq. (54) as the starting points merge")
def law_from_the_mixed_state() -> Comparison:
    """From I/n the propagator becomes P₀ times the trace."""
    spread = np.array([2e-2, 1e-2])
    merging = [propagator(W, h * np.array([-1, 0, 1]), TIME) for h in spread]
    return limit(2, spread, joint_density(W, TIME), merging)


@claim(55, route="quadrature of the printed form")
def unbiased_law() -> Comparison:
    """The library's closed normalisation of P₀ is the printed form's."""
    w, weights = ordered_grid(-8, 8, 80)
    printed = np.exp(unbiased_log_weight(w, 2 * TIME))
    return equal(
        joint_density(W[:2], TIME, average="unbiased"),
        np.exp(unbiased_log_weight(W[:2], 2 * TIME)) / (printed @ weights),
        QUADRATURE,
    )


@claim(56, route="two replicas of the linear form of Eq. (8)")
def spectrum_of_unnormalised_state() -> Comparison:
    """The unnormalised state has the eigenvalues e^w, up to the normalisation that the paper calls
    irrelevant. Here that is exp(-2t)/n."""
    moments = np.array([power_sum_mean(T, 2), trace_mean(T, 2)])
    return equal(moments * (np.exp(-2 * TIME) / N) ** 2, _replicas(np.eye(N) / N), QUADRATURE)


@claim(57, route="quadrature of Eq. (15)")
def reweighting_of_the_qubit() -> Comparison:
    """At n = 2, weighting P₀ with the trace gives the Born moments of ω."""
    w, weights = ordered_grid(-9, 9, 80)
    P0, powers = np.exp(unbiased_log_weight(w, 2 * TIME)) * weights, np.arange(1, 4)
    trace, F = np.exp(w).sum(axis=1), (np.diff(w) / 2) ** powers
    born = integral(lambda omega: omega ** powers[:, None] * qubit_law(TIME).pdf(omega), 0, 8)
    return equal((P0 * trace) @ F / (P0 @ trace), born, QUADRATURE)


@claim(58, route=DETERMINANTS)
def renyi_reweighting() -> Comparison:
    """It gives the Rényi entropies in this form."""

    def printed(k: float) -> float:
        def logarithm(w: Array) -> Array:
            return np.log(np.exp(k * w).sum(axis=-1) / np.exp(w).sum(axis=-1) ** k)

        return trace_mean(T, 1, logarithm) / trace_mean(T, 1) / (1 - k)

    return equal([printed(k) for k in (0.5, 3)], entropy(N, TIME, k=[0.5, 3]), QUADRATURE)


@claim(57, 58, route="simulation of the whole matrix")
def born_reweighting(seed: int) -> Comparison:
    """Weighting P₀ with the trace gives Born averages, here of S₂ and of the top eigenvalue."""
    run = simulate(N, TIME, ntraj=50_000, seed=seed, method="matrix")
    means = [born_mean(T, lambda y: -np.log((y**2).sum(axis=-1))), born_mean(T, lambda y: y[:, -1])]
    return sampled(means, mean_of([np.c_[run.entropy(2), run.eigenvalues[..., -1]]]), DEFAULT_BIAS)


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
    """The same holds for the von Neumann entropy."""
    return equal(born_mean(T, shannon), entropy(N, TIME), QUADRATURE)


@claim(60, route=DETERMINANTS)
def entropy_from_exponents() -> Comparison:
    """That entropy is the difference of two reweighted means."""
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
    """It is also the slope of log(Ω/M) at m = 1, and that of Ω - M in units of M(1)."""
    gap = derivative(lambda m: trace_mean(T, m) - power_sum_mean(T, m), 1) / power_sum_mean(T, 1)
    slope = derivative(lambda m: np.log(trace_mean(T, m) / power_sum_mean(T, m)), 1)
    return equal([slope, gap], entropy(N, TIME), STENCIL)


POINTS = [np.cos(np.arange(1.0, n + 1) ** 2) for n in (2, 3, 4)]


@claim(
    64,
    route="the product, n = 2, 3, 4",
    erratum=Erratum(
        64,
        r"$\det(w_\alpha^{k-1})$",
        r"$(-1)^{n(n-1)/2}\det(w_\alpha^{k-1})$. The normalisation absorbs the sign, so no "
        "later formula changes.",
        at=r"The product of differences at $n=2$ and $\vec w=(\cos1,\cos4)$",
    ),
)
def vandermonde() -> Comparison:
    """The product of differences is a determinant, up to a sign."""
    products = [np.prod([a - b for a, b in combinations(w, 2)]) for w in POINTS]
    printed = np.array([np.linalg.det(np.vander(w, increasing=True)) for w in POINTS])
    signs = [(-1) ** (n * (n - 1) // 2) for n in map(len, POINTS)]
    return equal(signs * printed, products, printed=printed)


@claim(65, route="the product, n = 2, 3, 4")
def hyperbolic_vandermonde() -> Comparison:
    """So is the product of hyperbolic sines, sign included."""
    products = [np.prod([2 * np.sinh((a - b) / 2) for a, b in combinations(w, 2)]) for w in POINTS]
    deltas = [(n - 1) / 2 - np.arange(n) for n in map(len, POINTS)]
    determinants = [
        np.linalg.det(np.exp(np.outer(d, w))) for d, w in zip(deltas, POINTS, strict=True)
    ]
    return equal(determinants, products)
