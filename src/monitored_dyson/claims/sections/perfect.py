"""The exact solution for perfect measurements, and the two averages: Eqs. (48)-(65)."""

from functools import reduce
from itertools import combinations

import numpy as np
from scipy.linalg import expm
from scipy.special import softmax

from monitored_dyson.arguments import Array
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
    ordered_grid,
    power_sum_mean,
    shannon,
    trace_mean,
    unbiased_log_weight,
)
from monitored_dyson.dynamics.model import DEFAULT_BIAS
from monitored_dyson.estimates import mean_of
from monitored_dyson.simulation import simulate
from monitored_dyson.theory.joint import joint_density, propagator
from monitored_dyson.theory.purification import entropy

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


@claim(
    52,
    route="derivatives of Eq. (27)",
    erratum=Erratum(
        52,
        r"No sum over $\alpha$; the printed value is one term",
        r"$E_n=\sum_\alpha\left[(\partial_\alpha V)^2-\partial_\alpha^2V\right]$",
    ),
)
def constant_potential() -> Comparison:
    """The potential of that Hamiltonian is the constant (n³ + 11n)/12."""
    terms = np.array([effective_potential(born_potential, w) for w in (W, START)])
    return equal(terms.sum(axis=1), (N**3 + 11 * N) / 12, STENCIL, printed=terms[:, 0])


@claim(49, 54, steps=(53,), route="the residual of the Fokker-Planck equation")
def propagator_solves_it() -> Comparison:
    """The determinant of free propagators solves Eq. (49)."""
    change = fokker_planck(lambda w: propagator(w, START, TIME), born_potential, W)
    return equal(derivative(lambda t: propagator(W, START, t), TIME), 4 / N * change, STENCIL)


@claim(54, route="simulation of the whole matrix")
def propagator_from_any_start(seed: int) -> Comparison:
    """It has mass 1, and gives the entropy from a state that is not I/n."""
    initial = [0.2, 0.8]
    w, weights = ordered_grid(-8, 8, 50)
    mean = propagator(w, np.log(initial), TIME) * weights @ shannon(softmax(w, axis=-1))
    run = simulate(2, TIME, ntraj=50_000, seed=seed, method="matrix", initial=initial)
    return sampled(mean, mean_of([run.entropy()]), DEFAULT_BIAS)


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
    """Up to the common factor exp(-2t)/n, the unnormalised state has the eigenvalues e^w."""
    one = np.eye(N)

    def on_replica(i: int, A: Array) -> Array:
        return reduce(np.kron, [A if i == j else one for j in range(4)])

    # dρ̃ = {∘dO, ρ̃} - 2ρ̃ dt acts on both indices of both replicas.
    noises = [sum(on_replica(i, A.T if i % 2 else A) for i in range(4)) for A in observables(N)]
    generator = np.sum([B @ B for B in np.array(noises)], axis=0) / 2 - 4 * np.eye(N**4)
    state = (expm(TIME * generator) @ np.outer(one, one).ravel() / N**2).reshape((N,) * 4).real
    replicas = [np.einsum("abba", state), np.einsum("aabb", state)]
    moments = np.array([power_sum_mean(T, 2), trace_mean(T, 2)])
    return equal(moments * (np.exp(-2 * TIME) / N) ** 2, replicas, QUADRATURE)


@claim(57, 58, route="simulation of the whole matrix")
def born_reweighting(seed: int) -> Comparison:
    """Weighting P₀ with the trace gives Born averages, here of S₂ and of the top eigenvalue."""
    run = simulate(N, TIME, ntraj=50_000, seed=seed, method="matrix")
    means = [born_mean(T, lambda y: -np.log((y**2).sum(axis=-1))), born_mean(T, lambda y: y[:, -1])]
    return sampled(means, mean_of([np.c_[run.entropy(2), run.eigenvalues[..., -1]]]), DEFAULT_BIAS)


@claim(59, route=DETERMINANTS, erratum=Erratum(59, "The square bracket is a matrix", "Its trace"))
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
        "below Eq. (156)", "The reference to Eq. (63) for the distribution", "Eq. (55)"
    ),
)
def replica_derivative() -> Comparison:
    """It is also the slope of log(Ω/M) at m = 1."""
    slope = derivative(lambda m: np.log(trace_mean(T, m) / power_sum_mean(T, m)), 1)
    return equal(slope, entropy(N, TIME), STENCIL)


POINTS = [np.cos(np.arange(1.0, n + 1) ** 2) for n in (2, 3, 4)]


@claim(
    64,
    route="the product, n = 2, 3, 4",
    erratum=Erratum(64, r"$\det(w_\alpha^{k-1})$", r"$(-1)^{n(n-1)/2}\det(w_\alpha^{k-1})$"),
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
