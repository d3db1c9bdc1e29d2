"""Eq. (8) on the whole density matrix, by a splitting of weak order 2 in the spectrum.

Up to normalisation, the measured part of Eq. (8) is dρ = {∘dO, ρ}, and Born's rule adds the
drift (4/β) ρ dt/n to the Hermitian Brownian motion dO. The noise, that drift and the dephasing
each get a map that keeps ρ positive, unlike an Euler step. J is the Hamiltonian's strength.
"""

import numpy as np

from monitored_dyson.dynamics.linalg import diagonal, eigh, gaussian_matrices
from monitored_dyson.dynamics.model import MEMORY, Model
from monitored_dyson.support.arguments import Array

# A matrix of doubles with trace 1 says nothing about eigenvalues below this.
RESOLUTION = 1e-16
LARGEST_TURN = 0.2  # the largest variance of one random unitary, or turn


def sample(
    model: Model,
    count: int,
    rng: np.random.Generator,
    states: Array | None = None,
    record: Array | None = None,
    start: Array | None = None,
) -> Array:
    """log λ, of shape (count, times, n). It fills `states` and `record` if they are given."""
    rho, step = initial_state(model, count, start), 0
    result = np.empty((count, len(model.times), model.n))
    for i, (steps, dt) in enumerate(model.intervals()):
        if steps:
            rho = flow(rho, dt / 2, model)
        for steps_left in reversed(range(steps)):
            # Time ordering adds the factor 1 + dt/3, and a unitary that the spectrum's law ignores.
            dO = gaussian_matrices(rng, count, model.n, dt * (1 + dt / 3) / model.n, model.beta)
            before, rho = rho, measure(rho, dO)
            if record is not None:  # it holds dO plus Born's drift at the mean (before + rho)/2
                drift = model.born * 2 * dt / (model.beta * model.n) * (before + rho)
                record[:, step], step = hermitian(dO + drift), step + 1
            # The half step of `flow` that ends this step merges with the one that starts the next.
            rho = flow(rotate(rho, dt, model, rng), dt if steps_left else dt / 2, model)
        rho = rotate_at_once(rho, steps * dt, model, rng)
        result[:, i] = log_spectrum(rho)
        if states is not None:
            states[:, i] = hermitian(rho)
    return result


def initial_state(model: Model, count: int, start: Array | None) -> np.ndarray:
    """Each trajectory's first ρ. `start` has its ρ, or else its log λ, if the run continues."""
    dtype = complex if model.beta == 2 else float
    if start is not None:
        has_states = "states" in model.keep
        # The spectrum's law ignores the basis, so a diagonal matrix will do.
        rho = start if has_states else np.exp(start)[..., None] * np.eye(model.n)
        return rho.astype(dtype)
    rho = model.start if model.start.ndim == 2 else np.diag(model.start)
    return np.tile(rho.astype(dtype), (count, 1, 1))


def hermitian(matrices: np.ndarray) -> np.ndarray:
    """The Hermitian part of matrices, which drops what round-off added."""
    return (matrices + matrices.conj().mT) / 2


def log_spectrum(rho: np.ndarray) -> Array:
    return np.log(np.maximum(np.linalg.eigvalsh(rho), RESOLUTION))


def measure(rho: np.ndarray, dO: np.ndarray) -> np.ndarray:
    """ρ → MρM†/trace, with M = exp(dO) ≈ 1 + dO + dO² (1/2 + dO/6 + dO²/24)."""
    square = dO @ dO
    bracket = square * (1 / 24) + dO * (1 / 6)
    diagonal(bracket)[:] += 1 / 2
    M = square @ bracket + dO
    diagonal(M)[:] += 1
    return normalise(M @ rho @ M)


def rotate(rho: np.ndarray, dt: float, model: Model, rng: np.random.Generator) -> np.ndarray:
    """The Hamiltonian's part of one step, Eq. (6)."""
    if not turns_in_a_step(model):
        return rho
    return _turn(rho, model.hamiltonian**2 * dt, model, rng)


def turns_in_a_step(model: Model) -> int:
    return 1 if model.hamiltonian and not model.turns_at_once else 0


def rotate_at_once(rho: np.ndarray, t: float, model: Model, rng: np.random.Generator) -> np.ndarray:
    """A strong Hamiltonian's part of a whole interval, in turns that are small whatever J is.

    The measurements favour no basis, so it makes no difference to the law when ρ is turned.
    """
    turn_count, variance = turns(model, t)  # there is no turn if `rotate` has done the work
    # The divisor below corrects for time ordering, so the error is of second order in the variance.
    curvature = 1 if model.beta == 2 else 1 - 2 / model.n  # of the unitary or the orthogonal group
    for _ in range(turn_count):
        rho = _turn(rho, variance / (1 + curvature * variance / 12), model, rng)
    return rho


def turns(model: Model, t: float) -> tuple[int, float]:
    """An interval's number of turns, and each one's variance. The basis is lost as e^{-J²t}."""
    total = min(model.hamiltonian**2 * t, MEMORY) if model.turns_at_once else 0
    count = int(np.ceil(total / LARGEST_TURN))
    return count, total / max(count, 1)


def _turn(rho: np.ndarray, variance: float, model: Model, rng: np.random.Generator) -> np.ndarray:
    """ρ → exp(-i dH) ρ exp(i dH). For β = 1, dH is imaginary, so that ρ stays real."""
    H = gaussian_matrices(rng, len(rho), model.n, 1 / model.n)  # dH = √variance H
    energies, V = eigh(H if model.beta == 2 else 1j * np.sqrt(2) * H.imag)  # √2 keeps the variance
    U = (V * np.exp(-1j * np.sqrt(variance) * energies)[:, None]) @ V.conj().mT
    if model.beta == 1:
        U = U.real
    return U @ rho @ U.conj().mT


def flow(rho: np.ndarray, dt: float, model: Model) -> np.ndarray:
    """Born's drift between two halves of the dephasing."""
    rho = dephase(rho, model.x * dt / 2)
    if model.born:
        rho = born_drift(rho, 8 * dt / (model.beta * model.n))  # {4ρ/βn, ρ} = 8ρ²/βn
    return dephase(rho, model.x * dt / 2)


def born_drift(rho: np.ndarray, h: float) -> np.ndarray:
    """Solve dρ/dh = ρ² - ρ tr ρ² to second order: ρ + sρ² + s²ρ³ ≈ ρ/(1 - sρ), normalised."""
    square = rho @ rho
    s = (h / (1 + h / 2 * diagonal(square).real.sum(axis=-1)))[:, None, None]
    square *= s  # now sρ². This s solves h = s + s² tr ρ²/2 to second order.
    return normalise(rho + square + s * (square @ rho))


def dephase(rho: np.ndarray, xt: float) -> np.ndarray:  # ρ → I/n + (ρ - I/n) exp(-xt)
    if xt == 0:
        return rho
    rho = rho * np.exp(-xt)
    diagonal(rho)[:] -= np.expm1(-xt) / rho.shape[-1]
    return rho


def normalise(rho: np.ndarray) -> np.ndarray:
    # The complex trace: dividing by its real part alone would let a phase of round-off grow.
    return rho * (1 / diagonal(rho).sum(axis=-1))[:, None, None]
