"""Whether a mean over trajectories can be believed to its standard error."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from monitored_dyson.dynamics.model import MATRIX_METHODS, TOO_COARSE, model_of
from monitored_dyson.ensemble.estimates import Estimate
from monitored_dyson.support.arguments import Array

RARE = "comes from too few trajectories. Use more of them, the theory, or sample_rare_events"
UNRESOLVED = "is lost in round-off. Use the theory, or the method 'spectrum' for small eigenvalues"
COARSE = "has the bias of a far too coarse step. Use a smaller dt"
CONSTANT = (
    "has the same value on every trajectory, so none of them shows what would change it. Use more "
    "trajectories"
)
LAST_DIGITS = 1e-13  # relative. A sample with a smaller spread varies only by round-off.
SAFE_EIGENVALUE = 1e-14  # in a matrix of doubles, round-off may have changed a smaller one much
NO_SPREAD = 1e-21  # relative. A sample of one constant has less.

Observable = Callable[[Any], Array]  # from an ensemble to (trajectory, ..., time)


def judged_mean(
    average: Callable[[Observable], Estimate], observable: Observable, parameters: Mapping[str, Any]
) -> tuple[Estimate, Array]:
    """The mean that `average` takes, and for each entry what is wrong with it, or else ""."""
    model, mean = model_of(parameters), average(observable)
    size = np.abs(mean.value)
    spread = mean.stderr * np.sqrt(mean.ntraj)

    # The mean must not care where the eigenvalues lie that a matrix cannot resolve.
    unresolved = np.zeros(size.shape, bool)
    if model.method in MATRIX_METHODS:
        other = average(lambda run: observable(with_noise_lowered(run)))
        harmless = np.fmax(mean.stderr / 3, 1e-9 * size)  # within its error bar, or nine digits
        unresolved = np.abs(other.value - mean.value) > harmless

    stays_pure = model.x == 0 and model.rank == 1
    unmoved = (np.array(model.times) == 0) | stays_pure

    # Where several rules apply, the last one counts.
    faults = np.where(has_enough_carriers(mean), "", RARE)
    faults = np.where(spread <= LAST_DIGITS * size, UNRESOLVED, faults)
    faults = np.where(spread <= NO_SPREAD * size, CONSTANT, faults)
    faults = np.where(unresolved, UNRESOLVED, faults)
    faults = np.where(model.coarseness > TOO_COARSE, COARSE, faults)
    faults = np.where(unmoved & ~unresolved, "", faults)
    return mean, faults


def has_enough_carriers(mean: Estimate) -> Array:
    """The carriers are the trajectories that make up most of the variance."""
    # A Gaussian's variance rests on a third of the sample, so a small sample needs fewer carriers.
    return mean.carriers >= np.clip(mean.ntraj / 5, 10, 20)


def with_noise_lowered(run: Any) -> Any:
    """The run with far smaller values for the eigenvalues that its method cannot resolve."""
    if run.parameters["method"] not in MATRIX_METHODS:
        return run
    log = run.log_eigenvalues
    is_noise = log < np.log(SAFE_EIGENVALUE)
    # A factor of e⁻¹⁰ is enough to show whether they matter.
    return replace(run, log_eigenvalues=np.where(is_noise, log - 10, log))
