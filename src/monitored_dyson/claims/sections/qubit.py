"""One qubit: Eqs. (9)-(18) and (114)-(117).

Here t is Γt, r is the length of the Bloch vector, and ω = artanh r. P is a density of r or ω.
"""

from functools import partial

import numpy as np
from scipy.special import erfc, zeta

from monitored_dyson.claims.calculus import (
    Function,
    derivative,
    fokker_planck,
    ito,
    law,
    master_equation,
    spectrum_process,
)
from monitored_dyson.claims.claim import (
    EXACT_ENTROPY,
    QUADRATURE,
    STENCIL,
    Comparison,
    Erratum,
    asymptotic,
    claim,
    equal,
)
from monitored_dyson.claims.quadrature import gauss, integral, shannon
from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.asymptotes import qubit_late_entropy, qubit_stationary_entropy_limit
from monitored_dyson.theory.entropy_and_purity import entropy
from monitored_dyson.theory.qubit import (
    qubit_entropy,
    qubit_entropy_series,
    qubit_law,
    qubit_potential,
    qubit_stationary_law,
)

X, OMEGA = 0.7, 0.8  # the dephasing x, and a test value of ω
R = np.tanh(OMEGA)
LAMBDA = np.array([1 - R, 1 + R]) / 2  # the eigenvalues of ρ
PAULI = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
ITO = "Itô's formula applied to Eq. (8)"


@claim(10, route=ITO)
def bloch_vector() -> Comparison:
    """The Bloch vector of a qubit decays at the rate Γ(1 + x), with the noise of Eq. (10).
    Value: the drift of r₁ by Eq. (10), at r = (0.2, -0.3, 0.4), x = 0.7 and Γ = 1.
    Also tested: the other drifts, and the covariance of the noise."""
    r = np.array([0.2, -0.3, 0.4])
    drift, noise = -(1 + X) * r, np.eye(3) - np.outer(r, r)

    def vector_of(rho: Array) -> Array:
        return np.trace(PAULI @ rho, axis1=1, axis2=2).real

    rho = (np.eye(2) + np.tensordot(r, PAULI, 1)) / 2
    by_ito = ito(vector_of, rho, master_equation(rho, X))
    return equal(law((drift, noise)), law(by_ito), STENCIL)


def _drift_of_eq11(r: Array) -> Array:
    return (1 - r**2) / r - X * r


@claim(11, route=ITO)
def bloch_radius() -> Comparison:
    """The length r of the Bloch vector obeys a closed stochastic equation.
    Value: the drift of r by Eq. (11), at r = tanh 0.8, x = 0.7 and Γ = 1.
    Also tested: the variance of the noise."""
    by_ito = law(spectrum_process(LAMBDA, X, np.diff))  # r is λ₂ - λ₁
    drift, variance = _drift_of_eq11(R), (1 - R**2) ** 2
    return equal([drift, variance], by_ito, STENCIL)


def _omega_of(eigenvalues: Array) -> Array:
    return np.arctanh(np.diff(eigenvalues))


@claim(
    12,
    route=ITO,
    erratum=Erratum(12, r"$-\frac x2\cosh^2\omega$", r"$+\frac x2\cosh^2\omega$"),
)
def qubit_langevin() -> Comparison:
    """The variable ω = artanh r obeys a Langevin equation in the potential V, once corrected.
    Value: the drift -V′(ω), at ω = 0.8, x = 0.7 and Γ = 1."""

    def printed_potential(omega: float) -> float:
        return -X / 2 * np.cosh(omega) ** 2 - np.log(np.sinh(2 * omega))

    corrected_force = -derivative(partial(qubit_potential, x=X), OMEGA)
    printed_force = -derivative(printed_potential, OMEGA)
    by_ito = law(spectrum_process(LAMBDA, X, _omega_of))  # the drift, and the variance of 1
    return equal([corrected_force, 1], by_ito, STENCIL, printed=[printed_force, 1])


def _dP_dt(P: Function, omega: float, x: float) -> Array:
    """The right side of Eq. (13), with V as corrected in Eq. (12)."""
    return fokker_planck(lambda o: P(o[0]), lambda o: qubit_potential(o[0], x), np.array([omega]))


@claim(13, route=f"{ITO}, averaged over the same P")
def qubit_fokker_planck() -> Comparison:
    """A density of ω obeys the Fokker-Planck equation (13), with the corrected Eq. (12) for V.
    Value: the rate of change of ∫ωP dω by Eq. (13), at x = 0.7 and Γ = 1. The trial P(ω) is the
    bump [(ω - 0.4)(1.2 - ω)]³."""
    low, high, powers = 0.4, 1.2, np.arange(1, 4)

    def P(omega: Array) -> Array:
        return ((omega - low) * (high - omega)) ** 3  # the cube leaves no boundary term

    def drift_of_powers(omega: float) -> Array:
        eigenvalues = (1 + np.tanh([-omega, omega])) / 2
        drift, _ = spectrum_process(eigenvalues, X, lambda y: _omega_of(y) ** powers)
        return drift

    nodes, weights = gauss(low, high, 16)
    by_fokker_planck = weights @ [omega**powers * _dP_dt(P, omega, X) for omega in nodes]
    by_ito = weights @ [P(omega) * drift_of_powers(omega) for omega in nodes]
    return equal(by_fokker_planck, by_ito, STENCIL)


