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
    # The sampler fills these further arrays in place.
    extras = {name: out[name] for name in ("outcomes", *model.keep) if name in out}
    if start is not None:
        extras["start"] = start
    w = SAMPLERS[model.method](model, len(out["log_eigenvalues"]), rng, **extras)  # log λ + shift
    if model.method in MATRIX_METHODS:
        # Zero eigenvalues of ρ(0) stay zero unless x > 0, but a matrix gives round-off for them.
        still_zero = (np.array(model.times) == 0) | (model.x == 0)  # one truth value for each time
        zero_count = model.n - model.rank
        w[:, still_zero, :zero_count] = -np.inf
    out["log_eigenvalues"][:] = log_normalise(w)
    if "exponents" in out:
        out["exponents"][:] = w


def discard(model: Model, count: int, rng: np.random.Generator) -> None:
    """Move the generator past the random numbers that `fill` would use for one batch.

    So a worker finds its place in the random stream. It cannot jump there, because a Gaussian
    number uses up a varying count of the generator's raw numbers.
    """

    def skip(arrays: int, entries: int = model.n**2) -> None:
        for _ in range(arrays):
            rng.standard_normal(count * entries)

    if model.method == "exact":
        skip(len(model.times))
    elif model.method == "spectrum":
        rank = spectrum.moving_count(model)
        skip(model.steps, model.beta + 1 if rank == 2 else rank**2)  # as in `dyson_step`
    else:
        for steps, dt in model.intervals():
            for _ in range(steps):
                skip(1)  # the observable
                if model.method == "protocol":
                    rng.random(count)  # the outcome
                skip(matrix.turns_in_a_step(model))
            skip(matrix.turns(model, steps * dt)[0])
