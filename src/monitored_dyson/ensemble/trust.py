"""Whether a mean over trajectories can be believed to its standard error."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from monitored_dyson.dynamics.model import EXTERNAL, MATRIX_METHODS, TOO_COARSE, model_of
from monitored_dyson.dynamics.round_off import SINGLE_PRECISION
from monitored_dyson.ensemble.estimates import Estimate
from monitored_dyson.ensemble.past import NO_PAST, Past
from monitored_dyson.support.arguments import Array

RARE = "comes from too few trajectories. Use more of them, the theory, or sample_rare_events"
UNRESOLVED = (
    "is lost in round-off. Small eigenvalues need the theory, more digits, or the method 'spectrum'"
)
COARSE = "has the bias of a far too coarse step. Use a smaller dt"
CONSTANT = (
    "has the same value on every trajectory, so none of them shows what would change it. Use more "
    "trajectories"
)
LAST_DIGITS = 1e-13  # of the mean. A sample with a smaller spread varies only by round-off.
SAFE_EIGENVALUE = 1e-14  # in a matrix of doubles, round-off may have changed a smaller one much
NO_SPREAD = 1e-21  # of the mean. It stands for no spread, since round-off alone gives far more.

Observable = Callable[[Any], Array]  # from an ensemble to (trajectory, ..., time)


def judged_mean(
    average: Callable[[Observable], Estimate],
    observable: Observable,
    parameters: Mapping[str, Any],
    resolution: float,
) -> tuple[Estimate, Array]:
    """The mean that `average` takes, and for each entry what is wrong with it, or else ""."""
    model, mean = model_of(parameters), average(observable)
    size = np.abs(mean.value)
    spread = mean.stderr * np.sqrt(mean.ntraj)  # the standard deviation of the sample

    # Moving the eigenvalues that the run cannot resolve must not move the mean.
    unresolved = np.zeros(size.shape, bool)
    if resolution > 0:
        perturbed = average(lambda run: observable(with_noise_moved(run, resolution)))
        harmless = np.fmax(mean.stderr / 3, 1e-9 * size)  # well within its error, or 9 digits
        unresolved = np.abs(perturbed.value - mean.value) > harmless

    stays_pure = model.x == 0 and model.rank == 1
    is_deterministic = (np.array(model.times) == 0) | stays_pure  # where a spread of zero is right

    # Where several rules apply, the last one counts.
    faults = np.where(is_well_sampled(mean), "", RARE)
    faults = np.where(spread <= LAST_DIGITS * size, UNRESOLVED, faults)
    faults = np.where(spread <= NO_SPREAD * size, CONSTANT, faults)
    faults = np.where(unresolved, UNRESOLVED, faults)
    faults = np.where(model.coarseness > TOO_COARSE, COARSE, faults)
    faults = np.where(is_deterministic & ~unresolved, "", faults)
    return mean, faults


def is_well_sampled(mean: Estimate) -> Array:
    """Whether the variance of a mean rests on enough trajectories, and not on a few rare ones."""
    # A Gaussian's effective_ntraj is only ntraj/3, so a small sample needs fewer than 20.
    return mean.effective_ntraj >= np.clip(mean.ntraj / 5, 10, 20)


def resolution_of(parameters: Mapping[str, Any], past: Past = NO_PAST) -> float:
    """The size below which an eigenvalue of a run may be round-off."""
    if past.resolution is not None:
        return past.resolution
    if parameters["method"] == EXTERNAL:  # from a file that did not record it
        return SINGLE_PRECISION
    return SAFE_EIGENVALUE if parameters["method"] in MATRIX_METHODS else 0


def with_noise_moved(run: Any, resolution: float) -> Any:
    """The run with other values for the eigenvalues below its resolution, to see if they matter."""
    log, log_limit = run.log_eigenvalues, np.log(resolution)
    moved = np.where(log < log_limit, log - 10, log)  # a factor of e⁻¹⁰ shows if they matter
    # From I/n no eigenvalue is known to be zero, and one that reads 0 may be up to `resolution`.
    if run.parameters["initial"] is None:
        moved = np.sort(np.where(log == -np.inf, log_limit, moved))
    return replace(run, log_eigenvalues=moved)
