"""`fit_rate`: the rate Γ at which the theory's mean entropy best follows a run's.

Let C be the covariance of the times' mean entropies, r their distance from the theory, and J
the slope of the theory with respect to log Γ. The fit weights each time by its own variance alone,
because the inverse of a C that comes from a few trajectories would bias it. The error and the
p-value use the whole of C. A fit to the mean purity, with the same weights, gives a second rate.
"""

from __future__ import annotations

import textwrap
import warnings
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc, stdtr

from monitored_dyson import fit_times
from monitored_dyson.dynamics.round_off import ACCEPTED_ERROR
from monitored_dyson.ensemble import Ensemble
from monitored_dyson.support.arguments import Array, Refusal, real, refuse
from monitored_dyson.theory.entropy_and_purity import error_of_entropy, error_of_purity
from monitored_dyson.theory.entropy_curve import NODES_PER_DECADE, EntropyCurve, PurityCurve

FEWEST_TRAJECTORIES = 30
LARGEST_ERROR = 0.3  # of log Γ. Beyond it the curve is far from linear, and the error means little.
FARTHEST = 1000  # the factor by which a rate may leave its first guess
SPLINE_ERROR = 1e-5  # in log Γ, from interpolating the theory
REJECTED = 0.001  # the p-value below which a fit has failed
DOUBTFUL = 0.05  # and that below which we do not call it agreement

AGREES = "The entropy and the purity follow the theory at this one rate, within their errors."
DOUBTS = "The data are somewhat far from the theory, and more trajectories would settle it."
FAILS = "The data do not follow the theory at this n, so the rate's error does not hold."


@dataclass(frozen=True, eq=False)
class RateFit:
    rate: float  # Γ, in the inverse unit of the run's times
    stderr: float
    pvalue: float
    times: Array  # those that were used
    x: float
    mismatch: float = np.nan  # the log of the purity's rate over the entropy's
    mismatch_stderr: float = np.nan
    _scope: str = ""  # sentences on the times that it looked at

    def __repr__(self) -> str:
        numbers = (
            f"rate {self.rate:.5g} ± {self.stderr:.2g}, "
            f"mismatch {self.mismatch:.3g} ± {self.mismatch_stderr:.2g}, p = {self.pvalue:.2g}, "
            f"from {len(self.times)} times between {self.times[0]:g} and {self.times[-1]:g}"
        )
        if self.pvalue < REJECTED:
            meaning = FAILS
        elif self.pvalue < DOUBTFUL:
            meaning = DOUBTS
        else:
            meaning = AGREES
        return f"{numbers}\n{textwrap.fill(self._scope + meaning, 100)}"


class _Fit(NamedTuple):
    """The fit of the rate to the means of one observable."""

    rate: float
    residual: Array
    slope: Array
    covariance: Array
    weights: Array  # of the times
    shifts: Array  # how far each trajectory alone would move log Γ
    theory_variance: float  # of log Γ, from the theory's own error


