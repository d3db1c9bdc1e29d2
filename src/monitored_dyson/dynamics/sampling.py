"""One batch of trajectories by any method, and the random numbers that it takes."""

from collections.abc import Callable

import numpy as np

from monitored_dyson.dynamics import exact, matrix, protocol, spectrum
from monitored_dyson.dynamics.linalg import log_normalise
from monitored_dyson.dynamics.model import MATRIX_METHODS, Model
from monitored_dyson.support.arguments import Array

SAMPLERS: dict[str, Callable[..., Array]] = {
    "exact": exact.sample,
    "spectrum": spectrum.sample,
    "matrix": matrix.sample,
    "protocol": protocol.sample,
}


def allocate(model: Model, count: int) -> dict[str, Array]:
    """Room for `count` trajectories, by the names of the fields of `Ensemble`."""
    return {name: np.empty((count, *shape), kind) for name, (shape, kind) in model.fields.items()}


def fill(
    out: dict[str, Array], model: Model, rng: np.random.Generator, start: Array | None = None
) -> None:
    """Sample one batch into these arrays. `start` has the state of each trajectory to continue."""
    extras = {name: out[name] for name in ("outcomes", *model.keep) if name in out}
    extras |= {} if start is None else {"start": start}
    w = SAMPLERS[model.method](model, len(out["log_eigenvalues"]), rng, **extras)
    if model.method in MATRIX_METHODS:
        # A matrix has round-off in place of the zeros of its start, which only dephasing lifts.
        w[:, (np.array(model.times) == 0) | (model.x == 0), : model.n - model.rank] = -np.inf
    out["log_eigenvalues"][:] = log_normalise(w)
    if "exponents" in out:
        out["exponents"][:] = w


def discard(model: Model, count: int, rng: np.random.Generator) -> None:
    """Move the generator past one batch. A normal number takes a varying count of raw ones."""
    size = model.n**2
    if model.method == "spectrum":
        rank = model.rank if model.x == 0 else model.n
        size = model.beta + 1 if rank == 2 else rank**2
    normals = np.empty(count * size)
    for steps, dt in model.intervals():
        for _ in range(1 if model.method == "exact" else steps):
            rng.standard_normal(out=normals)
            if model.method == "protocol":
                rng.random(count)
            if model.hamiltonian and not model.turns_at_once:
                rng.standard_normal(out=normals)
        for _ in range(matrix.turns(model, steps * dt)[0]):
            rng.standard_normal(out=normals)
