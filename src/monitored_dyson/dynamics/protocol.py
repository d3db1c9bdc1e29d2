"""The ancilla measurement behind Eq. (8), literally. Its weak order is 1.

Each step draws an observable O, and the ancilla gives a = ±1 with the Kraus operator
K_a = (cos εO - a sin εO)/√2, ε = √dt. A second ancilla, with ε = √(x dt), is never read.
"""

import numpy as np

from monitored_dyson.arguments import Array
from monitored_dyson.dynamics.linalg import diagonal, gaussian_matrices
from monitored_dyson.dynamics.matrix import initial_state, log_spectrum, normalise, rotate
from monitored_dyson.dynamics.model import Model


def sample(model: Model, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """log λ, of shape (count, times, n), and the outcomes, of shape (count, steps)."""
    rho = initial_state(model, count)
    result = np.empty((count, len(model.times), model.n))
    outcomes = np.empty((count, model.steps), np.int8)
    record = iter(outcomes.T)
    for i, (steps, dt) in enumerate(model.intervals()):
        for _ in range(steps):
            observable = gaussian_matrices(rng, count, model.n, 1 / model.n, model.beta)
            rho, next(record)[:] = measure(rho, observable, dt, model, rng)
            rho = rotate(rho, dt, model, rng)
        result[:, i] = log_spectrum(rho)
    return result, outcomes


def measure(
    rho: np.ndarray, observable: np.ndarray, dt: float, model: Model, rng: np.random.Generator
) -> tuple[np.ndarray, Array]:
    """The new state and the outcome. The work is done in the observable's eigenbasis."""
    o, V = np.linalg.eigh(observable)
    rho = V.conj().mT @ rho @ V
    cos, sin = np.cos(np.sqrt(dt) * o), np.sin(np.sqrt(dt) * o)
    p_plus = (diagonal(rho).real * (cos - sin) ** 2).sum(axis=-1) / 2 if model.born else 0.5
    a = np.where(rng.random(len(rho)) < p_plus, 1, -1)
    K = cos - a[:, None] * sin
    unread = np.cos(np.sqrt(model.x * dt) * (o[:, :, None] - o[:, None, :]))  # Σ_a K_a ρ K_a
    rho *= K[:, :, None] * K[:, None, :] * unread
    return normalise(V @ rho @ V.conj().mT), a
