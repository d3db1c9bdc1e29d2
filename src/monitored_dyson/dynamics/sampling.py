"""One batch of trajectories by any method, and the random numbers that it takes."""

from collections.abc import Callable

import numpy as np

from monitored_dyson.support.arguments import Array
from monitored_dyson.dynamics import exact, matrix, protocol, spectrum
from monitored_dyson.dynamics.linalg import log_normalise
from monitored_dyson.dynamics.model import Model

SAMPLERS: dict[str, Callable[..., Array]] = {
    "exact": exact.sample,
    "spectrum": spectrum.sample,
    "matrix": matrix.sample,
    "protocol": protocol.sample,
}


def allocate(model: Model, count: int) -> dict[str, Array]:
    """Room for `count` trajectories, by the names of the fields of `Ensemble`."""
    return {name: np.empty((count, *shape), kind) for name, (shape, kind) in model.fields.items()}


def fill(out: dict[str, Array], model: Model, rng: np.random.Generator) -> None:
    """Sample one batch into these arrays."""
    extras = {name: out[name] for name in ("outcomes", *model.keep) if name in out}
    w = SAMPLERS[model.method](model, len(out["log_eigenvalues"]), rng, **extras)
    out["log_eigenvalues"][:] = log_normalise(w)
    if "exponents" in out:
        out["exponents"][:] = w


def discard(model: Model, count: int, rng: np.random.Generator) -> None:
    """Move the generator past one batch. A normal number takes a varying count of raw ones."""
    size = model.n**2
    if model.method == "spectrum":
        rank = np.count_nonzero(model.start) if model.x == 0 else model.n
        size = model.beta + 1 if rank == 2 else rank**2
    normals = np.empty(count * size)
    for _ in range(len(model.times) if model.method == "exact" else model.steps):
        rng.standard_normal(out=normals)
        if model.method == "protocol":
            rng.random(count)
        if model.hamiltonian:
            rng.standard_normal(out=normals)