@claim(14, route="Eq. (14) as printed, with Z by quadrature")
def qubit_stationary() -> Comparison:
    """Eq. (14) is the stationary density of the length r of the Bloch vector.
    Value: P(r) by our `theory.qubit_stationary_law`, at r = tanh 0.8 and x = 0.7.
    Also tested: that this P is stationary under Eq. (11), because its probability flux is zero."""

    def eq14_without_Z(r: Array) -> Array:
        return r**2 / (1 - r**2) ** 3 * np.exp(-X / (1 - r**2))

    P = qubit_stationary_law(X).pdf
    Z = integral(eq14_without_Z, 0, 1, count=400)
    flux_by_drift = _drift_of_eq11(R) * P(R)
    flux_by_diffusion = derivative(lambda r: (1 - r**2) ** 2 * P(r) / 2, R)
    return equal([P(R), flux_by_drift], [eq14_without_Z(R) / Z, flux_by_diffusion], STENCIL)


@claim(15, route="the right side of Eq. (13)")
def qubit_finite_time() -> Comparison:
    """At x = 0, the density P(ω, t) of Eq. (15) solves the Fokker-Planck equation (13).
    Value: ∂P/∂t by finite differences of Eq. (15), at Γt = 0.6 and ω = 0.8.
    Also tested: that P integrates to 1."""

    def eq15(omega: Array | float, t: float) -> Array:
        weight = omega * np.sinh(2 * omega) * np.exp(-(omega**2) / (2 * t) - 2 * t)
        return weight / (np.sqrt(2 * np.pi) * t**1.5)

    t = 0.6
    P = partial(eq15, t=t)
    change_in_time, mass = derivative(partial(eq15, OMEGA), t), integral(P, 0, 12)
    library = qubit_law(t).pdf(OMEGA)
    return equal([change_in_time, mass, P(OMEGA)], [_dP_dt(P, OMEGA, 0), 1, library], STENCIL)


@claim(16, route="the definition of S₁, Eq. (4), for the eigenvalues (1 ± r)/2")
def qubit_entropy_in_r() -> Comparison:
    """The entropy S₁ of a qubit is a function of the length r of its Bloch vector.
    Value: S₁ by Eq. (16), at r = tanh 0.8."""
    eq16 = np.log(2) - ((1 + R) * np.log(1 + R) + (1 - R) * np.log(1 - R)) / 2
    return equal([eq16, qubit_entropy(R)], shannon(LAMBDA))


@claim(114, route="the definition of S₁, Eq. (4), for the eigenvalues (1 ± tanh ω)/2")
def qubit_entropy_in_omega() -> Comparison:
    """Both forms of Eq. (114) are the entropy S₁ of a qubit, and they hold even before averaging.
    Value: the form with the series, for one state with ω = 0.8.
    Also tested: the form with the logarithm."""
    p = np.arange(1, 40)  # the index of the series
    first_term = OMEGA * np.exp(-OMEGA) / np.cosh(OMEGA)
    with_logarithm = first_term + np.log(1 + np.exp(-2 * OMEGA))
    with_series = first_term - ((-1) ** p / p) @ np.exp(-2 * p * OMEGA)
    return equal([with_series, with_logarithm], shannon(LAMBDA))


@claim(17, route="the mean of S₁ under Eq. (14), by quadrature")
def qubit_strong_dephasing() -> Comparison:
    """For x ≫ 1, a qubit's stationary ⟨S₁⟩ is log 2 - 3/(4x), with an error of order 1/x².
    Value: that formula at x = 500 and 1000 (shown)."""
    x = np.array([500, 1000])
    formula = qubit_stationary_entropy_limit(x, "large")
    return asymptotic(rate=2, h=1 / x, value=formula, independent=entropy(2, np.inf, x=x))


@claim(17, route="the slope from x to 2x under Eq. (14), at x = 0.001 and 0.0001 (shown)")
def qubit_weak_dephasing() -> Comparison:
    """For x ≪ 1, a qubit's stationary ⟨S₁⟩ is -(x/4) log x to leading order.
    Value: the coefficient -1/4, which is the slope of ⟨S₁⟩/x as a function of log x. That slope has
    an error of order x log²x."""
    x = np.array([1e-3, 1e-4])

    def slope(S: Function) -> Array:  # removes the O(x) that would hide a wrong coefficient
        return (S(2 * x) / (2 * x) - S(x) / x) / np.log(2)

    formula = slope(lambda x: qubit_stationary_entropy_limit(x, "small"))
    exact = slope(lambda x: entropy(2, np.inf, x=x))
    return asymptotic(rate=1, h=x * np.log(x) ** 2, value=formula, independent=exact)


