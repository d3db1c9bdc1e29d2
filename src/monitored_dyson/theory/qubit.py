"""One qubit. Its Bloch radius is r = tanh ω = λ₂ - λ₁, and x is the dephasing rate over Γ."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import bdtrc, entr, erfcx, k1e

from monitored_dyson.support.arguments import Array, real, reals, refuse
from monitored_dyson.support.threads import one_blas_thread
from monitored_dyson.theory.density import Density
from monitored_dyson.theory.numerics import Law, legendre, log_two_sinh, make_law

X_RANGE = (1e-8, 1e8)
MODES = 320  # of the sine basis


def qubit_potential(omega: ArrayLike, x: float) -> Array:
    """V(ω) of Eq. (12), where the term in x is printed with the wrong sign.

    It is (x/2) cosh²ω - log sinh 2ω.

    Args:
        omega: Half the gap of the two exponents, above 0 and up to 300.
        x: The dephasing rate over Γ, from 0 to 1e8.

    Returns:
        One value for each ω.

    Example:
        >>> print(qubit_potential(omega=1, x=2).round(4))
        1.0927
    """
    omega, x = reals("omega", omega, 0, 300, strict=True), real("x", x, 0, X_RANGE[1])
    return x / 2 * np.cosh(omega) ** 2 - log_two_sinh(2 * omega) + np.log(2)


def qubit_law(t: float, x: float = 0.0) -> Law:
    """The Born law of ω at time t from I/2: Eq. (15), or with dephasing the solution of Eq. (13).

    The eigenvalues are (1 ± tanh ω)/2. At x = 0 the density is ω sinh(2ω) exp(-ω²/2t - 2t)/t√(2πt).

    With 1e-8 ≤ x ≤ 1e8, t may be inf. The density is then right to about 1e-12 (1 + 1/x) absolute.

    Args:
        t: The time Γt, at least 1e-100.
        x: The dephasing rate over Γ: 0, or from 1e-8 to 1e8.

    Returns:
        A frozen SciPy distribution.

    Example:
        >>> print(qubit_law(t=1, x=0.5).mean().round(4))
        1.267
    """
    t, x = real("t", t, 1e-100, infinite=True), real("x", x, 0)
    if x > 0:
        return make_law(_dephased, t, real("x", x, *X_RANGE))
    if t > 1e100:
        refuse("t", "finite at x = 0, where the state becomes pure", t)
    # Late on, the law is too narrow to resolve about its centre, so it is measured from there.
    centre = 2 * t if t > 50 else 0
    return make_law(_perfect, t, centre, loc=centre)


def _perfect(t: float, centre: float) -> Density:
    """The density of y = ω - centre at x = 0. Eq. (15) is a Gaussian times ω(1 - e^{-4ω})/2t."""
    peak, sigma = 2 * t - centre, np.sqrt(t)  # of that Gaussian

    def pdf(y: Array) -> Array:
        y = np.minimum(y, peak + 50 * sigma)  # it has underflowed by there
        gaussian = np.exp(-((y - peak) ** 2) / (2 * t)) / np.sqrt(2 * np.pi * t)
        return -(y + centre) / t * gaussian * np.expm1(-4 * (y + centre)) / 2

    def logpdf(y: Array) -> Array:
        omega = np.minimum(y + centre, 1e300)  # finite, so that inf - inf does not arise
        log_gaussian = -((y - peak) ** 2) / (2 * t) - np.log(2 * np.pi * t) / 2
        return log_gaussian + np.log(omega) + np.log(-np.expm1(-4 * omega)) - np.log(2 * t)

    bulk = max(-centre, peak - 12 * sigma), peak + 12.5 * sigma  # the Gaussian is e^-72 at 12σ
    reach = max(-centre, peak - 36 * sigma), peak + 36 * sigma  # e^-648, just short of underflow
    return Density(pdf, bulk, (-centre, np.inf), reach, logpdf)


def _dephased(t: float, x: float) -> Density:
    """The density of ω with dephasing, which is taken as zero beyond the end of its range."""
    if t == np.inf:
        return _stationary(x)
    density, end = _dephased_density(t, x)

    def pdf(omega: Array) -> Array:
        return np.where(omega < end, density(np.minimum(omega, end)), 0)

    return Density(pdf, bulk=(0, end), support=(0, np.inf))


def _stationary(x: float) -> Density:
    """The stationary density of ω, which is e^{-2V} by Eq. (12). Its norm has a Bessel function."""

    def logpdf(omega: Array) -> Array:
        omega = np.minimum(omega, 1000)  # it is -inf by there
        with np.errstate(over="ignore"):
            dephasing_term = (np.sqrt(x) * np.sinh(omega)) ** 2
        return 2 * log_two_sinh(2 * omega) - dephasing_term + np.log(x / (4 * k1e(x / 2)))

    return Density(lambda omega: np.exp(logpdf(omega)), (0, _wall(x)), (0, np.inf), logpdf=logpdf)


def qubit_stationary_law(x: float) -> Law:
    """The stationary law of the radius r, Eq. (14), for 1e-8 ≤ x ≤ 1e8.

    The density is proportional to r² exp(-x r²/(1 - r²))/(1 - r²)³.

    Args:
        x: The dephasing rate over Γ.

    Returns:
        A frozen SciPy distribution.

    Example:
        >>> print(qubit_stationary_law(x=1).mean().round(4))
        0.7323
    """
    return make_law(_radius, real("x", x, *X_RANGE))


def _radius(x: float) -> Density:  # the stationary density of r, Eq. (14)
    def logpdf(r: Array) -> Array:
        rest = (1 - r) * (1 + r)  # 1 - r², in a form that keeps its digits near r = 1
        with np.errstate(divide="ignore", invalid="ignore"):
            log = 2 * np.log(r) - 3 * np.log(rest) - x * r**2 / rest + np.log(4 * x / k1e(x / 2))
        return np.where(r < 1, log, -np.inf)

    return Density(lambda r: np.exp(logpdf(r)), (0, np.tanh(_wall(x))), (0, 1), logpdf=logpdf)


def qubit_entropy(r: ArrayLike) -> Array:
    """S₁ of one state with Bloch radius r, Eq. (16).

    It is -Σ p log p over p = (1 ± r)/2.

    Args:
        r: The Bloch radius, from 0 to 1.

    Returns:
        One value for each r.

    Example:
        >>> print(qubit_entropy(r=0.5).round(4))
        0.5623
    """
    r = reals("r", r, 0, 1)
    return entr((1 + r) / 2) + entr((1 - r) / 2)


def qubit_entropy_series(t: ArrayLike) -> Array:
    """The Born ⟨S₁⟩ at x = 0 from the series (115), for t ≤ 1e4.

    In Eq. (115), erf should be erfc, its arguments (p ± 1)√(2t), and the sum's prefactor ½.

    Args:
        t: The time Γt, from 0 to 10,000.

    Returns:
        One value for each t.

    Example:
        >>> print(qubit_entropy_series(t=1).round(4))
        0.0859
    """
    t = reals("t", t, 0, 1e4)
    root, p = np.sqrt(2 * t), np.arange(1, 61)  # p numbers the first 60 terms of the series
    # The two halves of a term, with p ± 1. erfcx(z) = exp(z²) erfc(z) absorbs their exponentials.
    up, down = (erfcx(root[..., None] * (p + shift)) * (1 + shift / p) for shift in (1, -1))
    # The series alternates and converges slowly. Euler's summation fades its terms out smoothly.
    euler_weights = bdtrc(p - 1, len(p), 0.5)
    series = (up - down) @ ((-1.0) ** p * euler_weights)
    return np.exp(-2 * t) / 2 * (1 + 2 * root / np.pi**0.5 - (1 + 4 * t) * erfcx(root) - series)


def dephased_mean(f: Callable[[Array], Array], t: float, x: float) -> float:
    """The Born mean of f(ω) with dephasing."""
    density, end = _dephased_density(t, real("x", x, *X_RANGE))
    nodes, weights = legendre(2 * MODES)
    omega = end * (nodes + 1) / 2
    return end / 2 * weights @ (density(omega) * f(omega))


def renyi_entropy(omega: Array, k: float) -> Array:
    """S_k of one state, as S_∞ = -log λ₂ plus an excess."""
    ratio = np.exp(-2 * omega)  # λ₁/λ₂
    if k == 1:
        excess = 2 * omega * ratio / (1 + ratio)
    elif k == np.inf:
        excess = 0
    else:
        # log((1 + ratio^k)/(1 + ratio))/(1 - k), in a form that does not cancel as k → 1
        change = np.sign(k - 1) * ratio ** min(k, 1) * np.expm1(-2 * abs(k - 1) * omega)
        excess = np.log1p(change / (1 + ratio)) / (1 - k)
    return np.log1p(ratio) + excess


def _wall(x: float) -> float:
    """The ω at which dephasing has cut the density by exp(-80)."""
    return np.arcsinh(np.sqrt(80 / x))


def _sines(omega: Array, end: float) -> Array:
    """The sine basis on (0, end), along a new last axis."""
    return np.sqrt(2 / end) * np.sin(omega[..., None] * _momenta(end))


def _momenta(end: float) -> Array:
    return np.pi * np.arange(1, MODES + 1) / end


@lru_cache(8)
def _levels(x: float, end: float) -> tuple[Array, Array]:
    """The levels of -½ d²/dω² + U on (0, end). All times share them once `end` is the wall."""
    step = end / (MODES + 1)
    grid = step * np.arange(1, MODES + 1)
    U = (x**2 / 4 * np.sinh(2 * grid) ** 2 - 3 * x * np.cosh(2 * grid) + 4) / 2  # (V'² - V'')/2
    sines = _sines(grid, end)
    return np.linalg.eigh(np.diag(_momenta(end) ** 2 / 2) + step * (sines.T * U) @ sines)


@one_blas_thread()
def _dephased_density(t: float, x: float) -> tuple[Callable[[Array], Array], float]:
    """P(ω, t) and the ω beyond which it is negligible.

    With P = e^{-V} ψ and the V of Eq. (12), Eq. (13) is an imaginary-time Schrödinger equation.
    """
    wall, reach = _wall(x), 2 * t + 11 * np.sqrt(t)  # 11 deviations past the peak at x = 0
    end = min(wall, reach)

    def ground(omega: Array) -> Array:
        return np.sinh(2 * omega) / 2 * np.exp(-x / 2 * np.sinh(omega) ** 2)  # e^{-V}, of slope 1

    energies, states = _levels(x, end)  # in the sine basis
    ground_amplitude = 0.0
    if wall <= reach:
        # The lowest state is known exactly, and its round-off must not grow with t.
        energies, states = energies[1:], states[:, 1:]
        step = end / (MODES + 1)
        on_grid = ground(step * np.arange(1, MODES + 1))
        ground_amplitude = 1 / (step * on_grid @ on_grid)  # its slope at 0, over its squared norm
    # The start at ω = 0 excites each state by its slope there.
    slopes = np.sqrt(2 / end) * _momenta(end) @ states
    amplitudes = states @ (np.exp(-energies * min(t, 1e100)) * slopes)

    @one_blas_thread()
    def density(omega: Array) -> Array:
        psi = ground_amplitude * ground(omega) + _sines(omega, end) @ amplitudes
        return np.maximum(ground(omega) * psi, 0)

    return density, end
