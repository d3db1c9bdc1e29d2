"""Whether a mean over trajectories can be believed to its standard error."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from monitored_dyson.support.arguments import Array
from monitored_dyson.dynamics.model import TOO_COARSE, model_of
from monitored_dyson.ensemble.estimates import Estimate

RARE = "rests on too few trajectories. Use more, the theory, or sample_rare_events"
ROUND_OFF = "is lost in round-off. Use the theory, or the method 'spectrum' for small eigenvalues"
COARSE = "has the bias of a far too coarse step. Use a smaller dt"
NOISE = 1e-13  # relative. A matrix of doubles also resolves no eigenvalue below this.

Observable = Callable[[Any], Array]  # from an ensemble to (trajectory, ..., time)


def judged_mean(
    average: Callable[[Observable], Estimate], observable: Observable, parameters: Mapping[str, Any]
) -> tuple[Estimate, Array]:
    """The mean that `average` takes, and for each entry what is wrong with it, or else ""."""
    model, mean = model_of(parameters), average(observable)
    unresolved = mean.stderr * np.sqrt(mean.ntraj) <= NOISE * np.abs(mean.value)
    if model.method in ("matrix", "protocol"):
        # The mean must not care where the eigenvalues lie that a matrix cannot resolve.
        other = average(lambda run: observable(_with_noise_lowered(run)))
        unresolved |= np.abs(other.value - mean.value) > mean.stderr / 3
    # A Gaussian's variance rests on a third of the sample.
    rare = ~(mean.carriers >= np.clip(mean.ntraj / 5, 10, 20))

    purity = np.sum(np.abs(model.start) ** 2)
    unmoved = (np.array(model.times) == 0) | (model.x == 0 and purity > 1 - 1e-15)
    faults = [unmoved, model.coarseness > TOO_COARSE, unresolved, rare]
    return mean, np.select(np.broadcast_arrays(*faults), ["", COARSE, ROUND_OFF, RARE], "")


def _with_noise_lowered(run: Any) -> Any:
    log = run.log_eigenvalues
    return replace(run, log_eigenvalues=np.where(log < np.log(NOISE / 10), log - 10, log))
