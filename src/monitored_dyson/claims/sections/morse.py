"""Relaxation with dephasing: Eqs. (41)-(47).

Here t is Γt, T = 4γt and w = log λ̃. The imaginary time s = 2γt is the τ of Eq. (46).
"""

from functools import cache, partial
from typing import NamedTuple

import numpy as np
from flint import acb, ctx
from scipy.special import eval_genlaguerre, gamma

from monitored_dyson.claims.calculus import (
    dephasing_potential,
    derivative,
    effective_potential,
    fokker_planck,
    gaps_of,
    gradient,
    ito,
)
from monitored_dyson.claims.claim import (
    QUADRATURE,
    STENCIL,
    Comparison,
    Erratum,
    claim,
    equal,
)
from monitored_dyson.claims.quadrature import gauss, ordered_lattice
from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.morse import (
    dephasing_propagator,
    morse_levels,
    morse_potential,
    morse_propagator,
    relaxation_gap,
)

X = 1.5  # the dephasing x
W = np.array([-0.6, 0.2, 0.9])  # an arbitrary w, as is START
START = np.array([-0.4, 0.1, 0.8])
V = partial(dephasing_potential, x=X)  # V_x of Eq. (31)
GRID = "diagonalisation on a grid, for one particle in the U of the corrected Eq. (44)"


class OnGrid(NamedTuple):
    w: Array
    energies: Array
    states: Array  # with a row for each w, and a column for each energy


@cache
def _on_grid(n: int, x: float) -> OnGrid:
    """The eigenstates of one particle in the potential U, in a basis of sinc functions."""
    # The potential is a steep wall on the left, and the top bound state reaches far to the right.
    w, step = np.linspace(-4, 46, 801, retstep=True)
    distance = np.subtract.outer(np.arange(len(w)), np.arange(len(w)))
    off_diagonal = 2 * (-1.0) ** distance / np.maximum(distance**2, 1)  # of -d²/dw² in that basis
    kinetic = np.where(distance == 0, np.pi**2 / 3, off_diagonal) / step**2
    energies, states = np.linalg.eigh(kinetic + np.diag(morse_potential(w, n, x)))
    return OnGrid(w, energies, states / np.sqrt(step))


def _count_bound_states(n: int, x: float) -> int:
    return int(np.sum(_on_grid(n, x).energies < 0))


def _propagator_on_grid(w: Array | float, start: Array | float, s: float, n: int) -> Array:
    """The one-body propagator, with a row for each w and a column for each start."""
    grid = _on_grid(n, X)
    step = grid.w[1] - grid.w[0]
    here = np.sinc(np.subtract.outer(w, grid.w) / step) @ grid.states
    there = np.sinc(np.subtract.outer(start, grid.w) / step) @ grid.states
    return here * np.exp(-grid.energies * s) @ there.T


def _ground_energy(n: int) -> float:
    return morse_levels(n, X)[:n].sum()  # E₀, with the lowest n levels filled


@claim(42, 43, route="the Fokker-Planck equation of Eq. (30) for P, converted to Ψ by Eq. (41)")
def schrodinger_form() -> Comparison:
    """The Ψ of Eq. (41) obeys the Schrödinger equation (42), with the Hamiltonian (43).
    Value: ∂Ψ/∂(4γt) by Eq. (42), with the corrected Eq. (44) for U. The trial Ψ is
    exp(-w̃₁² - 2w̃₂² - w̃₃²/2), taken at w̃ = (-0.6, 0.2, 0.9) and x = 1.5."""
    n = len(W)

    def psi(w: Array) -> Array:
        return np.exp(-(w**2) @ [1, 2, 0.5])  # a trial Ψ, for which any smooth function will do

    H_psi = -gradient(psi, W, order=2).sum() + morse_potential(W, n, X).sum() * psi(W)
    formula = -(H_psi - _ground_energy(n) * psi(W)) / 2  # per unit of T
    change_of_P = fokker_planck(lambda w: np.exp(-V(w)) * psi(w), V, W)
    return equal(formula, change_of_P * np.exp(V(W)), STENCIL)


