"""Relaxation with dephasing: Eqs. (41)-(47)."""

from functools import cache, partial
from itertools import combinations

import numpy as np
from flint import acb, ctx
from scipy.special import eval_genlaguerre, gamma

from monitored_dyson.claims.calculus import (
    dephasing_potential,
    derivative,
    effective_potential,
    fokker_planck,
    gradient,
    ito,
)
from monitored_dyson.claims.claim import QUADRATURE, STENCIL, Comparison, Erratum, claim, equal
from monitored_dyson.claims.quadrature import gauss
from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.morse import (
    dephasing_propagator,
    morse_levels,
    morse_potential,
    morse_propagator,
    relaxation_gap,
)

X = 1.5
W = np.array([-0.6, 0.2, 0.9])
START = np.array([-0.4, 0.1, 0.8])
V = partial(dephasing_potential, x=X)
GRID = "the Hamiltonian on a grid"


@cache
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
    """Dividing by the root of the stationary law leaves independent particles, with U as
    corrected in Eq. (44)."""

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
        r"The printed $U$ at $\tilde w$ is the corrected $U$ at $\tilde w-\log(x/2)$.",
        at=r"The potential $\sum_\alpha U(\tilde w_\alpha)-E_0$ at $n=3$, $x=1.5$ and "
        r"$\tilde w=(-0.6,0.2,0.9)$",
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


@claim(route=GRID)
def number_of_bound_states() -> Comparison:
    """There are ⌊n(1 + x/4) + 1/2⌋ bound states, unless a level lies at the threshold."""
    return equal(np.floor(3 * (1 + X / 4) + 1 / 2), np.sum(_on_grid(3, X)[1] < 0))


@claim(route=GRID)
def threshold_is_not_bound() -> Comparison:
    """The library does not count such a level, which cannot be normalised (n = 3, x = 2)."""
    return equal(len(morse_levels(3, 2)), np.sum(_on_grid(3, 2)[1] < 0))


@claim(
    route=GRID,
    erratum=Erratum(
        "below Eq. (44)",
        r"$\lfloor n(1+x/4)+1/2\rfloor>n\ \forall x>0$",
        r"$\ge n$, which is all that the sentence needs. The count itself is right. It equals $n$ "
        r"only for $nx\lt2$, where the paper does not use it.",
        at=r"The number of bound states at $n=3$ and $x=0.5$",
        typographic=True,
    ),
)
def no_spare_bound_state() -> Comparison:
    """With nx ≤ 2 there are just n bound states (n = 3, x = 0.5)."""
    n, x = 3, 0.5
    count = np.floor(n * (1 + x / 4) + 1 / 2)
    _, energies, _ = _on_grid(n, x)
    return equal([count, n, len(morse_levels(n, x))], np.sum(energies < 0))


@claim(45, route="Itô's formula on Eq. (30)")
def relaxation_rates() -> Comparison:
    """Lifting the top k particles by one level gives the rate of the k-th elementary symmetric
    polynomial of λ̃. The unit of time is Γxt, which the paper sets below Eq. (40)."""
    n, k = len(W), np.arange(1, len(W) + 1)
    E = morse_levels(n, X)[: n + 1]
    printed = 2 / (X * n) * (E.sum() - E[n - k] - _ground_energy(n))

    def polynomials(w: Array) -> Array:
        return np.poly(-np.exp(w))[1:]

    def drift(w: Array) -> Array:
        return 4 / (X * n) * ito(polynomials, w, (-gradient(V, w), np.eye(n)))[0]

    # Each drift also has a term of degree k - 1, which doubling λ̃ tells apart.
    rates = (drift(W) - drift(W + np.log(2)) / 2.0 ** (k - 1)) / polynomials(W)
    return equal([*printed, relaxation_gap(n, X) / X], [*rates, rates[0]], STENCIL)


@claim(45, route=GRID)
def gap_to_the_continuum() -> Comparison:
    """With nx ≤ 2, the slowest rate lifts the top particle to the energy 0 (n = 3, x = 0.5)."""
    return equal(relaxation_gap(3, 0.5), 2 / 3 * -_on_grid(3, 0.5)[1][2], QUADRATURE)


