"""The stationary state at large n, and the Wishart ensembles: Eqs. (28)-(40) and (118)-(123).

Here t is Γt and T = 4γt. The rescaled eigenvalues λ̃ = 2nλ/x are called y, and w is log λ̃.
A Wishart matrix HH†, with H of size n × m, has the eigenvalues a. Those of its inverse are b.
"""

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
from monitored_dyson.claims.quadrature import density_mean, law_mean, ordered_grid, wishart_mean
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

X = 1.5  # the dephasing x. At x = 2 every factor x/2 would be invisible.
RATIO = 2.5  # m/n, and not 2 for the same reason
SPECTRUM = np.array([0.5, 1.2, 2.3])  # λ̃, whose sum is 2n/x
SPECTRA = np.array([SPECTRUM, [0.3, 1.1, 2.6], [0.7, 1.0, 1.6]])
SIZES = np.array([40, 80])  # values of n
LAGUERRE = "the same mean under Eq. (33), by Laguerre polynomials, at n = 40 and 80 (shown)"


def _eq29(y: Array) -> Process:
    """The drift and the noise of λ̃ in Eq. (29), per unit of T = 4γt."""
    n = len(y)
    repulsion = (np.outer(y, y) / differences(y)).sum(axis=1)
    return repulsion + n / 2 * (1 - X / 2 * y), np.diag(y)


@claim(29, route="Itô's formula applied to Eq. (8)")
def rescaled_drift() -> Comparison:
    """The drift of the rescaled eigenvalues λ̃ in Eq. (29) is exact even at finite n.
    Value: the drift of λ̃₁ by Eq. (29), at λ̃ = (0.5, 1.2, 2.3), x = 1.5 and Γ = 1."""
    n = len(SPECTRUM)
    gamma = 1 / n  # since Γ = 1
    per_unit_of_T, _ = _eq29(SPECTRUM)

    def rescaled(eigenvalues: Array) -> Array:
        return 2 * n * eigenvalues / X  # λ̃

    by_ito, _ = spectrum_process(SPECTRUM / SPECTRUM.sum(), X, rescaled)
    return equal(4 * gamma * per_unit_of_T, by_ito, STENCIL)


@claim(29, route="the same variance from the full noise of Eq. (8)")
def common_noise_drops() -> Comparison:
    """Eq. (29) drops the noise that all eigenvalues share, which leaves an error of order 1/n.
    Value: the variance of the noise of the largest λ̃ by Eq. (29), per unit of 4γt. The λ̃ are
    evenly spaced from 8/9 to 16/9, with x = 1.5 and n = 12 and 24 (shown)."""

    def covariances(noise: Array) -> Array:
        """The covariances of the top λ̃ with itself and with the lowest, per unit of T."""
        top, lowest = noise[:, -1], noise[:, 0]
        return np.array([top @ top, top @ lowest])

    sizes = np.array([12, 24])
    formula, exact = [], []
    for n in sizes:
        eigenvalues = np.linspace(1, 2, n) / (1.5 * n)  # 1.5 is the mean of the grid, so Σλ = 1
        rescaling = 2 * n / X
        _, noise = _eq29(rescaling * eigenvalues)
        formula.append(covariances(np.array(noise)))

        _, noise_of_rho = master_equation(np.diag(eigenvalues), X)
        noise_of_eigenvalues = np.array([np.diag(each).real for each in noise_of_rho])  # per √(Γt)
        exact.append(covariances(np.sqrt(n / 4) * rescaling * noise_of_eigenvalues))  # Γt = nT/4
    return asymptotic(rate=1, h=1 / sizes, value=formula, independent=exact)


@claim(30, 31, route="Itô's formula for log λ̃, applied to Eq. (29)")
def conservative_force() -> Comparison:
    """The variables w̃ = log λ̃ obey the Langevin equation (30), in the potential V_x of Eq. (31).
    Value: the force -∂V_x/∂w̃₁, at λ̃ = (0.5, 1.2, 2.3) and x = 1.5.
    Also tested: the other forces, and the covariance of the noise."""
    force = -gradient(partial(dephasing_potential, x=X), np.log(SPECTRUM))
    unit_noise = np.eye(len(SPECTRUM))
    by_ito = ito(np.log, SPECTRUM, _eq29(SPECTRUM))
    return equal(law((force, unit_noise)), law(by_ito), STENCIL)


def _ratios_to_first(weights: Any) -> Array:
    """The ratios of a weight at later points to that at the first, in which a constant cancels."""
    return np.asarray(weights)[1:] / weights[0]


