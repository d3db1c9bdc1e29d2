"""The stationary state at large n, and the Wishart ensembles: Eqs. (28)-(40) and (118)-(123)."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.linalg import eigvalsh_tridiagonal, expm
from scipy.optimize import brentq

from monitored_dyson.claims.calculus import (
    Function,
    Process,
    dephasing_potential,
    derivative,
    differences,
    gaps_of,
    gradient,
    ito,
    law,
    master_equation,
    observables,
    spectrum_process,
)
from monitored_dyson.claims.claim import (
    QUADRATURE,
    STENCIL,
    Comparison,
    Erratum,
    asymptotic,
    claim,
    equal,
    limit,
    sampled,
    together,
    together_at_each_h,
)
from monitored_dyson.claims.quadrature import (
    density_mean,
    law_mean,
    ordered_grid,
    wishart_mean,
)
from monitored_dyson.dynamics.model import DEFAULT_BIAS
from monitored_dyson.ensemble.estimates import extrapolate, mean_of
from monitored_dyson.simulation import simulate
from monitored_dyson.support.arguments import Array
from monitored_dyson.theory import wishart
from monitored_dyson.theory.asymptotes import stationary_entropy_limit
from monitored_dyson.theory.stationary import (
    stationary_entropy,
    stationary_joint_density,
    stationary_law,
)

X = 1.5  # not 2, where every factor x/2 would be invisible
RATIO = 2.5  # m/n, and not 2 for the same reason
SPECTRUM = np.array([0.5, 1.2, 2.3])  # λ̃, whose sum is 2n/x
SPECTRA = np.array([SPECTRUM, [0.3, 1.1, 2.6], [0.7, 1.0, 1.6]])
SIZES = np.array([40, 80])
LAGUERRE = "the exact density at finite n"


def _large_n(y: Array) -> Process:
    """Eq. (29), per unit of T = 4γt."""
    n = len(y)
    repulsion = (np.outer(y, y) / differences(y)).sum(axis=1)
    return repulsion + n / 2 * (1 - X / 2 * y), np.diag(y)


@claim(29, route="Itô's formula on Eq. (8)")
def rescaled_drift() -> Comparison:
    """The drift of λ̃ is exact at every n."""
    n = len(SPECTRUM)
    gamma = 1 / n  # since Γ = 1
    per_unit_of_T, _ = _large_n(SPECTRUM)

    def rescaled(eigenvalues: Array) -> Array:
        return 2 * n * eigenvalues / X  # λ̃

    by_ito, _ = spectrum_process(SPECTRUM / SPECTRUM.sum(), X, rescaled)
    return equal(4 * gamma * per_unit_of_T, by_ito, STENCIL)


@claim(29, route="the noise of Eq. (8)")
def common_noise_drops() -> Comparison:
    """Its covariance lacks the noise that all eigenvalues share, which is of order 1/n."""

    def covariances(noise: Array) -> Array:
        """Of the top λ̃ with itself and with the lowest, per unit of T."""
        top, lowest = noise[:, -1], noise[:, 0]
        return np.array([top @ top, top @ lowest])

    sizes = np.array([12, 24])
    formula, exact = [], []
    for n in sizes:
        eigenvalues = np.linspace(1, 2, n) / (1.5 * n)  # which sum to 1
        rescaling = 2 * n / X
        _, noise = _large_n(rescaling * eigenvalues)
        formula.append(covariances(np.array(noise)))

        _, noise_of_rho = master_equation(np.diag(eigenvalues), X)
        noise_of_eigenvalues = np.array([np.diag(each).real for each in noise_of_rho])
        exact.append(covariances(np.sqrt(n / 4) * rescaling * noise_of_eigenvalues))
    return asymptotic(rate=1, h=1 / sizes, value=formula, independent=exact)


@claim(30, 31, route="Itô's formula on Eq. (29)")
def conservative_force() -> Comparison:
    """In log λ̃ the force is the gradient of V_x."""
    force = -gradient(partial(dephasing_potential, x=X), np.log(SPECTRUM))
    unit_noise = np.eye(len(SPECTRUM))
    by_ito = ito(np.log, SPECTRUM, _large_n(SPECTRUM))
    return equal(law((force, unit_noise)), law(by_ito), STENCIL)


def _ratios(weights: Any) -> Array:
    """What is left of a weight at several points when its constant is unknown."""
    return np.asarray(weights)[1:] / weights[0]


@claim(32, route="a change of variables in Eq. (33)")
def boltzmann_weight() -> Comparison:
    """Both forms are the stationary law of log λ̃, up to the constant Z. V stands for V_x."""

    def boltzmann(w: Array) -> Array:
        return np.exp(-2 * dephasing_potential(w, X))

    def product(w: Array) -> Array:
        n = len(w)
        repulsion = np.prod(np.sinh(gaps_of(w) / 2) ** 2)
        return repulsion * np.prod(np.exp(-w * n * (1 + X / 2)) * np.exp(-n * np.exp(-w)))

    first_form = _ratios([boltzmann(w) for w in np.log(SPECTRA)])
    second_form = _ratios([product(w) for w in np.log(SPECTRA)])
    jacobians = SPECTRA.prod(axis=1)
    from_eq33 = _ratios(stationary_joint_density(SPECTRA, X) * jacobians)
    return equal([first_form, second_form], from_eq33)


@claim(33, route="zero flux of Eq. (29), and the total mass")
def inverse_wishart_is_stationary() -> Comparison:
    """This law carries no flux. With its constant Z it is the library's, which has mass 1."""

    def printed(y: Array) -> Array:
        n = len(y)
        repulsion = np.prod(gaps_of(y) ** 2)
        return repulsion / np.prod(y ** (n * (2 + X / 2))) * np.exp(-n * np.sum(1 / y))

    drift, _ = _large_n(SPECTRUM)
    flux_by_diffusion = np.diag(gradient(lambda y: y**2 * printed(y) / 2, SPECTRUM))

    library = partial(stationary_joint_density, x=X)
    w, weights = ordered_grid(-4, 12, 150)  # of log λ̃, at n = 2
    mass = library(np.exp(w)) * np.exp(w.sum(axis=1)) @ weights

    value, independent = together(
        no_flux=(flux_by_diffusion / printed(SPECTRUM), drift),
        library=(_ratios([printed(y) for y in SPECTRA]), _ratios(library(SPECTRA))),
        mass=(mass, 1),
    )
    return equal(value, independent, STENCIL)