def fit_rate(run: Ensemble, *, x: float = 0.0) -> RateFit:
    """Fit the rate Γ at which the theory's mean entropy, at the run's own n, follows a run's.

    The mean purity gives a second rate. The *mismatch* is the log of that rate over the entropy's,
    and it is zero if the spectra have the theory's shape. A real model differs from the theory at
    any finite n, so a large enough sample will reject it. docs/own-model.md says how to compare
    sizes, and what that cannot decide.

    The test sees only these two means. It cannot notice a wrong β, nor a spectrum that was cut to
    its largest eigenvalues, whose data fix only Γ/n. At early times, and at n = 2, the two means
    say nearly the same.

    The fit leaves out the times at which all trajectories agree, and the late ones whose mean rests
    on rare trajectories. Of the rest it takes up to 40, and no more than a third of `ntraj`, most
    of them from where the entropy falls.

    Args:
        run: An ensemble that starts from I/n at the time 0, usually one from `from_states`. It
            needs 30 trajectories, three usable times, and an n that `theory.entropy` covers.
            The start of your own states can be checked only if they include the time 0.
        x: The dephasing rate over Γ, which is not fitted.

    Returns:
        An object with `.rate`, which is Γ in your own unit of time, its standard error `.stderr`,
        the `.mismatch` with its `.mismatch_stderr`, the `.times` that were used, and a `.pvalue`.
        That is the chance of so large a misfit or mismatch if the theory holds. Below about 0.001
        your data do not follow the theory, and `.stderr` no longer holds.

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
        raise Refusal(
            "The theory starts from I/n, and this run starts from another state. Its times must be "
            "counted from a moment at which the state was I/n."
        )
    if run.parameters["x"] not in (None, x):
        message = (
            f"This run was simulated at x = {run.parameters['x']:g}, and the fit has x = {x:g}."
        )
        warnings.warn(message, stacklevel=2)
    case = (run.parameters["n"], x, run.parameters["average"], run.parameters["beta"])
    curve = EntropyCurve(*case)

    entropies = run.entropy()
    used, left_out, guess = _times_and_guess(run, entropies, curve)
    times = run.times[used]
    by_entropy = _fit(curve, times, entropies[:, used], error_of_entropy(*case), guess)
    log_error = np.sqrt(_variance_of_mean(by_entropy.shifts) + by_entropy.theory_variance)
    if not (log_error < LARGEST_ERROR and guess / FARTHEST < by_entropy.rate < FARTHEST * guess):
        half_way = (np.log(curve.n) + curve.at_time(np.inf)) / 2
        is_early = entropies[:, used[-1]].mean() > half_way
        raise Refusal(fit_times.TOO_EARLY if is_early else fit_times.TOO_LATE)

    # Weights that come from a small sample bias a rate. With the entropy's weights in both fits,
    # most of that bias cancels in the mismatch.
    purities, error, guess = run.purity()[:, used], error_of_purity(*case), by_entropy.rate
    by_purity = _fit(PurityCurve(*case), times, purities, error, guess, by_entropy.weights)
    mismatch = np.log(by_purity.rate / by_entropy.rate)
    variance = _variance_of_mean(by_purity.shifts - by_entropy.shifts)
    variance += by_purity.theory_variance + by_entropy.theory_variance + SPLINE_ERROR**2
    mismatch_stderr = np.sqrt(variance)

    p_curve = _pvalue_of_curve(by_entropy, len(run))
    p_mismatch = 2 * stdtr(len(run) - 1, -abs(mismatch) / mismatch_stderr)  # two-sided Student's t
    smaller = min(p_curve, p_mismatch)
    pvalue = smaller * (2 - smaller)  # 1 - (1 - p)²: the chance that either test is so low

    rate, stderr = by_entropy.rate, float(by_entropy.rate * log_error)
    first, last = rate * times[[0, -1]] / curve.n  # γt = Γt/n
    scope = f"The fit covers γt = {first:.2g} to {last:.2g}. "
    scope += f"{fit_times.what_is_left_out(left_out)} "
    return RateFit(
        rate, stderr, float(pvalue), times, x, float(mismatch), float(mismatch_stderr), scope
    )


def starts_fully_mixed(run: Ensemble) -> bool:
    """Whether a run starts from I/n. A user's states show that only if they have the time 0."""
    if run.times[0] == 0:
        return bool(np.ptp(np.exp(run.log_eigenvalues[:, 0])) <= 2 * ACCEPTED_ERROR)  # 1/n ± error
    return run.parameters["initial"] is None