@claim(32, route="the same ratio from Eq. (33), after the change of variables to w̃")
def boltzmann_weight() -> Comparison:
    """Both forms of Eq. (32) give the stationary density of w̃ = log λ̃. Its V stands for V_x.
    Value: exp(-2V_x) at λ̃ = (0.3, 1.1, 2.6) over that at (0.5, 1.2, 2.3), with x = 1.5.
    Also tested: the second form, which is the product."""

    def boltzmann(w: Array) -> Array:
        return np.exp(-2 * dephasing_potential(w, X))

    def product(w: Array) -> Array:
        n = len(w)
        repulsion = np.prod(np.sinh(gaps_of(w) / 2) ** 2)
        return repulsion * np.prod(np.exp(-w * n * (1 + X / 2)) * np.exp(-n * np.exp(-w)))

    first_form = _ratios_to_first([boltzmann(w) for w in np.log(SPECTRA)])
    second_form = _ratios_to_first([product(w) for w in np.log(SPECTRA)])
    jacobians = SPECTRA.prod(axis=1)  # dλ̃ = λ̃ dw
    from_eq33 = _ratios_to_first(stationary_joint_density(SPECTRA, X) * jacobians)
    return equal([first_form, second_form], from_eq33)


@claim(33, route="the drift of λ̃₁ in Eq. (29), per unit of 4γt")
def inverse_wishart_is_stationary() -> Comparison:
    """The density P of Eq. (33) is stationary under Eq. (29). Its probability flux is zero, which
    means that ∂(λ̃_α² P/2)/∂λ̃_α divided by P equals the drift of λ̃_α.
    Value: that derivative divided by P, for α = 1, at λ̃ = (0.5, 1.2, 2.3) and x = 1.5.
    Also tested: that our `theory.stationary_joint_density` has this form and integrates to 1."""

    def eq33(y: Array) -> Array:
        n = len(y)
        repulsion = np.prod(gaps_of(y) ** 2)
        return repulsion / np.prod(y ** (n * (2 + X / 2))) * np.exp(-n * np.sum(1 / y))

    drift, _ = _eq29(SPECTRUM)
    flux_by_diffusion = np.diag(gradient(lambda y: y**2 * eq33(y) / 2, SPECTRUM))

    library = partial(stationary_joint_density, x=X)
    w, weights = ordered_grid(-4, 12, 150)  # of log λ̃, at n = 2
    mass = library(np.exp(w)) * np.exp(w.sum(axis=1)) @ weights

    value, independent = together(
        no_flux=(flux_by_diffusion / eq33(SPECTRUM), drift),
        library=(_ratios_to_first([eq33(y) for y in SPECTRA]), _ratios_to_first(library(SPECTRA))),
        mass=(mass, 1),
    )
    return equal(value, independent, STENCIL)


def _probes(y: Array) -> Array:
    return np.array([np.log(y), np.sqrt(y), np.exp(-y)])  # their means tell two densities apart


def _edges_of_eq36(x: float) -> Array:
    return 4 / x**2 * (np.sqrt(1 + x / 2) + np.array([-1, 1])) ** 2


def _mean_under_eq35(f: Function, x: float) -> Array:
    low, high = _edges_of_eq36(x)

    def density(y: Array) -> Array:
        return x / (4 * np.pi * y**2) * np.sqrt((y - low) * (high - y))

    return density_mean(density, low, high, f)


def _finite_mean(f: Function, n: int, x: float) -> Array:
    """The mean of f under Eq. (33), where 1/λ̃ has the Wishart law with m = n(1 + x/2)."""
    return wishart_mean(lambda a: f(1 / a), n, m=n * (1 + x / 2))


@claim(35, route=LAGUERRE)
def stationary_density() -> Comparison:
    """At large n, the stationary density of λ̃ is the inverse Marchenko-Pastur law.
    Value: the mean of log λ̃ under Eq. (35), at x = 1.5. Its error is of order 1/n².
    Also tested: the means of √λ̃ and of exp(-λ̃)."""
    formula, library = _mean_under_eq35(_probes, X), law_mean(stationary_law(X), _probes)
    finite = np.array([_finite_mean(_probes, n, X) for n in SIZES])
    value, independent = together_at_each_h(formula=(formula, finite), library=(library, finite))
    return asymptotic(rate=2, h=1 / SIZES, value=value, independent=independent)