@claim(
    46,
    route=GRID,
    erratum=Erratum(
        "below Eq. (44)",
        r"$k\lt k_\mathrm{max}$, $k_\mathrm{max}\lt\lfloor n(1+x/4)-1/2\rfloor$",
        r"$k\le k_\mathrm{max}$, $k_\mathrm{max}=\lfloor n(1+x/4)-1/2\rfloor$, as the count in the "
        "next sentence and the sum in Eq. (46) have it",
        at=r"The propagator $G_\mathrm{M}(\tilde w,\tilde w^0,\tau)$ at $\tilde w=2$, "
        r"$\tilde w^0=0.75$, $\tau=0.2$, $n=2$ and $x=1.5$",
        typographic=True,
    ),
)
def spectral_sum() -> Comparison:
    """All bound states and the scattering states together give the one-body propagator."""
    n, s = 2, 0.2
    w, energies, states = _on_grid(n, X)
    ends = [96, 76]  # w̃ = 2 and 0.75
    L, z = n * (1 + X / 4), n * np.exp(-w[ends])

    def bound(k: int) -> float:
        mu = L - 1 / 2 - k  # E_k = -μ²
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
    top = int(np.floor(L - 1 / 2))
    corrected = continuum + sum(map(bound, range(top + 1)))
    on_grid = states[ends].prod(axis=0) @ np.exp(-energies * s)
    library = morse_propagator(w[ends[0]], w[ends[1]], s, n, X)
    return equal([corrected, library], on_grid, QUADRATURE)


@claim(46, route=GRID)
def late_propagator() -> Comparison:
    """Later on the bound states carry the propagator, and the library sums them one by one."""
    w, energies, states = _on_grid(2, X)
    on_grid = states[[96, 76]].prod(axis=0) @ np.exp(-energies * 1.5)
    return equal(morse_propagator(w[96], w[76], 1.5, 2, X), on_grid, QUADRATURE)


def _determinant(w: Array, start: Array, s: float) -> Array:
    """Eq. (47) for ascending w̃, with s in place of Γxt and with U as corrected in Eq. (44)."""
    n = len(start)
    grid, energies, states = _on_grid(n, X)

    def waves(points: Array) -> Array:
        return np.sinc((points[:, None] - grid) / (grid[1] - grid[0])) @ states

    def stationary(w: Array) -> Array:
        pairs = [np.sinh((w[..., b] - w[..., a]) / 2) ** 2 for a, b in combinations(range(n), 2)]
        return np.prod(pairs, axis=0) * np.exp(-n * ((1 + X / 2) * w + np.exp(-w)).sum(axis=-1))

    points, index = np.unique(w, return_inverse=True)
    G = (waves(points) * np.exp(-energies * s) @ waves(start).T)[index.reshape(w.shape)]
    ratio = np.sqrt(stationary(w) / stationary(start))
    return np.exp(_ground_energy(n) * s) * ratio * np.linalg.det(G)


@claim(
    47,
    route="the mean trace, which Eq. (29) relaxes as exp(-Γxt), and the total mass",
    erratum=Erratum(
        47,
        r"$e^{E_0\Gamma xt}$, $G_\mathrm{M}(\tilde w_\alpha,\tilde w^0_\beta,\Gamma xt)$",
        r"$2\gamma t$ for $\Gamma xt$ in both. Both values use $U$ as corrected in Eq. (44).",
        at=r"The mean of $\sum_\alpha\tilde\lambda_\alpha$ at $n=2$, $x=1.5$ and $\Gamma t=0.3$, "
        r"from the start $\tilde w^0=(-0.4,0.8)$",
    ),
)
def dephasing_normalisation() -> Comparison:
    """The determinant has the right mean of Σλ̃, and mass 1 on the ordered sector."""
    n, t, start, h = 2, 0.3, START[[0, 2]], 0.125
    w = np.array(list(combinations(np.arange(-3.5, 9, h), n)))
    probes = np.array([np.exp(w).sum(axis=1), np.ones(len(w))])
    corrected, printed = (probes @ _determinant(w, start, s) * h**n for s in (2 * t / n, X * t))
    trace = 2 * n / X + (np.exp(start).sum() - 2 * n / X) * np.exp(-X * t)
    return equal(corrected, [trace, 1], QUADRATURE, printed)


@claim(47, route="the residual of the Fokker-Planck equation of Eq. (30)")
def dephasing_determinant() -> Comparison:
    """With that time it solves the equation of motion, and is the library's law."""
    n, t = len(W), 0.3

    def P(w: Array, t: float) -> Array:
        return _determinant(w, START, 2 * t / n)

    change = 4 / n * fokker_planck(partial(P, t=t), V, W)
    library = dephasing_propagator(W, START, t, X)
    return equal([derivative(partial(P, W), t), P(W, t)], [change, library], STENCIL)