@claim(
    44,
    route="the potential Σ[(∂V_x)² - ∂²V_x] that the mapping (41) makes of the V_x of Eq. (31)",
    erratum=Erratum(
        44,
        r"$U=\frac{(xn)^2}{4}\left[\frac14e^{-2\tilde w}"
        r"-\left(\frac2x+\frac12\right)e^{-\tilde w}\right]$",
        r"$U=n^2\left[\frac14e^{-2\tilde w}-\left(1+\frac x4\right)e^{-\tilde w}\right]$. "
        r"The printed $U$ at $\tilde w$ is the corrected $U$ at $\tilde w-\log(x/2)$.",
    ),
)
def morse_form() -> Comparison:
    """Once corrected, the Morse potential U is the one-particle potential of Eq. (43).
    Value: the total potential ΣU(w̃_α) - E₀, at w̃ = (-0.6, 0.2, 0.9) and x = 1.5."""
    n = len(W)
    printed_U = (n * X) ** 2 / 4 * (np.exp(-2 * W) / 4 - (2 / X + 1 / 2) * np.exp(-W))
    corrected_U = morse_potential(W, n, X)
    printed = printed_U.sum() - _ground_energy(n)
    corrected = corrected_U.sum() - _ground_energy(n)
    return equal(corrected, effective_potential(V, W).sum(), STENCIL, printed=printed)


@claim(route=GRID)
def bound_levels() -> Comparison:
    """The bound states of the Morse potential have the energies E_k given below Eq. (44).
    Value: the lowest energy, at n = 3 and x = 1.5.
    Also tested: every other k, in its range as corrected below Eq. (44)."""
    levels = morse_levels(n=3, x=X)
    return equal(levels, _on_grid(3, X).energies[: len(levels)], QUADRATURE)


@claim(route=GRID)
def number_of_bound_states() -> Comparison:
    """The Morse potential has ⌊n(1 + x/4) + 1/2⌋ bound states, unless a level has the energy 0.
    Value: that count, which is given below Eq. (44), at n = 3 and x = 1.5."""
    n = 3
    return equal(np.floor(n * (1 + X / 4) + 1 / 2), _count_bound_states(n, X))


@claim(route=GRID)
def threshold_is_not_bound() -> Comparison:
    """A level of the Morse potential with the energy 0 cannot be normalised, and is not bound.
    Value: the number of bound states at n = 3 and x = 2, where there is such a level. It is one
    less than the count below Eq. (44)."""
    n, x = 3, 2  # so that E₄ = -(n(1 + x/4) - ½ - 4)² is 0
    return equal(len(morse_levels(n, x)), _count_bound_states(n, x))


@claim(
    route=GRID,
    erratum=Erratum(
        "below Eq. (44)",
        r"$\lfloor n(1+x/4)+1/2\rfloor>n\ \forall x>0$",
        r"$\ge n$, which is all that the sentence needs. The count equals $n$ only for $nx\lt2$.",
        harmless=True,
    ),
)
def no_spare_bound_state() -> Comparison:
    """For nx below 2, the Morse potential has exactly n bound states, and not more than n.
    Value: the number of bound states at n = 3 and x = 0.5."""
    n, x = 3, 0.5
    formula = np.floor(n * (1 + x / 4) + 1 / 2)
    library = len(morse_levels(n, x))
    return equal([formula, n, library], _count_bound_states(n, x))