LATE = np.array([150, 300])  # values of t
UNIT = np.exp(-2 * LATE) / 2  # the factor before the brackets of Eqs. (18) and (116)


@claim(18, route=f"{EXACT_ENTROPY}, divided by exp(-2Γt)/2")
def qubit_late_times() -> Comparison:
    """At x = 0 and late times, Eq. (18) gives a qubit's ⟨S₁⟩.
    Value: its large bracket, at Γt = 150 and 300 (shown). The error is of order t^(-5/2)."""
    bracket = qubit_late_entropy(LATE) / UNIT
    return asymptotic(rate=5 / 2, h=1 / LATE, value=bracket, independent=entropy(2, LATE) / UNIT)


@claim(116, route=f"{EXACT_ENTROPY}, divided by exp(-2Γt)/2")
def qubit_late_series() -> Comparison:
    """At x = 0 and late times, Eq. (116) gives a qubit's ⟨S₁⟩.
    Value: its large bracket, at Γt = 150 and 300 (shown). The error is of order t^(-5/2)."""
    p = np.arange(2, 10**4)  # the index of the series
    third_term = 1 / 2 + 1 / 16 + np.sum((-1.0) ** p / (p**2 - 1) ** 2)
    bracket = 1 + (1 - third_term / LATE) / np.sqrt(2 * np.pi * LATE)
    return asymptotic(rate=5 / 2, h=1 / LATE, value=bracket, independent=entropy(2, LATE) / UNIT)


@claim(
    115,
    route="the mean of S₁ under Eq. (15), by quadrature",
    erratum=Erratum(
        115,
        r"$\mathrm{erf}(\sqrt{2t})$, $\frac{\sqrt{2t}}{2}\sum_p$, $\mathrm{erf}(p+1)$, "
        r"$\mathrm{erf}(p-1)$",
        r"$\mathrm{erfc}(\sqrt{2t})$, $\frac12\sum_p$, $\mathrm{erfc}((p\pm1)\sqrt{2t})$. "
        "As printed, the series diverges.",
    ),
)
def qubit_series() -> Comparison:
    """Once corrected, the series of error functions gives a qubit's ⟨S₁⟩ at x = 0.
    Value: ⟨S₁⟩ as the sum of the series, at Γt = 0.1."""
    t = 0.1
    mean = integral(lambda omega: qubit_law(t).pdf(omega) * qubit_entropy(np.tanh(omega)), 0, 5)
    return equal(qubit_entropy_series(t), mean, QUADRATURE)


@claim(
    route="SciPy's erfc, which is the unit of both numbers",
    erratum=Erratum(
        "above Eq. (116)",
        r"$e^{-x^2}/\sqrt{2\pi x}\ (1-x^{-2}/2+O(x^{-4}))$",
        r"The denominator is $x\sqrt\pi$. As in Eq. (115), the function is erfc.",
    ),
)
def error_function_tail() -> Comparison:
    """Once corrected, the expansion above Eq. (116) gives erfc(x) with a relative error O(1/x⁴).
    Value: the expansion divided by erfc(x) at x = 10 and 20 (shown)."""
    x = np.array([10, 20])
    numerator = np.exp(-(x**2)) * (1 - x**-2.0 / 2) / erfc(x)  # in units of erfc(x)
    corrected = numerator / (x * np.sqrt(np.pi))
    printed = numerator / np.sqrt(2 * np.pi * x)
    return asymptotic(rate=4, h=1 / x, value=corrected, independent=1, printed=printed)


@claim(117, route="direct summation of (-1)ⁿ/(n² - 1)² from n = 2 to 9999")
def alternating_sum() -> Comparison:
    """The alternating sum is ζ(2)/4 - 5/16, which equals π²/24 - 5/16.
    Value: ζ(2)/4 - 5/16."""
    p = np.arange(2, 10**4)
    direct = np.sum((-1.0) ** p / (p**2 - 1) ** 2)
    both_forms = [zeta(2) / 4 - 5 / 16, np.pi**2 / 24 - 5 / 16]
    return equal(both_forms, direct)


@claim(route="that ratio at r = 0.5, divided by the same ratio at r = 0.3")
def qubit_is_not_inverse_wishart() -> Comparison:
    """A qubit's stationary density has the form of Eq. (121), but with m = 1, which is below n. So
    it is not an inverse-Wishart ensemble, as the paper notes below Eq. (122).
    Value: 1, since the ratio of Eq. (121) to Eq. (14) should not depend on r. Here n = 2, m = 1,
    x = 0.7 and b = (1 ± r)/x."""
    n, m, r = 2, 1, np.array([0.3, 0.5, 0.8])
    b = np.array([1 - r, 1 + r]) / X  # the two eigenvalues, rescaled
    eq121 = r**2 * np.prod(b ** (-m - n) * np.exp(-1 / (2 * b)), axis=0)  # r² ∝ (b₂ - b₁)²
    ratio_of_densities = eq121 / qubit_stationary_law(X).pdf(r)
    return equal(1, ratio_of_densities[1:] / ratio_of_densities[0])