@claim(36, route="the lowest λ̃ at which that polynomial is zero, at n = 1500 and 3000 (shown)")
def stationary_edges() -> Comparison:
    """At large n, the stationary spectrum ends at λ̃₋ and λ̃₊, with an error of order n^(-2/3). At
    finite n, the zeros of a Laguerre polynomial in n/λ̃ estimate the eigenvalues of Eq. (33).
    Value: λ̃₋ by Eq. (36), at x = 1.5.
    Also tested: λ̃₊."""

    def extremes(n: int) -> Array:
        j, alpha = np.arange(n), n * X / 2  # α = m - n. The matrix below is Laguerre's recurrence.
        zeros = eigvalsh_tridiagonal(2 * j + alpha + 1, np.sqrt(j[1:] * (j[1:] + alpha)))
        return n / zeros[[-1, 0]]  # the lowest and the highest λ̃

    sizes = np.array([1500, 3000])
    formula, library = _edges_of_eq36(X), stationary_law(X).support()
    finite = np.array([extremes(n) for n in sizes])
    value, independent = together_at_each_h(formula=(formula, finite), library=(library, finite))
    return limit(rate=2 / 3, h=1 / sizes, value=value, independent=independent)


@claim(route="the lower endpoint of Eq. (35), at x = 0.002 and 0.001 (shown)")
def weak_dephasing_peak() -> Comparison:
    """As x → 0, the density of Eq. (35) starts at λ̃ = 1/4 and peaks at λ̃ = 1/3, as stated below
    Eq. (36). Both hold with an error of order x.
    Value: the lower endpoint in that limit."""

    def edge_and_peak(x: float) -> tuple[float, float]:
        density = stationary_law(x)
        edge, _ = density.support()
        slope = partial(derivative, density.pdf, h=1e-3)
        return edge, brentq(slope, 0.3, 0.4)  # a bracket around the expected 1/3

    x = np.array([2e-3, 1e-3])
    return limit(rate=1, h=x, value=[1 / 4, 1 / 3], independent=[edge_and_peak(each) for each in x])


def _finite_entropy(n: int, x: float) -> Array:
    """⟨S₁⟩ - log n under Eq. (33), which is the mean of -nλ log nλ with nλ = xλ̃/2."""
    return _finite_mean(lambda y: -x / 2 * y * np.log(x / 2 * y), n, x)


@claim(37, route=LAGUERRE)
def entropy_as_integral() -> Comparison:
    """The stationary entropy is an integral over the density (35), with an error of order 1/n².
    Value: ⟨S₁⟩ - log n by quadrature of Eq. (37), at x = 1.5."""
    formula = -np.log(X / 2) - X / 2 * _mean_under_eq35(lambda y: y * np.log(y), X)
    finite = [_finite_entropy(n, X) for n in SIZES]
    return asymptotic(rate=2, h=1 / SIZES, value=formula, independent=finite)


@claim(38, route="quadrature of the left side")
def entropy_integral() -> Comparison:
    """The integral in the stationary entropy, Eq. (37), has the closed form of Eq. (38).
    Value: the right side at x = 0.2."""
    x = np.array([0.2, 1, 5])
    closed = 1 + (2 + x / 2) * np.log(x / 2) - (1 + x / 2) * np.log(1 + x / 2)
    means = [_mean_under_eq35(lambda y: y * np.log(y), each) for each in x]
    return equal(closed, -x / 2 * means, QUADRATURE)


@claim(39, route=LAGUERRE)
def entropy_closed_form() -> Comparison:
    """The stationary ⟨S₁⟩ - log n is 1 - (1 + x/2) log(1 + 2/x), with an error of order 1/n².
    Value: that formula at x = 3."""
    x = 3
    finite = [_finite_entropy(n, x) for n in SIZES]
    return asymptotic(rate=2, h=1 / SIZES, value=stationary_entropy(x), independent=finite)


@claim(39, route="a simulation that integrates Eq. (22) at n = 4, 8 and 16, extrapolated in 1/n")
def entropy_of_the_dynamics(seed: int) -> Comparison:
    """Eq. (39) also holds for the full dynamics, with the noise that Eq. (29) drops.
    Value: the stationary ⟨S₁⟩ - log n at x = 2, which is sampled from Γt = 4 to 8.5."""
    x, sizes = 2.0, [4, 8, 16]  # x = 2 would hide a factor x/2, which `entropy_closed_form` tests
    times = np.arange(4, 9, 0.5)  # Γt = 4 is eight relaxation times 1/x
    means = []
    for n in sizes:
        run = simulate(n, times, x=x, ntraj=300, seed=seed + n)
        means.append(mean_of([run.entropy().mean(axis=1) - np.log(n)]))
    estimate, truncation = extrapolate([1 / n for n in sizes], means)
    return sampled(stationary_entropy(x), estimate, allowance=truncation + DEFAULT_BIAS)


