"""Relaxation with dephasing: Eqs. (41)-(47)."""

from functools import cache, partial

import numpy as np
from flint import acb, ctx
from scipy.special import eval_genlaguerre, gamma

from monitored_dyson.arguments import Array
from monitored_dyson.claims.calculus import (
    dephasing_potential,
    derivative,
    effective_potential,
    fokker_planck,
    gradient,
)
from monitored_dyson.claims.claim import QUADRATURE, STENCIL, Comparison, Erratum, claim, equal
from monitored_dyson.claims.quadrature import gauss
from monitored_dyson.theory.morse import (
    dephasing_propagator,
    morse_levels,
    morse_potential,
    morse_propagator,
    relaxation_gap,
)

X = 1.5
W = np.array([-0.6, 0.2, 0.9])
START, END = np.array([-0.4, 0.8]), np.array([-0.6, 0.5])
V = partial(dephasing_potential, x=X)
GRID = "the Hamiltonian on a grid"


def _on_grid(n: int, x: float) -> tuple[Array, Array, Array]:
    """Positions, energies and wave functions, with the sinc basis's second derivative."""
    w, h = np.linspace(-4, 46, 801, retstep=True)
    d = np.subtract.outer(np.arange(len(w)), np.arange(len(w)))
    kinetic = np.where(d == 0, np.pi**2 / 3, 2 * (-1.0) ** d / np.maximum(d**2, 1)) / h**2
    energies, states = np.linalg.eigh(kinetic + np.diag(morse_potential(w, n, x)))
    return w, energies, states / np.sqrt(h)


def _ground_energy(n: int) -> float:
    return morse_levels(n, X)[:n].sum()


@claim(42, 43, route="Eq. (41) in the Fokker-Planck equation of Eq. (30)")
def schrodinger_form() -> Comparison:
    """Dividing by the root of the stationary law leaves independent particles."""

    def psi(w: Array) -> Array:
        return np.exp(-(w**2) @ [1, 2, 0.5])

    H_psi = -gradient(psi, W, 2).sum() + morse_potential(W, 3, X).sum() * psi(W)
    change = fokker_planck(lambda w: np.exp(-V(w)) * psi(w), V, W) * np.exp(V(W))
    return equal(-(H_psi - _ground_energy(3) * psi(W)) / 2, change, STENCIL)


@claim(
    44,
    route="derivatives of Eq. (31)",
    erratum=Erratum(
        44,
        r"$U=\frac{(xn)^2}{4}\left[\frac14e^{-2\tilde w}"
        r"-\left(\frac2x+\frac12\right)e^{-\tilde w}\right]$",
        r"$U=n^2\left[\frac14e^{-2\tilde w}-\left(1+\frac x4\right)e^{-\tilde w}\right]$. "
        r"The printed form is this one in the variable $\tilde w+\log(x/2)$.",
    ),
)
def morse_form() -> Comparison:
    """The one-body potential is of Morse type."""
    printed = (3 * X) ** 2 / 4 * (np.exp(-2 * W) / 4 - (2 / X + 1 / 2) * np.exp(-W))
    value, printed = (U.sum() - _ground_energy(3) for U in (morse_potential(W, 3, X), printed))
    return equal(value, effective_potential(V, W).sum(), STENCIL, printed)


@claim(route=GRID)
def bound_levels() -> Comparison:
    """The bound states have the energies E_k."""
    levels = morse_levels(3, X)
    return equal(levels, _on_grid(3, X)[1][: len(levels)], QUADRATURE)


@claim(
    route=GRID,
    erratum=Erratum(
        "below Eq. (44)",
        r"$\lfloor L+1/2\rfloor$ bound states, with $L=n(1+x/4)$",
        r"$\lceil L-1/2\rceil$, which is one fewer when $L+1/2$ is whole",
    ),
)
def number_of_bound_states() -> Comparison:
    """A level exactly at the threshold is not bound (n = 3, x = 2)."""
    bound = np.sum(_on_grid(3, 2)[1] < 0)
    return equal(len(morse_levels(3, 2)), bound, printed=np.floor(3 * (1 + 2 / 4) + 1 / 2))


