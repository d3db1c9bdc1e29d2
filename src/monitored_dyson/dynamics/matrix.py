"""Eq. (8) on the whole density matrix, by a splitting of weak order 2 in the spectrum.

Up to normalisation, the measured part of Eq. (8) is dρ = {∘dO, ρ}, and Born's rule adds the
drift (4/β) ρ dt/n to the Hermitian Brownian motion dO. The noise, that drift and the dephasing
each get a map that keeps ρ positive, which an Euler step would not.
"""

import numpy as np

from monitored_dyson.support.arguments import Array
from monitored_dyson.dynamics.linalg import diagonal, eigh, gaussian_matrices
from monitored_dyson.dynamics.model import Model

# A matrix of doubles with trace 1 says nothing about eigenvalues below this.
RESOLUTION = 1e-16


def sample(
    model: Model,
    count: int,
    rng: np.random.Generator,
    states: Array | None = None,
    record: Array | None = None,
) -> Array:
    """log λ, of shape (count, times, n). It fills `states` and `record` if they are given."""
    rho, step = initial_state(model, count), 0
    result = np.empty((count, len(model.times), model.n))
    for i, (steps, dt) in enumerate(model.intervals()):
        if steps:
            rho = flow(rho, dt / 2, model)
        for left in reversed(range(steps)):
            # Time ordering adds a unitary, which the spectrum's law ignores, and this variance.
            dO = gaussian_matrices(rng, count, model.n, dt * (1 + dt / 3) / model.n, model.beta)
            before, rho = rho, measure(rho, dO)
            if record is not None:
                drift = model.born * 2 * dt / (model.beta * model.n) * (before + rho)
                record[:, step], step = hermitian(dO + drift), step + 1
            # Neighbouring half steps merge.
            rho = flow(rotate(rho, dt, model, rng), dt if left else dt / 2, model)
        result[:, i] = log_spectrum(rho)
        if states is not None:
            states[:, i] = hermitian(rho)
    return result


def initial_state(model: Model, count: int) -> np.ndarray:
    rho = model.start if model.start.ndim == 2 else np.diag(model.start)
    return np.tile(rho.astype(complex if model.beta == 2 else float), (count, 1, 1))


def hermitian(matrices: np.ndarray) -> np.ndarray:
    """Without the part that round-off added."""
    return (matrices + matrices.conj().mT) / 2


def log_spectrum(rho: np.ndarray) -> Array:
    return np.log(np.maximum(np.linalg.eigvalsh(rho), RESOLUTION))


def measure(rho: np.ndarray, dO: np.ndarray) -> np.ndarray:
    """ρ → MρM†/trace, with M = exp(dO) to fourth order."""
    square = dO @ dO
    tail = square * (1 / 24) + dO * (1 / 6)
    diagonal(tail)[:] += 1 / 2
    M = square @ tail + dO
    diagonal(M)[:] += 1
    return normalise(M @ rho @ M)


def rotate(rho: np.ndarray, dt: float, model: Model, rng: np.random.Generator) -> np.ndarray:
    """ρ → exp(-i dH) ρ exp(i dH), Eq. (6). For β = 1, dH is imaginary, so that ρ stays real."""
    if not model.hamiltonian:
        return rho
    dh = gaussian_matrices(rng, len(rho), model.n, dt / model.n)
    energies, V = eigh(dh if model.beta == 2 else 1j * np.sqrt(2) * dh.imag)
    U = (V * np.exp(-1j * model.hamiltonian * energies)[:, None]) @ V.conj().mT
    if model.beta == 1:
        U = U.real
    return U @ rho @ U.conj().mT


def flow(rho: np.ndarray, dt: float, model: Model) -> np.ndarray:
    """Born's drift between two halves of the dephasing."""
    rho = dephase(rho, model.x * dt / 2)
    if model.born:
        rho = born_drift(rho, 8 * dt / (model.beta * model.n))
    return dephase(rho, model.x * dt / 2)


def born_drift(rho: np.ndarray, h: float) -> np.ndarray:
    """The flow of dρ/dh = ρ² - ρ tr ρ², which is ρ/(1 - sρ) normalised, to second order."""
    square = rho @ rho
    s = (h / (1 + h / 2 * diagonal(square).real.sum(axis=-1)))[:, None, None]
    square *= s
    return normalise(rho + square + s * (square @ rho))


def dephase(rho: np.ndarray, xt: float) -> np.ndarray:
    if xt == 0:
        return rho
    rho = rho * np.exp(-xt)
    diagonal(rho)[:] -= np.expm1(-xt) / rho.shape[-1]
    return rho


def normalise(rho: np.ndarray) -> np.ndarray:
    # The complex trace: dividing by its real part alone would let a phase of round-off grow.
    return rho * (1 / diagonal(rho).sum(axis=-1))[:, None, None]
