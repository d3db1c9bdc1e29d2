"""One qubit: Eqs. (9)-(18) and (114)-(117)."""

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
    QUADRATURE,
    STENCIL,
    Comparison,
    Erratum,
    asymptotic,
    claim,
    equal,
    together,
    together_at_each_h,
)
from monitored_dyson.claims.quadrature import gauss, integral, shannon
from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.asymptotes import qubit_late_entropy, qubit_stationary_entropy_limit
from monitored_dyson.theory.purification import entropy
from monitored_dyson.theory.qubit import (
    qubit_entropy,
    qubit_entropy_series,
    qubit_law,
    qubit_potential,
    qubit_stationary_law,
)

X, OMEGA = 0.7, 0.8
R = np.tanh(OMEGA)
LAMBDA = np.array([1 - R, 1 + R]) / 2
PAULI = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
ITO = "Itô's formula on Eq. (8)"


@claim(10, route=ITO)
def bloch_vector() -> Comparison:
    """The Bloch vector decays at rate 1 + x, with a noise that spares pure states."""
    r = np.array([0.2, -0.3, 0.4])
    drift, noise = -(1 + X) * r, np.eye(3) - np.outer(r, r)

    def vector_of(rho: Array) -> Array:
        return np.trace(PAULI @ rho, axis1=1, axis2=2).real

    rho = (np.eye(2) + np.tensordot(r, PAULI, 1)) / 2
    by_ito = ito(vector_of, rho, master_equation(rho, X))
    return equal(law((drift, noise)), law(by_ito), STENCIL)


def _radial_drift(r: Array) -> Array:
    """That of Eq. (11)."""
    return (1 - r**2) / r - X * r


@claim(11, route=ITO)
def bloch_radius() -> Comparison:
    """Its length obeys a closed equation."""
    drift, variance = law(spectrum_process(LAMBDA, X, np.diff))  # r is λ₂ - λ₁
    value, independent = together(
        drift=(_radial_drift(R), drift), variance=((1 - R**2) ** 2, variance)
    )
    return equal(value, independent, STENCIL)


def _omega_of(eigenvalues: Array) -> Array:
    return np.arctanh(np.diff(eigenvalues))


@claim(
    12,
    route=ITO,
    erratum=Erratum(
        12,
        r"$-\frac x2\cosh^2\omega$",
        r"$+\frac x2\cosh^2\omega$",
        at=r"The drift of $\omega$ at $\omega=0.8$, $x=0.7$ and $\Gamma=1$",
    ),
)
def qubit_langevin() -> Comparison:
    """ω = artanh r has the drift -V' and unit noise."""

    def printed_potential(omega: float) -> float:
        return -X / 2 * np.cosh(omega) ** 2 - np.log(np.sinh(2 * omega))

    corrected_force = -derivative(partial(qubit_potential, x=X), OMEGA)
    printed_force = -derivative(printed_potential, OMEGA)
    drift, variance = law(spectrum_process(LAMBDA, X, _omega_of))
    corrected, independent, printed = together(
        drift=(corrected_force, drift, printed_force), variance=(1, variance, 1)
    )
    return equal(corrected, independent, STENCIL, printed=printed)


def _change(P: Function, omega: float, x: float) -> Array:
    """The right side of Eq. (13), with V as corrected in Eq. (12)."""
    return fokker_planck(lambda o: P(o[0]), lambda o: qubit_potential(o[0], x), np.array([omega]))


@claim(13, route="Itô's formula on Eq. (8), under an integral")
def qubit_fokker_planck() -> Comparison:
    """With V as corrected in Eq. (12), this equation moves the moments of ω as Eq. (8) does."""
    low, high, powers = 0.4, 1.2, np.arange(1, 4)

    def P(omega: Array) -> Array:
        return ((omega - low) * (high - omega)) ** 3  # leaves no boundary term

    def drift_of_powers(omega: float) -> Array:
        eigenvalues = (1 + np.tanh([-omega, omega])) / 2
        drift, _ = spectrum_process(eigenvalues, X, lambda y: _omega_of(y) ** powers)
        return drift

    nodes, weights = gauss(low, high, 16)
    by_fokker_planck = weights @ [omega**powers * _change(P, omega, X) for omega in nodes]
    by_ito = weights @ [P(omega) * drift_of_powers(omega) for omega in nodes]
    return equal(by_fokker_planck, by_ito, STENCIL)