@claim(
    route=GRID,
    erratum=Erratum(
        "below Eq. (44)",
        r"More than $n$ bound states for every $x>0$",
        r"At least $n$, and more only if $nx>2$",
    ),
)
def no_spare_bound_state() -> Comparison:
    """With nx ≤ 2 there are just n bound states (n = 3, x = 0.5)."""
    return equal(len(morse_levels(3, 0.5)), np.sum(_on_grid(3, 0.5)[1] < 0), printed=3 + 1)


@claim(45, route="the mean trace, which Eq. (29) relaxes as exp(-Γxt)")
def slowest_relaxation() -> Comparison:
    """For nx > 2 the first ε is 1, so these are rates per unit of Γxt."""
    return equal([relaxation_gap(n, x) / x for n, x in [(3, X), (50, 0.2)]], 1)


@claim(46, route=GRID)
def spectral_sum() -> Comparison:
    """Bound and scattering states together give the one-body propagator."""
    n, s = 2, 0.2
    w, energies, states = _on_grid(n, X)
    ends = [96, 76]  # w̃ = 2 and 0.75
    L, z = n * (1 + X / 4), n * np.exp(-w[ends])

    def bound(k: int, mu: float) -> float:
        psi = z**mu * np.exp(-z / 2) * eval_genlaguerre(k, 2 * mu, z)
        return 2 * mu * gamma(k + 1) / gamma(2 * L - k) * psi.prod() * np.exp(mu**2 * s)

    def scattering(p: float) -> float:
        a, b = acb(0.5 - L, p), acb(1, 2 * p)
        norm = abs(a.gamma() / (b - 1).gamma())
        whittaker = [y ** acb(0, p) * (-y / 2).exp() * y.hypgeom_u(a, b) for y in map(acb, z)]
        return float((norm**2 / 2 * whittaker[0] * whittaker[1]).real) * np.exp(-(p**2) * s)

    p, weights = gauss(0, 14, 150)
    with ctx.workprec(200):
        continuum = weights @ [scattering(each) for each in p.tolist()] / np.pi
    printed = continuum + sum(bound(k, mu) for k, mu in enumerate(np.sqrt(-morse_levels(n, X))))
    on_grid = states[ends].prod(axis=0) @ np.exp(-energies * s)
    return equal([morse_propagator(w[ends[0]], w[ends[1]], s, n, X), printed], on_grid, QUADRATURE)


@claim(
    47,
    route="the Fokker-Planck equation of Eq. (30)",
    erratum=Erratum(
        47,
        r"$\Gamma xt$, in the exponential and in $G_\mathrm{M}$",
        r"$2\gamma t$, with the corrected $U$",
    ),
)
def dephasing_determinant() -> Comparison:
    """The determinant solves the equation of motion: its rate of change, per unit of Γt."""
    n, t = 2, 0.3

    P = cache(lambda *w: dephasing_propagator(w, START, t, X))  # the stencils share their points
    rate = derivative(lambda time: dephasing_propagator(END, START, time, X), t)
    change = 4 / n * fokker_planck(lambda w: P(*w), V, END)
    return equal(rate, change, STENCIL, printed=rate * X * n / 2)  # Γxt runs xn/2 times faster


@claim(47, route="the Karlin-McGregor formula on the grid")
def dephasing_normalisation() -> Comparison:
    """It is the law that starts from one point, with mass 1 on the ordered sector."""
    w, energies, states = _on_grid(2, X)
    inside, start, t = slice(0, 200), [58, 77], 0.3
    G = states[inside] * np.exp(-energies * t) @ states[start].T
    a, b = np.meshgrid(w[inside], w[inside], indexing="ij")
    confinement = np.exp(-np.exp(-a) - np.exp(-b) - (1 + X / 2) * (a + b))
    P = np.sinh((b - a) / 2) * confinement * (np.outer(*G.T) - np.outer(*G.T).T)
    P /= P.sum() / 2 * (w[1] - w[0]) ** 2
    return equal(dephasing_propagator(w[[54, 72]], w[start], t, X), P[54, 72], QUADRATURE)
