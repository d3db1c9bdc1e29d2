"""The stationary state at large n, and the Wishart ensembles: Eqs. (28)-(40) and (118)-(123)."""

from functools import partial

import numpy as np
from scipy.linalg import eigvalsh_tridiagonal
from scipy.optimize import brentq

from monitored_dyson.arguments import Array
from monitored_dyson.claims.calculus import (
    Process,
    dephasing_potential,
    derivative,
    differences,
    gradient,
    ito,
    law,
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
)
from monitored_dyson.claims.quadrature import integral, law_mean, ordered_grid, wishart_mean
from monitored_dyson.dynamics.model import DEFAULT_BIAS
from monitored_dyson.estimates import extrapolate, mean_of
from monitored_dyson.simulation import simulate
from monitored_dyson.theory import wishart
from monitored_dyson.theory.asymptotes import stationary_entropy_limit
from monitored_dyson.theory.stationary import (
    stationary_entropy,
    stationary_joint_density,
    stationary_law,
)

X = 2.0
SPECTRUM = np.array([0.4, 0.9, 1.7])  # λ̃, whose sum is 2n/x
SIZES = np.array([40, 80])
LAGUERRE = "the exact density at finite n"


def _large_n(y: Array) -> Process:
    """Eq. (29), per unit of T."""
    return (np.outer(y, y) / differences(y)).sum(axis=1) + len(y) / 2 * (1 - X / 2 * y), np.diag(y)


@claim(29, route="Itô's formula on Eq. (8)")
def rescaled_drift() -> Comparison:
    """The drift of λ̃ is exact at every n."""
    n = len(SPECTRUM)
    drift, _ = spectrum_process(SPECTRUM / SPECTRUM.sum(), X, lambda y: 2 * n * y / X)
    return equal(4 / n * _large_n(SPECTRUM)[0], drift, STENCIL)


@claim(29, route="the noise of Eq. (22)")
def common_noise_drops() -> Comparison:
    """The noise that all eigenvalues share changes a variance by order 1/n."""
    spectra = [np.linspace(1, 2, n) / (1.5 * n) for n in SIZES]
    variances = [np.sum((np.eye(len(y))[-1] - y) ** 2) for y in spectra]
    return asymptotic(1, 1 / SIZES, 1, variances)


@claim(30, 31, route="Itô's formula on Eq. (29)")
def conservative_force() -> Comparison:
    """In log λ̃ the force is the gradient of V_x."""
    force = -gradient(partial(dephasing_potential, x=X), np.log(SPECTRUM))
    return equal(law((force, np.eye(3))), law(ito(np.log, SPECTRUM, _large_n(SPECTRUM))), STENCIL)


@claim(32, route="a change of variables in Eq. (33)")
def boltzmann_weight() -> Comparison:
    """The stationary law of log λ̃ is proportional to exp(-2V_x)."""
    points = np.array([SPECTRUM, [0.3, 1.1, 2.6]])
    weights = [-2 * dephasing_potential(np.log(y), X) for y in points]
    density = stationary_joint_density(points, X, log=True) + np.log(points).sum(axis=1)
    return equal(np.diff(weights), np.diff(density))


@claim(33, route="zero flux of Eq. (29), and the total mass")
def inverse_wishart_is_stationary() -> Comparison:
    """The inverse Wishart law with m = n(1 + x/2) carries no flux."""
    P = partial(stationary_joint_density, x=X)
    diffusion = np.diag(gradient(lambda y: y**2 * P(y) / 2, SPECTRUM))
    w, weights = ordered_grid(-4, 9, 150)
    mass = P(np.exp(w)) * np.exp(w.sum(axis=1)) @ weights
    return equal([*_large_n(SPECTRUM)[0] * P(SPECTRUM), mass], [*diffusion, 1], STENCIL)


def _probes(y: Array) -> Array:
    return np.array([np.log(y), np.sqrt(y), np.exp(-y)])


@claim(35, route=LAGUERRE)
def stationary_density() -> Comparison:
    """The density of λ̃ tends to the inverse Marchenko-Pastur law."""
    finite = [wishart_mean(lambda a: _probes(1 / a), n, n * (1 + X / 2)) for n in SIZES]
    return asymptotic(2, 1 / SIZES, law_mean(stationary_law(X), _probes), finite)


@claim(36, route="the extreme zeros of Laguerre's polynomial")
def stationary_edges() -> Comparison:
    """The spectrum ends at these two points."""

    def extremes(n: int) -> Array:
        j, alpha = np.arange(n), n * X / 2
        zeros = eigvalsh_tridiagonal(2 * j + alpha + 1, np.sqrt(j[1:] * (j[1:] + alpha)))
        return n / zeros[[-1, 0]]

    printed = 4 / X**2 * (np.sqrt(1 + X / 2) + np.array([-1, 1])) ** 2
    sizes = np.array([1500, 3000])
    finite = np.array([extremes(n) for n in sizes])
    return limit(2 / 3, 1 / sizes, [*stationary_law(X).support(), *printed], np.tile(finite, 2))


@claim(route="the zero of the density's slope")
def weak_dephasing_peak() -> Comparison:
    """As x → 0 the density starts at 1/4 and peaks at 1/3."""
    x = np.array([2e-3, 1e-3])
    laws = map(stationary_law, x)
    found = [[f.support()[0], brentq(partial(derivative, f.pdf, h=1e-3), 0.3, 0.4)] for f in laws]
    return limit(1, x, [1 / 4, 1 / 3], found)