def _probes(y: Array) -> Array:
    """Three unlike functions, whose means tell two densities apart."""
    return np.array([np.log(y), np.sqrt(y), np.exp(-y)])


def _edges(x: float) -> Array:
    """Eq. (36)."""
    return 4 / x**2 * (np.sqrt(1 + x / 2) + np.array([-1, 1])) ** 2


def _stationary_mean(f: Function, x: float) -> Array:
    """The mean of f under Eq. (35)."""
    low, high = _edges(x)

    def density(y: Array) -> Array:
        return x / (4 * np.pi * y**2) * np.sqrt((y - low) * (high - y))

    return density_mean(density, low, high, f)


def _finite_mean(f: Function, n: int, x: float) -> Array:
    """The mean of f under Eq. (33), where 1/λ̃ has the Wishart law with m = n(1 + x/2)."""
    return wishart_mean(lambda a: f(1 / a), n, m=n * (1 + x / 2))


@claim(35, route=LAGUERRE)
def stationary_density() -> Comparison:
    """The density of λ̃ tends to the inverse Marchenko-Pastur law."""
    finite = np.array([_finite_mean(_probes, n, X) for n in SIZES])
    value, independent = together_at_each_h(
        formula=(_stationary_mean(_probes, X), finite),
        library=(law_mean(stationary_law(X), _probes), finite),
    )
    return asymptotic(rate=2, h=1 / SIZES, value=value, independent=independent)


@claim(36, route="the extreme zeros of Laguerre's polynomial")
def stationary_edges() -> Comparison:
    """The spectrum ends at these two points."""

    def extremes(n: int) -> Array:
        j, alpha = np.arange(n), n * X / 2
        zeros = eigvalsh_tridiagonal(2 * j + alpha + 1, np.sqrt(j[1:] * (j[1:] + alpha)))
        return n / zeros[[-1, 0]]

    sizes = np.array([1500, 3000])
    finite = np.array([extremes(n) for n in sizes])
    value, independent = together_at_each_h(
        library=(stationary_law(X).support(), finite), formula=(_edges(X), finite)
    )
    return limit(rate=2 / 3, h=1 / sizes, value=value, independent=independent)


@claim(route="the zero of the density's slope")
def weak_dephasing_peak() -> Comparison:
    """As x → 0 the density starts at 1/4 and peaks at 1/3."""

    def edge_and_peak(x: float) -> tuple[float, float]:
        density = stationary_law(x)
        edge, _ = density.support()
        slope = partial(derivative, density.pdf, h=1e-3)
        return edge, brentq(slope, 0.3, 0.4)

    x = np.array([2e-3, 1e-3])
    return limit(rate=1, h=x, value=[1 / 4, 1 / 3], independent=[edge_and_peak(each) for each in x])


def _finite_entropy(n: int, x: float) -> Array:
    """⟨S₁⟩ - log n under Eq. (33), which is the mean of -nλ log nλ with nλ = xλ̃/2."""
    return _finite_mean(lambda y: -x / 2 * y * np.log(x / 2 * y), n, x)


