"""Dyson's Brownian motion in inverse time: Eqs. (124)-(134).

Dyson's particles have the positions x, density μ and resolvent h at the time s = 1/τ, where
τ = 4Γt. The exponents are w = x/s.
"""

from collections.abc import Callable

import numpy as np

from monitored_dyson.claims.calculus import derivative, fokker_planck, gaps_of
from monitored_dyson.claims.claim import (
    QUADRATURE,
    STENCIL,
    Comparison,
    Erratum,
    claim,
    equal,
)
from monitored_dyson.claims.quadrature import gauss, law_mean, ordered_lattice
from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.coulomb_gas import coulomb_gas_law, dyson_law, dyson_resolvent
from monitored_dyson.theory.joint import dyson_propagator, joint_density

N, S, Z = 3, 0.6, 0.4 + 0.6j  # n, s and z. At s = 1/2 a factor 2s could go missing unseen.
X, START = np.array([-0.8, 0.2, 0.9]), np.array([-1, 0, 1]) / N  # positions x, and the start δ/n
NODES, WEIGHTS = gauss(-0.5, 0.5, 60)  # at large n the start is uniform on this range
REAL = np.array([0.9, -0.3])  # positions inside the support, one on each branch of Eq. (134)


def _vandermonde(x: Array) -> Array:
    return np.prod(gaps_of(x), axis=-1)


def _karlin_mcgregor(x: Array, start: Array, time: float) -> Array:
    """The right side of Eq. (125), with `time` as the time of the G₀ given below Eq. (54)."""
    G = np.exp(-((x[..., None] - start) ** 2) / (4 * time)) / np.sqrt(4 * np.pi * time)
    return _vandermonde(x) / _vandermonde(start) * np.linalg.det(G)


@claim(
    125,
    route="the Fokker-Planck equation, which requires a ratio of 1",
    erratum=Erratum(
        125,
        r"$G_0(x_i,x_j^0,s/n)$",
        r"$G_0(x_i,x_j^0,s/2n)$, since the variance of $G_0$ is twice its time",
    ),
)
def dyson_determinant() -> Comparison:
    """Once corrected, Eq. (125) is the propagator P_DBM of Dyson's Brownian motion, Eq. (124).
    Value: ∂P_DBM/∂s, divided by the right side of the Fokker-Planck equation of Eq. (124). It is
    taken from x = (-0.5, 0.1, 0.4) to (-0.8, 0.2, 0.9), at s = 0.6.
    Also tested: that P_DBM integrates to 1, and gives the mean of Σx² that Itô's formula
    requires."""
    start, step = np.array([-0.5, 0.1, 0.4]), 0.25
    grid = ordered_lattice(-6, 6, step, N)

    def corrected_P(x: Array, s: float) -> Array:
        return _karlin_mcgregor(x, start, time=s / (2 * N))

    def printed_P(x: Array, s: float) -> Array:
        return _karlin_mcgregor(x, start, time=s / N)

    def properties(P: Callable[[Array, float], Array]) -> dict[str, Array]:
        required = fokker_planck(lambda x: P(x, S), lambda x: -np.log(_vandermonde(x)), X) / N
        masses = P(grid, S) * step**N
        return {
            "change in s, over the required one": derivative(lambda s: P(X, s), S) / required,
            "mass": masses.sum(),
            "mean of Σx²": masses @ (grid**2).sum(axis=1),
            "value at X": P(X, S),
        }

    expected = {
        "change in s, over the required one": 1,
        "mass": 1,
        "mean of Σx²": start @ start + N * S,  # by Itô's formula on Eq. (124)
        "value at X": dyson_propagator(X, start, S),
    }
    corrected, printed = properties(corrected_P), properties(printed_P)
    return equal([*corrected.values()], [*expected.values()], STENCIL, printed=[*printed.values()])


@claim(
    126,
    route="the same ratio of the corrected Eq. (125), from the start δ/n",
    erratum=Erratum(
        126,
        r"$P_{DBM}(\vec x,s\mid\vec\delta,0)\frac{1}{Z_s^\mathrm{DBM}}\dots$",
        r"$P_{DBM}(\vec x,s\mid\vec\delta/n,0)=\frac{1}{Z_s^\mathrm{DBM}}\dots$",
        typographic=True,
    ),
)
def equispaced_start() -> Comparison:
    """From an equally spaced start, Dyson's propagator is the product in Eq. (126).
    Value: that product at x = (-0.8, 0.2, 0.9) over that at (-0.3, 0.1, 1.2), with s = 0.6."""

    def without_Z(x: Array) -> Array:
        sinhs = np.prod(np.sinh(gaps_of(x) / (2 * S)))
        return _vandermonde(x) * sinhs * np.exp(-N / (2 * S) * x @ x)

    other_x = np.array([-0.3, 0.1, 1.2])
    from_eq125 = dyson_propagator(X, START, S) / dyson_propagator(other_x, START, S)
    return equal(without_Z(X) / without_Z(other_x), from_eq125)


@claim(127, route="P₀ by Eq. (55), normalised over ordered points as P_DBM is")
def inverse_time() -> Comparison:
    """With s = 1/(4γtn) and w = x/s, Dyson's propagator from δ/n becomes the unbiased law P₀.
    Value: the left side by the corrected Eq. (125), at x = (-0.8, 0.2, 0.9) and s = 0.6."""
    tau = 1 / S
    unbiased = joint_density(tau * X, tau / 4, average="unbiased")
    return equal(dyson_propagator(X, START, S) / tau**N, unbiased)


