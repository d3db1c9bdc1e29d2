"""Dyson's Brownian motion in inverse time: Eqs. (124)-(134)."""

from collections.abc import Callable
from itertools import combinations

import numpy as np

from monitored_dyson.claims.calculus import derivative, fokker_planck
from monitored_dyson.claims.claim import QUADRATURE, STENCIL, Comparison, Erratum, claim, equal
from monitored_dyson.claims.quadrature import gauss, law_mean
from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.coulomb_gas import coulomb_gas_law, dyson_law, dyson_resolvent
from monitored_dyson.theory.joint import dyson_propagator, joint_density

N, S, Z = 3, 0.6, 0.4 + 0.6j  # not s = 1/2, at which a factor 2s could go missing unseen
X, START = np.array([-0.8, 0.2, 0.9]), np.array([-1, 0, 1]) / N
NODES, WEIGHTS = gauss(-0.5, 0.5, 60)
REAL = np.array([0.9, -0.3])  # inside the support, one on each branch


def _vandermonde(x: Array) -> Array:
    return np.prod([x[..., b] - x[..., a] for a, b in combinations(range(N), 2)], axis=0)


def _karlin_mcgregor(x: Array, start: Array, time: float) -> Array:
    """The right side of Eq. (125), with this time in the G₀ given below Eq. (54)."""
    G = np.exp(-((x[..., None] - start) ** 2) / (4 * time)) / np.sqrt(4 * np.pi * time)
    return _vandermonde(x) / _vandermonde(start) * np.linalg.det(G)


@claim(
    125,
    route="the Fokker-Planck equation of Eq. (124), and quadrature",
    erratum=Erratum(
        125,
        r"$G_0(x_i,x_j^0,s/n)$",
        r"$G_0(x_i,x_j^0,s/2n)$, since the variance of $G_0$ is twice its time",
        at=r"The ratio of $\partial_sP_{DBM}$ to the value that Eq. (124) requires, at $n=3$, "
        r"$s=0.6$, $\vec x=(-0.8,0.2,0.9)$ and $\vec x^0=(-0.5,0.1,0.4)$",
    ),
)
def dyson_determinant() -> Comparison:
    """The determinant solves the equation of motion, has mass 1, and spreads from its start."""
    start, step = np.array([-0.5, 0.1, 0.4]), 0.25
    grid = np.array(list(combinations(np.arange(-6, 6, step), N)))

    def properties(P: Callable[[Array, float], Array]) -> list[Array]:
        change = fokker_planck(lambda x: P(x, S), lambda x: -np.log(_vandermonde(x)), X) / N
        mass = P(grid, S) * step**N
        moments = [mass.sum(), mass @ (grid**2).sum(axis=1)]
        return [derivative(lambda s: P(X, s), S) / change, *moments, P(X, S)]

    value = properties(lambda x, s: _karlin_mcgregor(x, start, s / (2 * N)))
    printed = properties(lambda x, s: _karlin_mcgregor(x, start, s / N))
    # By Itô's formula, Eq. (124) raises the mean of Σx² at the rate n.
    expected = [1, 1, start @ start + N * S, dyson_propagator(X, start, S)]
    return equal(value, expected, STENCIL, printed)


@claim(
    126,
    route="Eq. (125), as a ratio between two points",
    erratum=Erratum(
        126,
        r"$P_{DBM}(\vec x,s\mid\vec\delta,0)\frac{1}{Z_s^\mathrm{DBM}}\dots$",
        r"$P_{DBM}(\vec x,s\mid\vec\delta/n,0)=\frac{1}{Z_s^\mathrm{DBM}}\dots$",
        typographic=True,
    ),
)
def equispaced_start() -> Comparison:
    """From an equispaced start the determinant is a product."""

    def product(x: Array) -> Array:
        sines = np.prod([np.sinh((b - a) / (2 * S)) for a, b in combinations(x, 2)])
        return _vandermonde(x) * sines * np.exp(-N / (2 * S) * x @ x)

    points = np.array([X, [-0.3, 0.1, 1.2]])
    density = dyson_propagator(points, START, S)
    return equal(product(points[0]) / product(points[1]), density[0] / density[1])


@claim(127, route="Eq. (55)")
def inverse_time() -> Comparison:
    """Rescaled, that is P₀. Both are normalised on the ordered sector, where the motion lives."""
    tau = 1 / S
    unbiased = joint_density(tau * X, tau / 4, average="unbiased")
    return equal(dyson_propagator(X, START, S) / tau**N, unbiased)


def _uniform_resolvent(u: Array | complex) -> Array:
    return 1 / np.subtract.outer(u, NODES) @ WEIGHTS


def _transported(z: Array, s: float) -> Array:
    """h(z, s) below the axis, by iterating Eq. (130). It knows nothing of the exponents."""
    h = np.full(len(z), 1j)
    for _ in range(200):
        h = (h + _uniform_resolvent(z - s * h)) / 2
    return h


def _resolvent_of_exponents(z: Array, tau: float) -> Array:
    """Eq. (128)."""
    return _transported(z / tau, 1 / tau) / tau


@claim(128, route="Eq. (92), against the uniform start carried along its characteristics")
def rescaled_resolvent() -> Comparison:
    """The density and the resolvent of the exponents are those of Dyson's motion, rescaled."""
    tau, w, z = 1 / S, np.array([0.3, -1.4]), np.conj([Z, 2 * Z])
    density = _transported(w / tau, 1 / tau).imag / np.pi / tau
    g = _resolvent_of_exponents(z, tau)
    law = coulomb_gas_law(tau)
    stieltjes = law_mean(law, lambda v: 1 / (z[:, None] - v))
    return equal([density, g], [law.pdf(w), stieltjes], QUADRATURE)


@claim(129, route="the residual, by differences")
def burgers_equation() -> Comparison:
    """That resolvent obeys the complex Burgers equation."""
    flux = derivative(lambda z: dyson_resolvent(z, S) ** 2, Z)
    return equal(-flux / 2, derivative(lambda s: dyson_resolvent(Z, s), S), STENCIL)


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


def _on_the_axis(x: Array) -> tuple[Array, Array, Array]:
    """Re h, πμ and a_s(μ), from the complex root just below the axis."""
    h = dyson_resolvent(x - 1e-15j, S)
    a = np.cos(h.imag) + np.sin(h.imag) / (2 * S * h.imag)
    return h.real, h.imag, a


@claim(133, route="the complex root of Eq. (132)")
def imaginary_part() -> Comparison:
    """On the real axis, cosh(Re h) is a function of the density."""
    real, angle, a = _on_the_axis(REAL)
    return equal([a, dyson_law(S).pdf(REAL)], [np.cosh(real), angle / np.pi])


@claim(
    134,
    route="the complex root of Eq. (132)",
    erratum=Erratum(
        134,
        r"$x=\pm s+[\dots]$",
        r"$x=\pm s\ [\dots]$, without the plus",
        at=r"The position $x$ recovered from the density $\mu$ at $x=0.9$ and $s=0.6$",
        typographic=True,
    ),
)
def parametric_density() -> Comparison:
    """The position follows from the density, on both branches."""
    real, angle, a = _on_the_axis(REAL)
    bracket = angle / np.sin(angle) * np.sqrt(a**2 - 1) + np.log(a + np.sqrt(a**2 - 1))
    return equal(np.sign(real) * S * bracket, REAL, printed=np.sign(real) * S + bracket)