@claim(13, route="differences in t and ω")
def qubit_law_with_dephasing() -> Comparison:
    """The library's law of ω solves it."""
    rate = derivative(lambda t: qubit_law(t, X).pdf(OMEGA), 0.5)
    return equal(rate, _change(qubit_law(0.5, X).pdf, OMEGA, X), STENCIL)


@claim(14, route="zero flux of Eq. (11), and quadrature")
def qubit_stationary() -> Comparison:
    """This density of r is stationary."""

    def printed(r: Array) -> Array:
        return r**2 / (1 - r**2) ** 3 * np.exp(-X / (1 - r**2))

    P = qubit_stationary_law(X).pdf
    Z = integral(printed, 0, 1, count=400)
    flux_by_drift = _radial_drift(R) * P(R)
    flux_by_diffusion = derivative(lambda r: (1 - r**2) ** 2 * P(r) / 2, R)
    value, independent = together(
        density=(P(R), printed(R) / Z), balance=(flux_by_drift, flux_by_diffusion)
    )
    return equal(value, independent, STENCIL)


@claim(15, route="the residual of Eq. (13), and the total mass")
def qubit_finite_time() -> Comparison:
    """At x = 0 this density solves the Fokker-Planck equation, has mass 1, and is the library's."""

    def printed(omega: Array | float, t: float) -> Array:
        weight = omega * np.sinh(2 * omega) * np.exp(-(omega**2) / (2 * t) - 2 * t)
        return weight / (np.sqrt(2 * np.pi) * t**1.5)

    t = 0.6
    P = partial(printed, t=t)
    value, independent = together(
        motion=(derivative(partial(printed, OMEGA), t), _change(P, OMEGA, 0)),
        mass=(integral(P, 0, 12), 1),
        library=(P(OMEGA), qubit_law(t).pdf(OMEGA)),
    )
    return equal(value, independent, STENCIL)


@claim(16, 114, route="the definition, Eq. (4)")
def qubit_entropy_forms() -> Comparison:
    """The entropy of one state, in terms of r and as a series in ω."""
    library = qubit_entropy(R)
    eq16 = np.log(2) - ((1 + R) * np.log(1 + R) + (1 - R) * np.log(1 - R)) / 2
    p = np.arange(1, 40)
    first_term = OMEGA * np.exp(-OMEGA) / np.cosh(OMEGA)
    eq114 = first_term + np.log(1 + np.exp(-2 * OMEGA))
    eq114_as_series = first_term - ((-1) ** p / p) @ np.exp(-2 * p * OMEGA)
    return equal([library, eq16, eq114, eq114_as_series], shannon(LAMBDA))


@claim(17, route="quadrature of Eq. (14)")
def qubit_strong_dephasing() -> Comparison:
    """At large x the stationary entropy is log 2 - 3/4x."""
    x = np.array([500, 1000])
    return asymptotic(
        rate=2,
        h=1 / x,
        value=qubit_stationary_entropy_limit(x, "large"),
        independent=entropy(2, np.inf, x=x),
    )


@claim(17, route="quadrature of Eq. (14)")
def qubit_weak_dephasing() -> Comparison:
    """At small x it is -x log(x)/4 + O(x): the two have the same slope of S/x against log x."""
    x = np.array([1e-3, 1e-4])

    # The slope removes the term O(x), which would hide a wrong coefficient.
    def slope(S: Function) -> Array:
        return (S(2 * x) / (2 * x) - S(x) / x) / np.log(2)

    formula = slope(lambda x: qubit_stationary_entropy_limit(x, "small"))
    exact = slope(lambda x: entropy(2, np.inf, x=x))
    return asymptotic(rate=1, h=x * np.log(x) ** 2, value=formula, independent=exact)