def _uniform_resolvent(u: Array | complex) -> Array:
    return 1 / np.subtract.outer(u, NODES) @ WEIGHTS  # h₀(u), by quadrature over the uniform start


def _iterated_resolvent(z: Array, s: float) -> Array:
    """Dyson's resolvent h(z, s) on or below the real axis, by iterating Eq. (130)."""
    h = np.full(len(z), 1j)  # a first guess, with Im h > 0 as it is below the axis
    for _ in range(200):  # steps reach round-off. Averaging with the last h aids convergence.
        h = (h + _uniform_resolvent(z - s * h)) / 2
    return h


def _resolvent_of_exponents(z: Array, tau: float) -> Array:
    return _iterated_resolvent(z / tau, 1 / tau) / tau  # g(z, τ) by Eq. (128)


@claim(128, route="the density of the exponents by Eq. (92)")
def rescaled_resolvent() -> Comparison:
    """The exponents' density and resolvent are those of Dyson's motion at s = 1/τ, rescaled.
    Value: the density μ_s(w/τ)/τ at w = 0.3 and τ = 5/3, with μ_s from solving Eq. (130).
    Also tested: the relation between the two resolvents."""
    tau = 1 / S
    law = coulomb_gas_law(tau)
    w, z = np.array([0.3, -1.4]), np.conj([Z, 2 * Z])  # on the axis, and below it
    mu = _iterated_resolvent(w / tau, S).imag / np.pi
    g = law_mean(law, lambda v: 1 / (z[:, None] - v))
    return equal([mu / tau, _resolvent_of_exponents(z, tau)], [law.pdf(w), g], QUADRATURE)


@claim(129, route="the left side, ∂h/∂s, by finite differences")
def burgers_equation() -> Comparison:
    """Dyson's resolvent h(z, s), which is the root of Eq. (132), obeys the Burgers equation.
    Value: the real part of the right side of Eq. (129), at s = 0.6 and z = 0.4 + 0.6i."""
    right_side = -derivative(lambda z: dyson_resolvent(z, S) ** 2, Z) / 2
    change_in_s = derivative(lambda s: dyson_resolvent(Z, s), S)
    return equal(right_side, change_in_s, STENCIL)


def _resolvent_of_density() -> complex:
    return complex(law_mean(dyson_law(S), lambda x: 1 / (Z - x)))  # h(z, s), by quadrature


@claim(130, route="h itself, by quadrature of 1/(z - x) over Dyson's density μ_s")
def characteristics() -> Comparison:
    """Dyson's resolvent h(z, s) obeys Eq. (130), which says that h = h₀(z - sh).
    Value: h₀(z - sh) at s = 0.6 and z = 0.4 + 0.6i, with h₀ by quadrature of Eq. (131)."""
    h = _resolvent_of_density()
    return equal(_uniform_resolvent(Z - S * h), h, QUADRATURE)


@claim(132, route="the point z = 0.4 + 0.6i, which the right side should give back")
def parametric_resolvent() -> Comparison:
    """Dyson's resolvent h(z, s) is a root of z = sh + ½ coth(h/2).
    Value: that right side at s = 0.6, with h by quadrature of 1/(z - x) over the density μ_s."""
    h = _resolvent_of_density()
    return equal(S * h + 0.5 / np.tanh(h / 2), Z, QUADRATURE)


@claim(131, route="quadrature of the integral in Eq. (131)")
def uniform_start() -> Comparison:
    """The uniform start has the resolvent h₀ = log[(u + ½)/(u - ½)], so that u = ½ coth(h₀/2).
    Value: the real part of that logarithm, at u = 0.4 + 0.6i.
    Also tested: that ½ coth(h₀/2) gives back u."""
    h = _uniform_resolvent(Z)
    logarithm, inverse = np.log((Z + 0.5) / (Z - 0.5)), 0.5 / np.tanh(h / 2)
    return equal([logarithm, inverse], [h, Z], QUADRATURE)


def _on_the_axis(x: Array) -> tuple[Array, Array, Array]:
    """Re h, πμ and a_s(μ), from the root h of Eq. (132) just below the real axis."""
    h = dyson_resolvent(x - 1e-15j, S)
    a = np.cos(h.imag) + np.sin(h.imag) / (2 * S * h.imag)
    return h.real, h.imag, a


@claim(133, route="cosh h_r, from the real part of the same root")
def imaginary_part() -> Comparison:
    """On the real axis, Dyson's resolvent h = h_r + iπμ obeys cosh h_r = a_s(μ).
    Value: a_s(μ) at s = 0.6 and x = 0.9, with μ from the numerical root h of Eq. (132)."""
    h_r, pi_mu, a = _on_the_axis(REAL)
    library = dyson_law(S).pdf(REAL)
    return equal([a, library], [np.cosh(h_r), pi_mu / np.pi])


@claim(
    134,
    route="the position x = 0.9, which the right side should give back",
    erratum=Erratum(134, r"$x=\pm s+[\dots]$", r"$x=\pm s\ [\dots]$, without the plus"),
)
def parametric_density() -> Comparison:
    """Once corrected, Eq. (134) gives the position x at which Dyson's density has the height μ.
    Value: the right side at s = 0.6. For μ we take the density at x = 0.9, from Eq. (132).
    Also tested: x = -0.3, which is on the other branch."""
    h_r, pi_mu, a = _on_the_axis(REAL)
    bracket = pi_mu / np.sin(pi_mu) * np.sqrt(a**2 - 1) + np.log(a + np.sqrt(a**2 - 1))
    corrected = np.sign(h_r) * S * bracket
    printed = np.sign(h_r) * S + bracket
    return equal(corrected, REAL, printed=printed)