@claim(37, route=LAGUERRE)
def entropy_as_integral() -> Comparison:
    """The entropy of the inverse Wishart law tends to this integral over the density."""
    formula = -np.log(X / 2) - X / 2 * _stationary_mean(lambda y: y * np.log(y), X)
    finite = [_finite_entropy(n, X) for n in SIZES]
    return asymptotic(rate=2, h=1 / SIZES, value=formula, independent=finite)


@claim(38, route="quadrature")
def entropy_integral() -> Comparison:
    """The integral has this closed form."""
    x = np.array([0.2, 1, 5])
    closed = 1 + (2 + x / 2) * np.log(x / 2) - (1 + x / 2) * np.log(1 + x / 2)
    means = [_stationary_mean(lambda y: y * np.log(y), each) for each in x]
    return equal(closed, -x / 2 * means, QUADRATURE)


@claim(39, route=LAGUERRE)
def entropy_closed_form() -> Comparison:
    """At large n the entropy falls short of log n by this amount."""
    x = 3
    finite = [_finite_entropy(n, x) for n in SIZES]
    return asymptotic(rate=2, h=1 / SIZES, value=stationary_entropy(x), independent=finite)


@claim(39, route="simulation of Eq. (22), extrapolated in 1/n")
def entropy_of_the_dynamics(seed: int) -> Comparison:
    """The true dynamics, common noise included, has the same limit."""
    x, sizes = 2.0, [4, 8, 16]
    times = np.arange(4, 9, 0.5)  # which begin after eight relaxation times
    means = []
    for n in sizes:
        run = simulate(n, times, x=x, ntraj=300, seed=seed + n)
        means.append(mean_of([run.entropy().mean(axis=1) - np.log(n)]))
    estimate, truncation = extrapolate([1 / n for n in sizes], means)
    return sampled(stationary_entropy(x), estimate, allowance=truncation + DEFAULT_BIAS)


@claim(40, route="Eq. (39)")
def strong_dephasing() -> Comparison:
    """At large x the entropy is log n - 1/x."""
    x = np.array([200, 400])
    return asymptotic(
        rate=2,
        h=1 / x,
        value=stationary_entropy_limit(x, "large"),
        independent=stationary_entropy(x),
    )


@claim(40, route="Eq. (39)")
def weak_dephasing() -> Comparison:
    """At small x it is log n + log x + 1 - log 2, up to x log x."""
    x = np.array([1e-4, 1e-5])
    return asymptotic(
        rate=1,
        h=x * np.log(x),
        value=stationary_entropy_limit(x, "small"),
        independent=stationary_entropy(x),
    )


@claim(
    40,
    route="Eq. (39)",
    erratum=Erratum(
        40,
        r"$-\log(x)+O(1),\ x\ll1$",
        r"$+\log x+O(1)$, where the constant is $1-\log2$",
        at=r"The change of the stationary $\langle S_1\rangle$ from $x=10^{-6}$ to $x=10^{-5}$, in "
        "which the constant cancels",
    ),
)
def weak_dephasing_sign() -> Comparison:
    """At small x the entropy rises as log x."""
    x = np.array([1e-4, 1e-5])

    def change(entropy: Callable[[Array], Array]) -> Array:
        return entropy(x) - entropy(x / 10)

    corrected = change(np.log)
    printed = change(lambda x: -np.log(x))
    return asymptotic(
        rate=1,
        h=x * np.log(x),
        value=corrected,
        independent=change(stationary_entropy),
        printed=printed,
    )


def _wishart_weight(A: Array, m: int) -> Array:
    """Eq. (118), which the paper leaves without its constant, and so all that follow from it."""
    n = len(A)
    return np.linalg.det(A).real ** (m - n) * np.exp(-np.trace(A).real / 2)


def _jacobian(f: Function, point: Array) -> float:
    """Of a map between Hermitian matrices."""
    basis = np.sqrt(len(point)) * np.array(observables(len(point)))  # orthonormal
    images = [derivative(f, point, along=E, h=1e-3) for E in basis]
    return abs(np.linalg.det(np.einsum("aij,bji", basis, images)))


def _eigenvalue_weight(a: Array, m: int) -> Array:
    """Eq. (118) in the coordinates of eigenvalues and eigenvectors."""

    def matrix(coordinates: Array) -> Array:
        diagonal = np.diag(np.diag(coordinates))
        U = expm(1j * (coordinates - diagonal))
        return U @ diagonal @ U.conj().T

    return _wishart_weight(np.diag(a), m) * _jacobian(matrix, np.diag(a))


