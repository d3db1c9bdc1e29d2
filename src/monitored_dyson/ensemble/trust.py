"""Whether a mean over trajectories can be believed to its standard error."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from monitored_dyson.dynamics.model import MATRIX_METHODS, TOO_COARSE, model_of
from monitored_dyson.ensemble.estimates import Estimate
from monitored_dyson.support.arguments import Array

RARE = "comes from too few trajectories. Use more of them, the theory, or sample_rare_events"
ROUND_OFF = "is lost in round-off. Use the theory, or the method 'spectrum' for small eigenvalues"
COARSE = "has the bias of a far too coarse step. Use a smaller dt"
CONSTANT = (
    "has the same value on every trajectory, so none of them shows what would change it. Use more "
    "trajectories"
)
NOISE = 1e-13  # relative. A matrix of doubles also resolves no eigenvalue below this.

Observable = Callable[[Any], Array]  # from an ensemble to (trajectory, ..., time)


def judged_mean(
    average: Callable[[Observable], Estimate], observable: Observable, parameters: Mapping[str, Any]
) -> tuple[Estimate, Array]:
    """The mean that `average` takes, and for each entry what is wrong with it, or else ""."""
    model, mean = model_of(parameters), average(observable)
    spread, size = mean.stderr * np.sqrt(mean.ntraj), np.abs(mean.value)
    unresolved = np.zeros(size.shape, bool)
    if model.method in MATRIX_METHODS:
        # The mean must not care where the eigenvalues lie that a matrix cannot resolve.
        other = average(lambda run: observable(with_noise_lowered(run)))
        unresolved = np.abs(other.value - mean.value) > np.fmax(mean.stderr / 3, 1e-9 * size)
    unmoved = (np.array(model.times) == 0) | (model.x == 0 and model.rank == 1)
    # The first of these that applies is the verdict.
    conditions, faults = zip(
        (unmoved & ~unresolved, ""),
        (model.coarseness > TOO_COARSE, COARSE),
        (unresolved, ROUND_OFF),
        (spread <= 1e-21 * size, CONSTANT),  # the sums leave less than this of a constant
        (spread <= NOISE * size, ROUND_OFF),
        # A Gaussian's variance rests on a third of the sample.
        (~(mean.carriers >= np.clip(mean.ntraj / 5, 10, 20)), RARE),
        strict=True,
    )
    return mean, np.select(np.broadcast_arrays(*conditions), faults, "")


def with_noise_lowered(run: Any) -> Any:
    """The run with far smaller values for the eigenvalues that its method cannot resolve."""
    if run.parameters["method"] not in MATRIX_METHODS:
        return run
    log = run.log_eigenvalues
    return replace(run, log_eigenvalues=np.where(log < np.log(NOISE / 10), log - 10, log))