@claim(18, 116, route="the exact entropy, from determinants")
def qubit_late_times() -> Comparison:
    """Three terms of the late-time series, in units of exp(-2t)/2."""
    t, p = np.array([150, 300]), np.arange(2, 10**4)
    unit = np.exp(-2 * t) / 2
    third_term = 1 / 2 + 1 / 16 + np.sum((-1.0) ** p / (p**2 - 1) ** 2)
    eq116 = 1 + (1 - third_term / t) / np.sqrt(2 * np.pi * t)
    exact = entropy(2, t) / unit
    value, independent = together_at_each_h(
        eq18=(qubit_late_entropy(t) / unit, exact), eq116=(eq116, exact)
    )
    return asymptotic(rate=5 / 2, h=1 / t, value=value, independent=independent)


@claim(
    115,
    route="quadrature of Eq. (15)",
    erratum=Erratum(
        115,
        r"$\mathrm{erf}(\sqrt{2t})$, $\frac{\sqrt{2t}}{2}\sum_p$, $\mathrm{erf}(p+1)$, "
        r"$\mathrm{erf}(p-1)$",
        r"$\mathrm{erfc}(\sqrt{2t})$, $\frac12\sum_p$, $\mathrm{erfc}((p\pm1)\sqrt{2t})$. "
        "As printed, the series diverges.",
        at=r"The entropy $\langle S_1\rangle$ at $t=0.1$ and $\Gamma=1$",
    ),
)
def qubit_series() -> Comparison:
    """The mean entropy at any time is a series of error functions."""
    t = 0.1
    mean = integral(lambda omega: qubit_law(t).pdf(omega) * qubit_entropy(np.tanh(omega)), 0, 5)
    return equal(qubit_entropy_series(t), mean, QUADRATURE)


@claim(
    route="SciPy's erfc",
    erratum=Erratum(
        "above Eq. (116)",
        r"$e^{-x^2}/\sqrt{2\pi x}\ (1-x^{-2}/2+O(x^{-4}))$",
        r"The denominator is $x\sqrt\pi$. As in Eq. (115), the function is erfc.",
        at=r"The ratio of the expansion to $\mathrm{erfc}(x)$ at $x=20$",
    ),
)
def error_function_tail() -> Comparison:
    """Two terms of the tail of erfc, in units of the true value."""
    x = np.array([10, 20])
    bracket = 1 - x**-2.0 / 2
    corrected = np.exp(-(x**2)) / (x * np.sqrt(np.pi)) * bracket
    printed = np.exp(-(x**2)) / np.sqrt(2 * np.pi * x) * bracket
    return asymptotic(
        rate=4, h=1 / x, value=corrected / erfc(x), independent=1, printed=printed / erfc(x)
    )


@claim(117, route="direct summation")
def alternating_sum() -> Comparison:
    """The alternating sum is π²/24 - 5/16."""
    p = np.arange(2, 10**4)
    direct = np.sum((-1.0) ** p / (p**2 - 1) ** 2)
    both_forms = [zeta(2) / 4 - 5 / 16, np.pi**2 / 24 - 5 / 16]
    return equal(both_forms, direct)


@claim(route="the exponents of Eqs. (14) and (121)")
def qubit_is_not_inverse_wishart() -> Comparison:
    """The qubit's stationary law has the form of Eq. (121) with m = 1, which is below n."""
    n, m, r = 2, 1, np.array([0.3, 0.5, 0.8])
    b = np.array([1 - r, 1 + r]) / X  # the two eigenvalues, rescaled
    eq121 = r**2 * np.prod(b ** (-m - n) * np.exp(-1 / (2 * b)), axis=0)
    constant = eq121 / qubit_stationary_law(X).pdf(r)
    return equal(1, constant[1:] / constant[0])