@claim(40, route="the closed form, Eq. (39)")
def strong_dephasing() -> Comparison:
    """For x ≫ 1, the stationary ⟨S₁⟩ - log n is -1/x, with an error of order 1/x².
    Value: -1/x at x = 200 and 400 (shown)."""
    x = np.array([200, 400])
    formula = stationary_entropy_limit(x, "large")
    return asymptotic(rate=2, h=1 / x, value=formula, independent=stationary_entropy(x))


@claim(40, route="the closed form, Eq. (39)")
def weak_dephasing() -> Comparison:
    """For x ≪ 1, the corrected Eq. (40) gives ⟨S₁⟩ - log n, with an error of order x log x.
    Value: log x + 1 - log 2, where the constant is ours, at x = 10⁻⁴ and 10⁻⁵ (shown)."""
    x = np.array([1e-4, 1e-5])
    formula = stationary_entropy_limit(x, "small")
    return asymptotic(rate=1, h=x * np.log(x), value=formula, independent=stationary_entropy(x))


@claim(
    40,
    route="the rise of the closed form, Eq. (39), for x = 10⁻⁴ and 10⁻⁵ (shown)",
    erratum=Erratum(
        40,
        r"$-\log(x)+O(1),\ x\ll1$",
        r"$+\log x+O(1)$, where the constant is $1-\log2$",
    ),
)
def weak_dephasing_sign() -> Comparison:
    """For x ≪ 1, the stationary ⟨S₁⟩ grows as +log x, with an error of order x log x.
    Value: the rise of ⟨S₁⟩ from x/10 to x, in which the constant O(1) cancels."""
    x = np.array([1e-4, 1e-5])
    corrected = np.log(x) - np.log(x / 10)
    printed = -corrected
    exact = stationary_entropy(x) - stationary_entropy(x / 10)
    return asymptotic(rate=1, h=x * np.log(x), value=corrected, independent=exact, printed=printed)


def _wishart_weight(A: Array, m: int) -> Array:
    """The Wishart weight of Eq. (118), which the paper leaves without its constant."""
    n = len(A)
    return np.linalg.det(A).real ** (m - n) * np.exp(-np.trace(A).real / 2)


def _jacobian(f: Function, point: Array) -> float:
    """The modulus of the Jacobian of a map f between Hermitian matrices."""
    basis = np.sqrt(len(point)) * np.array(observables(len(point)))  # orthonormal
    images = [derivative(f, point, along=E, h=1e-3) for E in basis]
    return abs(np.linalg.det(np.einsum("aij,bji", basis, images)))  # of the matrix tr(E_a df(E_b))


def _eigenvalue_weight(a: Array, m: int) -> Array:
    """The weight of Eq. (118) in the coordinates of eigenvalues and eigenvectors."""

    def matrix(coordinates: Array) -> Array:
        diagonal = np.diag(np.diag(coordinates))
        U = expm(1j * (coordinates - diagonal))  # the off-diagonal part rotates the eigenvectors
        return U @ diagonal @ U.conj().T

    return _wishart_weight(np.diag(a), m) * _jacobian(matrix, np.diag(a))


@claim(119, route="Eq. (118) times the numerical Jacobian of diagonalisation")
def wishart_eigenvalues() -> Comparison:
    """Up to a constant, P(a) is the joint density of the eigenvalues of a Wishart matrix.
    Value: P(0.3, 1.1, 2.6)/P(0.5, 1.2, 2.3), in which the constant cancels, at n = 3 and m = 5."""
    n, m = 3, 5

    def eq119(a: Array) -> Array:
        return np.prod(gaps_of(a) ** 2) * np.prod(a ** (m - n)) * np.exp(-a.sum() / 2)

    formula = _ratios_to_first([eq119(a) for a in SPECTRA])
    library = _ratios_to_first(wishart.wishart_joint_density(SPECTRA, m))
    from_eq118 = _ratios_to_first([_eigenvalue_weight(a, m) for a in SPECTRA])
    return equal([formula, library], from_eq118, STENCIL)


@claim(121, route="Eq. (118) times the numerical Jacobians of diagonalisation and inversion")
def inverse_wishart_eigenvalues() -> Comparison:
    """Up to a constant, P(b) is the joint density of the eigenvalues of an inverse-Wishart matrix.
    Value: P(0.3, 1.1, 2.6)/P(0.5, 1.2, 2.3), in which the constant cancels, at n = 3 and m = 5."""
    n, m = 3, 5

    def eq121(b: Array) -> Array:
        return np.prod(b ** (-m - n)) * np.exp(-np.sum(1 / b) / 2) * np.prod(gaps_of(b) ** 2)

    def by_inversion(b: Array) -> Array:
        return derivative(np.reciprocal, b).prod() * _eigenvalue_weight(1 / b, m)

    formula = _ratios_to_first([eq121(b) for b in SPECTRA])
    library = _ratios_to_first(wishart.inverse_wishart_joint_density(SPECTRA, m))
    return equal([formula, library], _ratios_to_first([by_inversion(b) for b in SPECTRA]), STENCIL)