@claim(37, route=LAGUERRE)
def entropy_as_integral() -> Comparison:
    """The entropy of the inverse Wishart law tends to this integral over the density."""

    def deficit(y: Array) -> Array:
        return -X / 2 * y * np.log(X / 2 * y)

    mean = law_mean(stationary_law(X), lambda y: y * np.log(y))
    finite = [wishart_mean(lambda a: deficit(1 / a), n, n * (1 + X / 2)) for n in SIZES]
    return asymptotic(2, 1 / SIZES, -np.log(X / 2) - X / 2 * mean, finite)


@claim(38, route="quadrature")
def entropy_integral() -> Comparison:
    """The integral has this closed form."""
    x = np.array([0.2, 1, 5])
    closed = 1 + (2 + x / 2) * np.log(x / 2) - (1 + x / 2) * np.log(1 + x / 2)
    means = [law_mean(stationary_law(each), lambda y: y * np.log(y)) for each in x]
    return equal(closed, -x / 2 * means, QUADRATURE)


@claim(39, route=LAGUERRE)
def entropy_closed_form() -> Comparison:
    """At large n the entropy falls short of log n by this amount."""
    x = 3
    finite = [
        wishart_mean(lambda a: x / 2 / a * np.log(2 * a / x), n, n * (1 + x / 2)) for n in SIZES
    ]
    return asymptotic(2, 1 / SIZES, stationary_entropy(x), finite)


@claim(39, route="simulation of Eq. (22), extrapolated in 1/n")
def entropy_of_the_dynamics(seed: int) -> Comparison:
    """The true dynamics, common noise included, has the same limit."""
    sizes, times = [4, 8, 16], np.arange(4, 9, 0.5)
    runs = [simulate(n, times, x=X, ntraj=300, seed=seed + n) for n in sizes]
    means = [
        mean_of([run.entropy().mean(axis=1) - np.log(n)])
        for n, run in zip(sizes, runs, strict=True)
    ]
    estimate, truncation = extrapolate([1 / n for n in sizes], means)
    return sampled(stationary_entropy(X), estimate, truncation + DEFAULT_BIAS)


@claim(40, route="Eq. (39)")
def strong_dephasing() -> Comparison:
    """At large x the entropy is log n - 1/x."""
    x = np.array([200, 400])
    return asymptotic(2, 1 / x, stationary_entropy_limit(x, "large"), stationary_entropy(x))


@claim(
    40,
    route="Eq. (39)",
    erratum=Erratum(
        40, r"$-\log x+O(1)$ at $x\ll1$", r"$+\log x+O(1)$, where the constant is $1-\log2$"
    ),
)
def weak_dephasing() -> Comparison:
    """At small x it is log n + log x + 1 - log 2, up to x log x."""
    x = np.array([1e-4, 1e-5])
    value = stationary_entropy_limit(x, "small")
    return asymptotic(1, x * np.log(x), value, stationary_entropy(x), value - 2 * np.log(x))


@claim(119, 121, route="sampled matrices")
def wishart_joint_laws(seed: int) -> Comparison:
    """These are the laws of the eigenvalues of A = HH† and of its inverse, at n = 2 and m = 5."""
    H = np.random.default_rng(seed).standard_normal((200_000, 2, 10)).view(complex)
    a = np.linalg.eigvalsh(H @ H.conj().mT)
    w, weights = ordered_grid(-7, 5.5, 150)
    weights = weights * np.exp(w.sum(axis=1))
    laws = wishart.wishart_joint_density, wishart.inverse_wishart_joint_density
    means = [density(np.exp(w), 5) * weights @ w for density in laws]
    return sampled(np.ravel(means), mean_of([np.log(np.c_[a, 1 / a[:, ::-1]])]))


@claim(122, route="the Jacobian of matrix inversion, by differences")
def inverse_wishart_matrices() -> Comparison:
    """Inversion turns the weight of Eq. (118) into this one."""
    B = np.array([[0.5, 0.1 + 0.2j], [0.1 - 0.2j, 0.7]])
    basis = np.sqrt(2) * np.array(observables(2))  # orthonormal
    images = [derivative(np.linalg.inv, B, along=E, h=1e-3) for E in basis]
    jacobian = abs(np.linalg.det(np.einsum("aij,bji", basis, images)))
    changed = wishart.wishart_density(np.linalg.inv(B), 5) * jacobian
    return equal(wishart.inverse_wishart_density(B, 5), changed, STENCIL)


@claim(120, route=LAGUERRE, erratum=Erratum(120, r"$2\pi a$ in the denominator", r"$2\pi\tilde a$"))
def marchenko_pastur() -> Comparison:
    """The density of ã tends to the Marchenko-Pastur law."""
    value = law_mean(wishart.marchenko_pastur_law(2), _probes)
    finite = [wishart_mean(_probes, n, 2 * n) for n in SIZES]
    return limit(2, 1 / SIZES, value, finite, printed=value / (2 * SIZES[:, None]))


@claim(123, route="a change of variables in Eq. (120)")
def inverse_marchenko_pastur() -> Comparison:
    """This is the law of 1/ã, with the Jacobian taken in absolute value."""
    direct, inverse = wishart.marchenko_pastur_law(2), wishart.inverse_marchenko_pastur_law(2)
    return equal(integral(inverse.pdf, 0.3, 2), direct.cdf(1 / 0.3) - direct.cdf(1 / 2), QUADRATURE)
