"""The ancilla measurement behind Eq. (8), literally. Its weak order is 1.

Each step samples an observable O, and the ancilla gives a = ±1 with the Kraus operator
K_a = (cos εO - a sin εO)/√2, ε = √dt. A second ancilla, with ε = √(x dt), is never read.
"""

import numpy as np

from monitored_dyson.dynamics import matrix
from monitored_dyson.dynamics.linalg import diagonal, eigh, gaussian_matrices
from monitored_dyson.dynamics.model import Model
from monitored_dyson.support.arguments import Array


def sample(
    model: Model,
    count: int,
    rng: np.random.Generator,
    outcomes: Array,
    states: Array | None = None,
    record: Array | None = None,
    start: Array | None = None,
) -> Array:
    """log λ, of shape (count, times, n). It fills `outcomes`, and any `states` or `record`."""
    rho, step = matrix.initial_state(model, count, start), 0
    result = np.empty((count, len(model.times), model.n))
    for i, (steps, dt) in enumerate(model.intervals()):
        for _ in range(steps):
            observable = gaussian_matrices(rng, count, model.n, 1 / model.n, model.beta)
            rho, outcomes[:, step] = measure(rho, observable, dt, model, rng)
            if record is not None:
                record[:, step] = -np.sqrt(dt) * outcomes[:, step, None, None] * observable
            rho, step = matrix.rotate(rho, dt, model, rng), step + 1
        rho = matrix.rotate_at_once(rho, steps * dt, model, rng)
        result[:, i] = matrix.log_spectrum(rho)
        if states is not None:
            states[:, i] = matrix.hermitian(rho)
    return result


def measure(
    rho: np.ndarray, observable: np.ndarray, dt: float, model: Model, rng: np.random.Generator
) -> tuple[np.ndarray, Array]:
    """The state after one measurement, and its outcome. It works in the observable's eigenbasis."""
    levels, V = eigh(observable)  # the eigenvalues and eigenvectors of O
    rho = V.conj().mT @ rho @ V
    cos, sin = np.cos(np.sqrt(dt) * levels), np.sin(np.sqrt(dt) * levels)
    p_plus = (diagonal(rho).real * (cos - sin) ** 2).sum(axis=-1) / 2 if model.born else 0.5
    outcome = np.where(rng.random(len(rho)) < p_plus, 1, -1)
    K = cos - outcome[:, None] * sin  # the diagonal of K_a, up to a factor that `normalise` drops
    unread = np.cos(np.sqrt(model.x * dt) * (levels[:, :, None] - levels[:, None, :]))
    rho *= K[:, :, None] * K[:, None, :] * unread  # `unread` is the second ancilla's Σ_a K_a ρ K_a
    return matrix.normalise(V @ rho @ V.conj().mT), outcome