@claim(119, 121, route="a sample of 200,000 matrices H")
def wishart_joint_laws(seed: int) -> Comparison:
    """The eigenvalues of A = HH† follow Eq. (119), and those of A⁻¹ follow Eq. (121). The real and
    imaginary parts of the entries of H are Gaussians of variance 1.
    Value: the mean logarithm of the smallest eigenvalue of A by Eq. (119), at n = 2 and m = 5.
    Also tested: the same mean for the other eigenvalue of A, and for both of A⁻¹."""
    n, m = 2, 5
    H = np.random.default_rng(seed).standard_normal((200_000, n, 2 * m)).view(complex)
    a = np.linalg.eigvalsh(H @ H.conj().mT)  # each row of H has 2m reals, read as m complex numbers
    b = 1 / a[:, ::-1]  # ascending too
    sampled_logs = mean_of([np.log(np.hstack([a, b]))])

    logs, weights = ordered_grid(-7, 5.5, 150)
    weights = weights * np.exp(logs.sum(axis=1))  # with the Jacobian of the logarithms
    mean_log_a = wishart.wishart_joint_density(np.exp(logs), m) * weights @ logs
    mean_log_b = wishart.inverse_wishart_joint_density(np.exp(logs), m) * weights @ logs
    return sampled(np.hstack([mean_log_a, mean_log_b]), sampled_logs)


@claim(122, route="the Jacobian |∂A/∂B| of matrix inversion, by finite differences")
def inverse_wishart_matrices() -> Comparison:
    """If A has the Wishart weight P(A) of Eq. (118), then B = A⁻¹ has the weight of Eq. (122).
    Value: P(B)/P(A), which should be the Jacobian, at n = 2 and m = 5. The matrix has B₁₁ = 0.5,
    B₂₂ = 0.7 and B₁₂ = 0.1 + 0.2i."""
    n, m = 2, 5
    B = np.array([[0.5, 0.1 + 0.2j], [0.1 - 0.2j, 0.7]])
    A = np.linalg.inv(B)
    eq122 = np.linalg.det(B).real ** (-m - n) * np.exp(-np.trace(A).real / 2)
    formula = eq122 / _wishart_weight(A, m)
    library = wishart.inverse_wishart_density(B, m) / wishart.wishart_density(A, m)
    return equal([formula, library], _jacobian(np.linalg.inv, B), STENCIL)


@claim(
    120,
    route="the exact Wishart density, from Laguerre polynomials, at n = 40 and 80 (shown)",
    erratum=Erratum(120, r"$\frac{1}{2\pi a}$", r"$\frac{1}{2\pi\tilde a}$"),
)
def marchenko_pastur() -> Comparison:
    """Once corrected, Eq. (120) is the density of ã = a/(2n), with an error of order 1/n².
    Value: the mean of log ã under Eq. (120), at m = 2.5n.
    Also tested: the means of √ã and of exp(-ã)."""
    corrected = law_mean(wishart.marchenko_pastur_law(RATIO), _probes)
    printed = [corrected / (2 * n) for n in SIZES]  # since it divides by a = 2nã in place of ã
    finite = [wishart_mean(_probes, n, RATIO * n) for n in SIZES]
    return limit(rate=2, h=1 / SIZES, value=corrected, independent=finite, printed=printed)


@claim(123, route="the corrected Eq. (120) at ã = 1/b̃, times the Jacobian |dã/db̃|")
def inverse_marchenko_pastur() -> Comparison:
    """At large n, b̃ = 1/ã has the inverse Marchenko-Pastur density.
    Value: the last form of Eq. (123), at b̃ = 0.3 and m = 2.5n."""
    b = np.array([0.3, 0.9, 2.0])
    low, high = 1 / (1 + np.sqrt(RATIO)) ** 2, 1 / (1 - np.sqrt(RATIO)) ** 2
    formula = (RATIO - 1) / (2 * np.pi * b**2) * np.sqrt((b - low) * (high - b))
    library = wishart.inverse_marchenko_pastur_law(RATIO).pdf(b)
    from_eq120 = abs(derivative(np.reciprocal, b)) * wishart.marchenko_pastur_law(RATIO).pdf(1 / b)
    return equal([formula, library], from_eq120, STENCIL)
