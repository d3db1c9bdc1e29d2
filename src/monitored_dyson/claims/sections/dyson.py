"""Dyson's Brownian motion in inverse time: Eqs. (124)-(134)."""

from itertools import combinations

import numpy as np

from monitored_dyson.arguments import Array
from monitored_dyson.claims.calculus import derivative, fokker_planck
from monitored_dyson.claims.claim import QUADRATURE, STENCIL, Comparison, Erratum, claim, equal
from monitored_dyson.claims.quadrature import integral, law_mean
from monitored_dyson.theory.coulomb_gas import coulomb_gas_law, dyson_law, dyson_resolvent
from monitored_dyson.theory.joint import dyson_propagator, joint_density

N, S, Z = 3, 0.5, 0.4 + 0.6j
X, START = np.array([-0.8, 0.2, 0.9]), np.array([-1, 0, 1]) / N


def _vandermonde(x: Array) -> float:
    return np.prod([b - a for a, b in combinations(x, 2)])


@claim(
    125,
    route="the Fokker-Planck equation of Eq. (124)",
    erratum=Erratum(
        125,
        r"$G_0(x_i,x_j^0,s/n)$",
        r"$G_0(x_i,x_j^0,s/2n)$, since the variance of $G_0$ is twice its time",
    ),
)
def dyson_determinant() -> Comparison:
    """The determinant solves the equation of motion: its rate of change in s."""

    def rate(speed: float) -> Array:
        return derivative(lambda u: dyson_propagator(X, START, S + speed * u), 0)

    change = fokker_planck(
        lambda x: dyson_propagator(x, START, S), lambda x: -np.log(_vandermonde(x)), X
    )
    return equal(rate(1), change / N, STENCIL, printed=rate(2))


@claim(
    126,
    route="Eq. (125), as a ratio between two points",
    erratum=Erratum(
        126,
        r"No equals sign, and the start $\vec\delta$",
        r"$P_\mathrm{DBM}(\vec x,s\mid\vec\delta/n,0)=\dots$",
    ),
)
def equispaced_start() -> Comparison:
    """From an equispaced start the determinant is a product."""

    def product(x: Array) -> float:
        sines = np.prod([np.sinh((b - a) / (2 * S)) for a, b in combinations(x, 2)])
        return _vandermonde(x) * sines * np.exp(-N / (2 * S) * x @ x)

    points = np.array([X, [-0.3, 0.1, 1.2]])
    density = dyson_propagator(points, START, S)
    return equal(product(points[0]) / product(points[1]), density[0] / density[1])


@claim(127, route="Eq. (55)")
def inverse_time() -> Comparison:
    """Rescaled, that is P₀, normalised on the ordered sector."""
    tau = 1 / S
    unbiased = joint_density(tau * X, tau / 4, average="unbiased")
    return equal(dyson_propagator(X, START, S) / tau**N, unbiased)


@claim(128, route="quadrature of Eq. (92)")
def rescaled_resolvent() -> Comparison:
    """The resolvent of the exponents is that of Dyson's motion, rescaled."""
    tau = 1 / S
    stieltjes = law_mean(coulomb_gas_law(tau), lambda w: 1 / (Z - w))
    return equal(dyson_resolvent(Z / tau, S) / tau, stieltjes, QUADRATURE)


@claim(129, route="the residual, by differences")
def burgers_equation() -> Comparison:
    """That resolvent obeys the complex Burgers equation."""
    flux = derivative(lambda z: dyson_resolvent(z, S) ** 2, Z)
    return equal(-flux / 2, derivative(lambda s: dyson_resolvent(Z, s), S), STENCIL)


def _uniform_resolvent(u: complex) -> Array:
    return integral(lambda x: 1 / (u - x), -0.5, 0.5)


@claim(130, 132, route="quadrature of the density")
def characteristics() -> Comparison:
    """It is constant along straight characteristics, which gives an implicit equation."""
    h = complex(law_mean(dyson_law(S), lambda x: 1 / (Z - x)))
    return equal([_uniform_resolvent(Z - S * h), S * h + 0.5 / np.tanh(h / 2)], [h, Z], QUADRATURE)


@claim(131, route="quadrature")
def uniform_start() -> Comparison:
    """This is the resolvent of the uniform start, and its inverse."""
    h = _uniform_resolvent(Z)
    return equal([np.log((Z + 0.5) / (Z - 0.5)), 0.5 / np.tanh(h / 2)], [h, Z], QUADRATURE)


def _on_the_axis(x: float) -> tuple[float, float, float]:
    """Re h, πμ and a_s(μ), from the complex root just below the axis."""
    h = complex(dyson_resolvent(x - 1e-15j, S))
    return h.real, h.imag, np.cos(h.imag) + np.sin(h.imag) / (2 * S * h.imag)


@claim(133, route="the complex root of Eq. (132)")
def imaginary_part() -> Comparison:
    """On the real axis, cosh(Re h) is a function of the density."""
    real, angle, a = _on_the_axis(0.9)
    return equal([a, dyson_law(S).pdf(0.9)], [np.cosh(real), angle / np.pi])


@claim(
    134,
    route="the complex root of Eq. (132)",
    erratum=Erratum(134, r"$x=\pm s+[\dots]$", r"$x=\pm s\ [\dots]$"),
)
def parametric_density() -> Comparison:
    """The position follows from the density."""
    _, angle, a = _on_the_axis(0.9)
    bracket = angle / np.sin(angle) * np.sqrt(a**2 - 1) + np.arccosh(a)
    return equal(S * bracket, 0.9, printed=[S + bracket, -S + bracket])
