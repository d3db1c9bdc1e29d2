"""Independent routes by differentiation: stencils, Itô's formula, and Eq. (8) itself.
Here w are the exponents, T = 4γt, x is the dephasing, and h is the step of a stencil."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from monitored_dyson.support.arguments import Array

Function = Callable[[Any], Any]
Process = tuple[Array, Iterable[Array]]  # a drift, and the coefficient of each Brownian motion

STEP = 4e-3  # balances the stencils' truncation against round-off, at about 1e-10
STENCILS = {  # central differences of eighth order on nine points, for each derivative
    1: np.array([3, -32, 168, -672, 0, 672, -168, 32, -3]) / 840,
    2: np.array([-9, 128, -1008, 8064, -14350, 8064, -1008, 128, -9]) / 5040,
}


def derivative(f: Function, point: Any, order: int = 1, along: Any = 1, h: float = STEP) -> Array:
    values = np.array([f(point + i * h * along) for i in range(-4, 5)])
    return np.tensordot(STENCILS[order], values, 1) / h**order


def gradient(f: Function, point: Array, order: int = 1) -> Array:
    """The first or second derivative along each axis."""
    return np.array([derivative(f, point, order, axis) for axis in np.eye(len(point))])


def ito(f: Function, point: Array, process: Process) -> Process:
    """The process that the vector f(point) follows."""
    drift, noises = process[0], list(process[1])
    correction = sum(derivative(f, point, 2, noise) for noise in noises) / 2
    return derivative(f, point, 1, drift) + correction, [derivative(f, point, 1, b) for b in noises]


def law(process: Process) -> Array:
    """The drift of a process and then the entries of its covariance, which fix its law."""
    noises = np.array(list(process[1])).reshape(-1, np.size(process[0]))
    return np.append(process[0], noises.T @ noises)


def fokker_planck(P: Function, V: Function, point: Array) -> Array:
    """∂P/∂T for the Langevin equation dw = -∇V dT + dB(T)."""
    force = gradient(P, point) @ gradient(V, point) + P(point) * gradient(V, point, 2).sum()
    return gradient(P, point, 2).sum() / 2 + force


def effective_potential(V: Function, point: Array) -> Array:
    """(∂_α V)² - ∂²_α V for each α."""
    return gradient(V, point) ** 2 - gradient(V, point, 2)


def observables(n: int) -> list[Array]:
    """n² Hermitian matrices whose Gaussian combinations are the GUE of Eq. (7)."""
    units = np.eye(n * n).reshape(-1, n, n)  # each has a single entry 1
    return [(E + E.T + 1j * (E - E.T)) / (2 * np.sqrt(n)) for E in units]


def master_equation(rho: Array, x: float, measured: Iterable[Array] | None = None) -> Process:
    """Eq. (8), summed over the `measured` operators. The default is the average over the GUE."""
    measured = list(observables(len(rho)) if measured is None else measured)
    drift = (1 + x) * sum(A @ rho @ A - (A @ A @ rho + rho @ A @ A) / 2 for A in measured)
    return np.asarray(drift), [A @ rho + rho @ A - 2 * np.trace(A @ rho) * rho for A in measured]


def spectrum_process(eigenvalues: Array, x: float, f: Function = lambda y: y) -> Process:
    """The process of f(λ) under Eq. (8), by diagonalising ρ. The eigenvalues must be ascending."""
    rho = np.diag(eigenvalues)
    return ito(lambda state: f(np.linalg.eigvalsh(state)), rho, master_equation(rho, x))


def differences(w: Array) -> Array:
    """w_α - w_β, with inf where α = β."""
    return w[:, None] - w + np.diag(np.full(len(w), np.inf))


def gaps_of(w: Array) -> Array:
    """w_α - w_β for each pair α > β, along the last axis. The top two make the last pair."""
    lower, upper = np.triu_indices(w.shape[-1], 1)
    return w[..., upper] - w[..., lower]


def coth_matrix(w: Array) -> Array:
    """coth((w_α - w_β)/2), with 0 where α = β."""
    return 1 / np.tanh(differences(w) / 2) - np.eye(len(w))


def repulsion(w: Array) -> float:
    """The pair potential of Eqs. (27) and (31)."""
    return -np.log(np.sinh(np.abs(gaps_of(w)) / 2)).sum()


def born_potential(w: Array) -> float:
    return repulsion(w) - np.log(np.exp(w).sum())  # V of Eq. (27)


def dephasing_potential(w: Array, x: float) -> float:
    return repulsion(w) + len(w) / 2 * (np.exp(-w) + (1 + x / 2) * w).sum()  # V_x of Eq. (31)
