"""`fit_rate`: the rate Γ at which the theory's mean entropy best follows a run's.

Let m be the mean entropies at k times, C their covariance, r their distance from the theory, and J
the slope of the theory with respect to log Γ. The fit weights each time by its own variance alone,
because the inverse of a C that comes from a few trajectories would bias it. The error and the
p-value use the whole of C.
"""

from __future__ import annotations

import warnings
from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from monitored_dyson.dynamics.round_off import ACCEPTED_ERROR
from monitored_dyson.ensemble import Ensemble
from monitored_dyson.support.arguments import Array, real, refuse
from monitored_dyson.theory.entropy_curve import NODES_PER_DECADE, EntropyCurve
from monitored_dyson.theory.purification import entropy, error_of_entropy

FEWEST_TRAJECTORIES = 30
FEWEST_TIMES = 3
MOST_TIMES = 40  # more add little, and make the p-value sensitive to a skewed sample
LARGEST_ERROR = 0.3  # of log Γ. Beyond it the curve is far from linear, and the error means little.


@dataclass(frozen=True, eq=False)
class RateFit:
    rate: float  # Γ, in the inverse unit of the run's times
    stderr: float
    pvalue: float
    times: Array  # those that were used
    x: float

    def __repr__(self) -> str:
        return (
            f"<rate {self.rate:.5g} ± {self.stderr:.2g}, p = {self.pvalue:.2g}, from "
            f"{len(self.times)} times between {self.times[0]:g} and {self.times[-1]:g}>"
        )


def fit_rate(run: Ensemble, *, x: float = 0.0) -> RateFit:
    """Fit the rate Γ at which the theory's mean entropy, at the run's own n, follows a run's.

    The fit leaves out the times at which all trajectories agree, and the late ones whose mean rests
    on rare trajectories. Of the rest it takes up to 40, and no more than a third of `ntraj`.

    Args:
        run: An ensemble that starts from I/n at the time 0, usually one from `from_states`. It
            needs 30 trajectories, three usable times, and an n that `theory.entropy` covers.
            The start of your own states can be checked only if they include the time 0.
        x: The dephasing rate over Γ, which is not fitted.

    Returns:
        An object with `.rate`, which is Γ in your own unit of time, its standard error `.stderr`,
        the `.times` that were used, and a `.pvalue`. That is the chance of so large a misfit if the
        theory holds. A value below about 0.001 says that your data follow another curve.

    Example:
        >>> from monitored_dyson import from_states, simulate
        >>> ours = simulate(n=4, times=np.linspace(0.1, 1, 10), seed=1)
        >>> fit = fit_rate(from_states(ours.eigenvalues, times=50 * ours.times))
        >>> round(fit.rate, 3), fit.pvalue > 0.01
        (0.02, True)
    """
    if not isinstance(run, Ensemble):
        refuse("run", "an Ensemble, such as one from `from_states`", run)
    x = real("x", x, 0)
    if len(run) < FEWEST_TRAJECTORIES:
        refuse("run", f"of at least {FEWEST_TRAJECTORIES} trajectories", len(run))
    if not starts_fully_mixed(run):
        raise ValueError(
            "The theory starts from I/n, and this run starts from another state. Its times must be "
            "counted from a moment at which the state was I/n."
        )
    if run.parameters["x"] not in (None, x):
        message = (
            f"This run was simulated at x = {run.parameters['x']:g}, and the fit has x = {x:g}."
        )
        warnings.warn(message, stacklevel=2)
    n, average, beta = (run.parameters[key] for key in ("n", "average", "beta"))
    curve = EntropyCurve(n, x, average, beta)
    final = float(entropy(n, np.inf, x=x, average=average, beta=beta))

    sample = run.entropy()
    used = _usable_times(run, sample.mean(axis=0))
    times, sample = run.times[used], sample[:, used]
    mean = sample.mean(axis=0)
    covariance = np.cov(sample, rowvar=False) / len(run)
    # The theory's stated error is a bound, which we take for three standard deviations.
    covariance += np.eye(len(times)) * (error_of_entropy(n, x, average, beta) / 3) ** 2
    weights = 1 / np.diag(covariance)
    # Otherwise chance alone would set the rate, and any larger one would do as well.
    if not (mean - final > 5 * np.sqrt(np.diag(covariance))).any():
        raise ValueError(_TOO_LATE)

    guess = _first_guess(curve, times, mean, np.log(n), final)
    rate = _best_rate(curve, times, mean, weights, guess)
    slope, residual = curve(rate * times, derivative=1), mean - curve(rate * times)
    influence = weights * slope / (weights @ slope**2)  # of each mean on log Γ
    log_error = np.sqrt(influence @ covariance @ influence)
    if not log_error < LARGEST_ERROR:
        raise ValueError(_TOO_LATE)
    pvalue = _pvalue(residual, slope, covariance, len(run))
    return RateFit(rate, float(rate * log_error), pvalue, times, x)