@claim(45, route="the relaxation rate of ⟨Σλ̃⟩, by Itô's formula applied to Eq. (30)")
def relaxation_rates() -> Comparison:
    """The energies ε of Eq. (45) are the rates at which means relax, in units of Γx.
    Value: ε with the top fermion lifted by one level, at n = 3 and x = 1.5. That level needs k_max
    as corrected below Eq. (44).
    Also tested: ε with the top k fermions lifted, against the rate of the k-th elementary symmetric
    polynomial of the λ̃, for k = 2 and 3."""
    n = len(W)
    k = np.arange(1, n + 1)
    E = morse_levels(n, X)[: n + 1]
    excited = E.sum() - E[n - k]  # all of the lowest n + 1 levels but one are filled
    formula = 2 / (X * n) * (excited - _ground_energy(n))  # 2/(xn) is 2γ in units of Γx

    def polynomials(w: Array) -> Array:
        return np.poly(-np.exp(w))[1:]  # the elementary symmetric ones of λ̃, for k = 1 to n

    def drift(w: Array) -> Array:
        per_unit_of_T, _ = ito(polynomials, w, (-gradient(V, w), np.eye(n)))
        return 4 / (X * n) * per_unit_of_T  # per unit of Γxt

    # A drift is -rate × polynomial plus a term of degree k - 1. Doubling every λ̃ separates them.
    rates = (drift(W) - drift(W + np.log(2)) / 2.0 ** (k - 1)) / polynomials(W)
    slowest = relaxation_gap(n, X) / X
    return equal([*formula, slowest], [*rates, rates[0]], STENCIL)


@claim(45, route=f"2γ times the depth of the top filled level, by {GRID}")
def gap_to_the_continuum() -> Comparison:
    """For nx ≤ 2 every bound state is filled, so the lowest ε lifts the top fermion to E = 0.
    Value: the relaxation rate xε of that state, in units of Γ, at n = 3 and x = 0.5."""
    n, x = 3, 0.5
    top_filled_level = _on_grid(n, x).energies[n - 1]
    return equal(relaxation_gap(n, x), 2 / n * (0 - top_filled_level), QUADRATURE)  # 2/n is 2γ


@claim(
    46,
    route=GRID,
    erratum=Erratum(
        "below Eq. (44)",
        r"$k\lt k_\mathrm{max}$, $k_\mathrm{max}\lt\lfloor n(1+x/4)-1/2\rfloor$",
        r"$k\le k_\mathrm{max}$, $k_\mathrm{max}=\lfloor n(1+x/4)-1/2\rfloor$, as in Eq. (46).",
    ),
)
def spectral_sum() -> Comparison:
    """The bound and the scattering states together give the one-particle propagator G_M.
    Value: G_M by Eq. (46) with the corrected k_max, from w̃ = 0.75 to w̃ = 2, at n = 2, x = 1.5 and
    τ = 0.2."""
    n, s, w, start = 2, 0.2, 2, 0.75
    L = n * (1 + X / 4)
    z = n * np.exp(-np.array([w, start]))  # in this variable, U is z²/4 - Lz

    def bound(k: int) -> float:
        """ψ_k(w) ψ_k(start) exp(-E_k s), where E_k is -μ²."""
        mu = L - 1 / 2 - k
        psi = z**mu * np.exp(-z / 2) * eval_genlaguerre(k, 2 * mu, z)
        normalisation = 2 * mu * gamma(k + 1) / gamma(2 * L - k)
        return normalisation * psi.prod() * np.exp(mu**2 * s)

    def scattering(p: float) -> float:
        """φ_p(w) φ_p(start) exp(-p² s), where φ_p is a Whittaker function."""
        a, b = acb(0.5 - L, p), acb(1, 2 * p)  # the complex parameters of Tricomi's U(a, b, z)
        here, there = (y ** acb(0, p) * (-y / 2).exp() * y.hypgeom_u(a, b) for y in map(acb, z))
        normalisation = abs(a.gamma() / (b - 1).gamma()) ** 2 / 2
        return float((normalisation * here * there).real) * np.exp(-(p**2) * s)

    momenta, weights = gauss(0, 14, 150)  # exp(-p² s) is 1e-17 at p = 14
    with ctx.workprec(200):  # bits, because the hypergeometric function cancels at large p
        continuum = weights @ [scattering(p) for p in momenta.tolist()] / np.pi
    k_max = int(np.floor(L - 1 / 2))
    corrected = continuum + sum(bound(k) for k in range(k_max + 1))
    # The printed k_max is at least 1 less than this one, and the printed range of k stops below it.
    printed = continuum + sum(bound(k) for k in range(k_max - 1))
    library = morse_propagator(w, start, s, n, X)
    on_grid = _propagator_on_grid(w, start, s, n)
    return equal([corrected, library], on_grid, QUADRATURE, printed=printed)