@claim(119, route="the Jacobian of diagonalisation, by differences")
def wishart_eigenvalues() -> Comparison:
    """Like Eq. (118) it lacks its constant, and is otherwise the law of the eigenvalues of A."""
    n, m = 3, 5

    def eq119(a: Array) -> Array:
        return np.prod(gaps_of(a) ** 2) * np.prod(a ** (m - n)) * np.exp(-a.sum() / 2)

    formula = _ratios([eq119(a) for a in SPECTRA])
    library = _ratios(wishart.wishart_joint_density(SPECTRA, m))
    from_eq118 = _ratios([_eigenvalue_weight(a, m) for a in SPECTRA])
    return equal([formula, library], from_eq118, STENCIL)


@claim(121, route="the Jacobians of diagonalisation and inversion, by differences")
def inverse_wishart_eigenvalues() -> Comparison:
    """Up to a constant, like Eq. (118), this is the law of their inverses."""
    n, m = 3, 5

    def eq121(b: Array) -> Array:
        return np.prod(b ** (-m - n)) * np.exp(-np.sum(1 / b) / 2) * np.prod(gaps_of(b) ** 2)

    def by_inversion(b: Array) -> Array:
        return derivative(np.reciprocal, b).prod() * _eigenvalue_weight(1 / b, m)

    formula = _ratios([eq121(b) for b in SPECTRA])
    library = _ratios(wishart.inverse_wishart_joint_density(SPECTRA, m))
    return equal([formula, library], _ratios([by_inversion(b) for b in SPECTRA]), STENCIL)


@claim(119, 121, route="sampled matrices")
def wishart_joint_laws(seed: int) -> Comparison:
    """With the library's constants they describe A = HH† and its inverse, at n = 2 and m = 5."""
    n, m = 2, 5
    H = np.random.default_rng(seed).standard_normal((200_000, n, 2 * m)).view(complex)
    a = np.linalg.eigvalsh(H @ H.conj().mT)
    b = 1 / a[:, ::-1]  # ascending too
    sampled_logs = mean_of([np.log(np.hstack([a, b]))])

    logs, weights = ordered_grid(-7, 5.5, 150)
    weights = weights * np.exp(logs.sum(axis=1))  # with the Jacobian
    mean_log_a = wishart.wishart_joint_density(np.exp(logs), m) * weights @ logs
    mean_log_b = wishart.inverse_wishart_joint_density(np.exp(logs), m) * weights @ logs
    return sampled(np.hstack([mean_log_a, mean_log_b]), sampled_logs)


@claim(122, route="the Jacobian of matrix inversion, by differences")
def inverse_wishart_matrices() -> Comparison:
    """Inversion turns the weight of Eq. (118) into this one, with or without their constant."""
    n, m = 2, 5
    B = np.array([[0.5, 0.1 + 0.2j], [0.1 - 0.2j, 0.7]])
    A = np.linalg.inv(B)
    eq122 = np.linalg.det(B).real ** (-m - n) * np.exp(-np.trace(A).real / 2)
    formula = eq122 / _wishart_weight(A, m)
    library = wishart.inverse_wishart_density(B, m) / wishart.wishart_density(A, m)
    return equal([formula, library], _jacobian(np.linalg.inv, B), STENCIL)


@claim(
    120,
    route=LAGUERRE,
    erratum=Erratum(
        120,
        r"$\frac{1}{2\pi a}$",
        r"$\frac{1}{2\pi\tilde a}$",
        at=r"The integral of $f_\mathrm{MP}(\tilde a)\log\tilde a$ at $n=80$ and $m=200$",
        typographic=True,
    ),
)
def marchenko_pastur() -> Comparison:
    """The density of ã tends to the Marchenko-Pastur law."""
    corrected = law_mean(wishart.marchenko_pastur_law(RATIO), _probes)
    printed = [corrected / (2 * n) for n in SIZES]  # since it divides by a = 2nã in place of ã
    finite = [wishart_mean(_probes, n, RATIO * n) for n in SIZES]
    return limit(rate=2, h=1 / SIZES, value=corrected, independent=finite, printed=printed)


@claim(123, route="a change of variables in Eq. (120), as corrected")
def inverse_marchenko_pastur() -> Comparison:
    """This is the law of 1/ã. The paper writes dã/db̃ for the Jacobian, which is its modulus."""
    b = np.array([0.3, 0.9, 2.0])
    low, high = 1 / (1 + np.sqrt(RATIO)) ** 2, 1 / (1 - np.sqrt(RATIO)) ** 2
    formula = (RATIO - 1) / (2 * np.pi * b**2) * np.sqrt((b - low) * (high - b))
    library = wishart.inverse_marchenko_pastur_law(RATIO).pdf(b)
    from_eq120 = abs(derivative(np.reciprocal, b)) * wishart.marchenko_pastur_law(RATIO).pdf(1 / b)
    return equal([formula, library], from_eq120, STENCIL)