def _times_and_guess(
    run: Ensemble, entropies: Array, curve: EntropyCurve
) -> tuple[Array, dict[str, int], float]:
    """The positions of the times to use, the counts of the others, and a rate to start from."""
    used, left_out = fit_times.usable_times(run, entropies.mean(axis=0))
    sample = entropies[:, used]
    mean = sample.mean(axis=0)
    fit_times.require_a_fall(sample)

    # Some mean must be clearly (5 errors) above the final entropy, or any larger rate would fit.
    final = curve.at_time(np.inf)
    stderr = sample.std(axis=0, ddof=1) / np.sqrt(len(run))
    if not (mean - final > 5 * stderr).any():
        raise Refusal(fit_times.TOO_LATE)

    guess = _first_guess(curve, run.times[used], mean, np.log(curve.n), final)
    # The covariance of the times needs several trajectories for each time. We ask for 3.
    count = min(fit_times.MOST_TIMES, len(run) // 3)
    if len(used) > count:
        chosen = fit_times.spread_over_the_fall(curve(guess * run.times[used]), count)
        left_out[f"because it takes at most {count} for this sample"] = len(used) - len(chosen)
        used = used[chosen]
    return used, left_out, guess


def _fit(
    curve: EntropyCurve,
    times: Array,
    sample: Array,
    error: float,
    guess: float,
    weights: Array | None = None,
) -> _Fit:
    """Fit a curve to a sample with one row a trajectory. `error` bounds the curve's own error."""
    mean = sample.mean(axis=0)
    curve_variance = (error / 3) ** 2  # we take the bound for three standard deviations
    covariance = np.cov(sample, rowvar=False) / len(sample) + curve_variance * np.eye(len(times))
    if weights is None:
        weights = 1 / np.diag(covariance)

    rate = _best_rate(curve, times, mean, weights, guess)
    theory, slope = curve(rate * times), curve(rate * times, derivative=1)
    influence = weights * slope / (weights @ slope**2)  # of each mean on log Γ
    shifts = (sample - theory) @ influence
    theory_variance = curve_variance * influence @ influence
    return _Fit(rate, mean - theory, slope, covariance, weights, shifts, theory_variance)


def _variance_of_mean(values: Array) -> float:
    return float(values.var(ddof=1)) / len(values)


def _first_guess(curve: EntropyCurve, times: Array, mean: Array, top: float, final: float) -> float:
    """The rate that fits the time whose entropy is nearest half-way from `top` to `final`."""
    nearest = np.argmin(np.abs(mean - (top + final) / 2))
    target = max(mean[nearest], final + (top - final) / 10)  # which the theory reaches
    # The entropy starts as log n - 2t, or log n - 3t for one real qubit, and then slows down.
    # So it is still above the target at t = fall/4, and the search goes up the curve's time nodes.
    fall = max(top - target, 1e-15)  # `top` is log n, and the floor keeps the logarithm finite
    node = int(np.floor(NODES_PER_DECADE * np.log10(fall / 4)))
    while curve.at_node(node) > target:
        node += 1
    return curve.time_of(node - 0.5) / times[nearest]  # the target lies between the last two nodes


def _best_rate(
    curve: EntropyCurve, times: Array, mean: Array, weights: Array, guess: float
) -> float:
    """The rate of least weighted squares, by the method of Gauss and Newton in log Γ."""
    rate, longest_step = guess, 0.5  # the step is in log Γ
    for _ in range(100):
        slope = curve(rate * times, derivative=1)
        step = (weights * slope) @ (mean - curve(rate * times)) / (weights @ slope**2)
        rate *= np.exp(np.clip(step, -longest_step, longest_step))
        has_converged = abs(step) < 1e-7  # which is far below any standard error
        if has_converged or not guess / FARTHEST < rate < FARTHEST * guess:
            break
        longest_step *= 0.9  # data that follow another curve can make full steps overshoot
    return float(rate)


def _pvalue_of_curve(fit: _Fit, ntraj: int) -> float:
    """The p-value of Hotelling's T² for the part of the residual that no rate can remove."""
    # In units of each time's own error, the covariance is well scaled.
    errors = np.sqrt(np.diag(fit.covariance))
    r, J = fit.residual / errors, fit.slope / errors
    inverse = np.linalg.inv(fit.covariance / np.outer(errors, errors))
    T2 = r @ inverse @ r - (J @ inverse @ r) ** 2 / (J @ inverse @ J)
    freedom = len(r) - 1  # one is spent on the fitted rate
    F = T2 * (ntraj - freedom) / (freedom * (ntraj - 1))  # this has Fisher's F distribution
    return float(fdtrc(freedom, ntraj - freedom, max(F, 0)))  # its upper tail