@claim(46, route=GRID)
def late_propagator() -> Comparison:
    """Our `theory.morse_propagator` is Eq. (46), with k_max as corrected below Eq. (44).
    Value: that function from w̃ = 0.75 to w̃ = 2, at n = 2, x = 1.5 and the late time τ = 1.5."""
    n, s, w, start = 2, 1.5, 2, 0.75
    on_grid = _propagator_on_grid(w, start, s, n)
    return equal(morse_propagator(w, start, s, n, X), on_grid, QUADRATURE)


def _eq47_propagator(w: Array, start: Array, s: float) -> Array:
    """Eq. (47) for ascending w̃, with s in place of Γxt and with U as corrected in Eq. (44)."""
    n = len(start)

    def stationary(w: Array) -> Array:
        repulsion = np.prod(np.sinh(gaps_of(w) / 2) ** 2, axis=-1)
        return repulsion * np.exp(-n * ((1 + X / 2) * w + np.exp(-w)).sum(axis=-1))

    # On a lattice the same coordinates recur, so G is computed once for each.
    coordinates, which = np.unique(w, return_inverse=True)
    G = _propagator_on_grid(coordinates, start, s, n)
    determinant = np.linalg.det(G[which.reshape(w.shape)])  # of G(w_α, start_β), for each w
    return np.exp(_ground_energy(n) * s) * np.sqrt(stationary(w) / stationary(start)) * determinant


@claim(
    47,
    route="Eq. (29), by which ⟨Σλ̃⟩ relaxes to 2n/x as exp(-Γxt)",
    erratum=Erratum(
        47,
        r"$e^{E_0\Gamma xt}$, $G_\mathrm{M}(\tilde w_\alpha,\tilde w^0_\beta,\Gamma xt)$",
        r"$2\gamma t$ for $\Gamma xt$ in both places",
    ),
)
def dephasing_normalisation() -> Comparison:
    """Once corrected, Eq. (47) is the law of the w̃ at a finite time.
    Value: ⟨Σλ̃⟩ by quadrature of Eq. (47), with the corrected Eq. (44) for U. The start is
    w̃ = (-0.4, 0.8), with x = 1.5 and Γt = 0.3.
    Also tested: that the law integrates to 1 over ordered w̃."""
    n, t, start, step = 2, 0.3, np.array([-0.4, 0.8]), 0.125  # step is the spacing of the lattice
    w = ordered_lattice(-3.5, 9, step, n)
    corrected_P = _eq47_propagator(w, start, s=2 * t / n) * step**n
    printed_P = _eq47_propagator(w, start, s=X * t) * step**n

    trace, stationary_trace = np.exp(w).sum(axis=1), 2 * n / X
    relaxed = stationary_trace + (np.exp(start).sum() - stationary_trace) * np.exp(-X * t)
    corrected = [corrected_P @ trace, corrected_P.sum()]  # the mean trace, and the total mass
    printed = [printed_P @ trace, printed_P.sum()]
    return equal(corrected, [relaxed, 1], QUADRATURE, printed=printed)


@claim(47, route="the right side of that Fokker-Planck equation")
def dephasing_determinant() -> Comparison:
    """The P of the corrected Eq. (47) solves the Fokker-Planck equation of Eq. (30).
    Value: ∂P/∂t by finite differences, with the corrected Eq. (44) for U. It is taken from
    w̃ = (-0.4, 0.1, 0.8) to (-0.6, 0.2, 0.9), at x = 1.5 and Γt = 0.3."""
    n, t = len(W), 0.3

    def P(w: Array, t: float) -> Array:
        return _eq47_propagator(w, START, s=2 * t / n)

    change_in_time = derivative(partial(P, W), t)
    right_side = 4 / n * fokker_planck(partial(P, t=t), V, W)  # dT/dt is 4/n
    library = dephasing_propagator(W, START, t, X)
    return equal([change_in_time, P(W, t)], [right_side, library], STENCIL)