_TOO_LATE = (
    "These times say too little about the rate, because the entropy has stopped falling by then. "
    "Give earlier times, and check the value of x."
)


def starts_fully_mixed(run: Ensemble) -> bool:
    """As far as the run tells. One of your own states tells only if it has the time 0."""
    if run.times[0] == 0:
        return bool(np.ptp(np.exp(run.log_eigenvalues[:, 0])) <= 2 * ACCEPTED_ERROR)
    return run.parameters["initial"] is None


def _usable_times(run: Ensemble, mean: Array) -> Array:
    """Their positions in the run."""
    spectra = run.eigenvalues
    spread = np.ptp(spectra, axis=0).max(axis=-1)
    differ = spread > 10 * ACCEPTED_ERROR * spectra.max(axis=(0, 2))

    # A mean needs about 100 exp(4γt) trajectories, though a few dozen serve up to γt = 0.5. The
    # rate is not known yet, so the entropy itself tells when that time has come.
    latest_gamma_t = max(0.5, np.log(len(run) / 100) / 4)
    n, average, beta = (run.parameters[key] for key in ("n", "average", "beta"))
    least = entropy(n, n * latest_gamma_t, average=average, beta=beta)
    too_late = np.logical_or.accumulate(mean < least)

    usable = np.flatnonzero(differ & ~too_late)
    if not differ.any():
        raise ValueError(
            "All trajectories have the same spectrum at every time. They may have started from a "
            "pure state, where the theory starts from I/n."
        )
    if len(usable) < FEWEST_TIMES:
        raise ValueError(
            f"The fit needs {FEWEST_TIMES} usable times, and this run has {len(usable)}. All its "
            f"trajectories agree at {np.sum(~differ & ~too_late)} times. At {too_late.sum()} late "
            f"times the mean entropy is below {least:.2g}, where it rests on rare trajectories."
        )
    count = min(len(usable), MOST_TIMES, len(run) // 3)
    return usable[np.linspace(0, len(usable) - 1, count).round().astype(int)]


def _first_guess(curve: EntropyCurve, times: Array, mean: Array, top: float, final: float) -> float:
    """The rate that fits the one time at which the entropy is nearest to half-way down."""
    nearest = np.argmin(np.abs(mean - (top + final) / 2))
    target = max(mean[nearest], final + (top - final) / 10)  # which the theory does reach
    # The entropy starts as log n - 2t, or log n - 3t for one real qubit, and then slows down.
    # So it is still above the target at t = fall/4, and the search goes upward from there.
    fall = max(top - target, 1e-15)
    node = int(np.floor(NODES_PER_DECADE * np.log10(fall / 4)))
    while curve.at_node(node) > target:
        node += 1
    return curve.time_of(node - 0.5) / times[nearest]


def _best_rate(
    curve: EntropyCurve, times: Array, mean: Array, weights: Array, guess: float
) -> float:
    """By the method of Gauss and Newton in log Γ."""
    rate, longest_step = guess, 0.5
    for _ in range(100):
        slope = curve(rate * times, derivative=1)
        step = (weights * slope) @ (mean - curve(rate * times)) / (weights @ slope**2)
        rate *= np.exp(np.clip(step, -longest_step, longest_step))
        if abs(step) < 1e-7:  # which is far below any standard error
            return float(rate)
        if not guess / 1000 < rate < 1000 * guess:
            raise ValueError(_TOO_LATE)
        longest_step *= 0.9  # data that follow another curve can make full steps overshoot
    return float(rate)


def _pvalue(residual: Array, slope: Array, covariance: Array, ntraj: int) -> float:
    """By Hotelling's T² for the part of the residual that no rate can remove."""
    # In units of each time's own error, the covariance is well scaled.
    errors = np.sqrt(np.diag(covariance))
    r, J = residual / errors, slope / errors
    inverse = np.linalg.inv(covariance / np.outer(errors, errors))
    T2 = r @ inverse @ r - (J @ inverse @ r) ** 2 / (J @ inverse @ J)
    freedom = len(r) - 1
    F = T2 * (ntraj - freedom) / (freedom * (ntraj - 1))
    return float(fdtrc(freedom, ntraj - freedom, max(F, 0)))
