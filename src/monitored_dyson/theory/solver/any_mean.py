"""The mean of any function of the spectrum, with an estimate of its error.

A fit needs an observable only as its right-hand side, so the trial functions of S₁ serve for all.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import softmax

from monitored_dyson.support.arguments import Array, choice, integer, real, reals, refuse
from monitored_dyson.support.progress import progress
from monitored_dyson.support.threads import one_blas_thread
from monitored_dyson.theory.numerics import refuse_where
from monitored_dyson.theory.sizes import MAX_SOLVED_N
from monitored_dyson.theory.solver import mean_error
from monitored_dyson.theory.solver.least_squares import Fit, waves
from monitored_dyson.theory.solver.points import Process, cover
from monitored_dyson.theory.solver.refinement import (
    HANDOVER,
    LEVELS,
    MIN_NX,
    Level,
    blended,
    settled,
    window_end,
)
from monitored_dyson.theory.solver.statistics import Observable
from monitored_dyson.theory.solver.trial import trial_functions

MAX_X = 1e4
MAX_ENTRIES = 500
EARLIEST = 1e-3  # times 1/(1 + x)
LATEST_PERFECT = 2  # of γt. Later, a mean at x = 0 comes from rarer states than the points cover.
UNDERFLOW = 100  # of t. Later, the points cannot hold the smallest eigenvalues at x = 0.
RIDGE = 1e-8  # the entropy's far smaller one would let the fit of a rough f swing wildly
ROUGH_FLOOR = 1e-3  # with the smaller FLOOR of trial.py, a rough f would be fitted with round-off
SMOOTH = 1e-4  # an error below this share of f's spread needs no finer fit
USELESS = 0.25  # one above this share of f's usual range is refused
FEWEST_LEVELS = 3  # whose changes give an error
MOST_LEVELS = 4  # the finer ones cost much, and gain little for a rough function


class Mean(NamedTuple):
    value: Array
    error: Array


def mean(
    f: Callable[[Array], ArrayLike],
    n: int,
    t: ArrayLike,
    x: float = 0.0,
    *,
    average: str = "born",
    beta: int = 2,
) -> Mean:
    """The mean of your own function of the spectrum, from I/n and with no trajectories.

    It is the twin of `Ensemble.summary`, and a converged numerical solution, not a closed form.

    Args:
        f: A function from one ascending spectrum to a number, or to an array of up to 500 numbers.
            It may be singular at I/n, as a ratio of gaps is, unless t = 0 is asked for.
        n: The dimension, from 2 to 128.
        t: One or more values of Γt: 0, inf, or at least 0.001/(1 + x). At x = 0, a finite t is at
            most 2n and at most 100.
        x: The dephasing rate over Γ: 0, or from 0.1/n to 10,000.
        average: "born" or "unbiased".
        beta: 2 for GUE observables, or 1 for real ones.

    Returns:
        `.value` and `.error`, each with the shape of t followed by that of f's result. The error
        is an estimate of the largest likely error, not a standard deviation. It is below 1e-6 for
        most smooth f, and about 1% for a single eigenvalue. For a function with a step, such as an
        indicator, it is a few hundredths at small n, and above n ≈ 10 the call is often refused.
        Use `simulate` for those, and for functions of the small eigenvalues, such as log det ρ, at
        x = 0 and t above about 2. The fit sees f at a few thousand spectra, so the error cannot
        cover a feature that falls between them.

    Raises:
        ValueError: If f raises or is not finite, or if the error is too large to be of use.

    Example:
        >>> top = mean(lambda spectrum: spectrum[-1], n=4, t=np.inf, x=1)
        >>> print(top.value.round(3), top.error < 1e-3)
        0.694 True
    """
    if not callable(f):
        refuse("f", "a function of one ascending spectrum", f)
    n, beta = integer("n", n, 2, MAX_SOLVED_N), choice("beta", beta, (1, 2))
    born = choice("average", average, ("born", "unbiased")) == "born"
    t, x = reals("t", t, 0, infinite=True), real("x", x, 0, MAX_X)
    if 0 < n * x < MIN_NX - 1e-12:
        refuse("x", f"0 or at least {MIN_NX}/n = {MIN_NX / n:.3g} (simulate smaller ones)", x)
    earliest = EARLIEST / (1 + x)
    rule = f"0 or at least {earliest:.3g} here (simulate earlier times)"
    refuse_where((t > 0) & (t < earliest), "t", rule, t)
    latest = min(LATEST_PERFECT * n, UNDERFLOW)
    rule = f"inf or at most {latest} at this n and x = 0 (simulate later times)"
    refuse_where((x == 0) & (t > latest) & (t < np.inf), "t", rule, t)

    process = Process(n, x, beta, born)
    start, defined_at_start = _start_value(f, process, needed=(t == 0).any())
    if not 0 < start.size <= MAX_ENTRIES:
        refuse("the result of f", f"of 1 to {MAX_ENTRIES} numbers", start.size)

    def at_points(z: Array) -> Array:
        """One row of f's entries for each point, which is a row of z = log λ."""
        return np.array([_evaluate(f, spectrum, start.shape).ravel() for spectrum in np.exp(z)])

    times = np.array([settled(process, time) for time in t.ravel().tolist()])
    ends = np.array([window_end(time) for time in times])  # times with one end share their fits
    value, error = np.tile(start.ravel(), (t.size, 1)), np.zeros((t.size, start.size))
    with one_blas_thread(), progress(t.size, "time") as advance:
        for end in np.unique(ends[ends > 0]):
            chosen = ends == end
            if x == 0 and end == np.inf:  # without dephasing, the state ends pure
                value[chosen] = _evaluate(f, np.eye(n)[-1], start.shape).ravel()
            else:
                origin = start if defined_at_start and end < np.inf else None
                value[chosen], error[chosen] = _means_in_window(
                    at_points, origin, process, times[chosen], end
                )
            advance(int(chosen.sum()))
    return Mean(*(array.reshape(t.shape + start.shape)[()] for array in (value, error)))


def _start_value(f: Callable, process: Process, needed: bool) -> tuple[Array, bool]:
    """f at I/n and True, or f nearby and False if it fails there, as a ratio of gaps does."""
    mixed = np.full(process.n, 1 / process.n)
    try:
        with np.errstate(all="ignore"):
            return _evaluate(f, mixed), True
    except ValueError:
        if needed:
            raise
    nearby = softmax(np.linspace(0, 1, process.n) ** 2)
    return _evaluate(f, nearby), False


class _FittedLevel(NamedTuple):
    """One fit at the wanted times."""

    mean: Array
    weights: Array  # of the points, in that mean
    scatter: Array  # the weighted misfits at the points, added in quadrature
    misfit: Array  # the sum of their sizes


def _fit_level(
    level: Level, z: Array, changes: Array, process: Process, times: Array, end: float
) -> _FittedLevel:
    """One level's fit to `changes`, which is f at each point z less its value at the start."""
    size = np.maximum(np.abs(changes).max(axis=0), 1e-300)  # each entry is scaled to within ±1
    trial = trial_functions(
        process, Observable(1), z, level.degree, level.weight, level.factors, ROUGH_FLOOR
    )
    fit = Fit(trial, (changes / size).T, end, level.nodes, RIDGE)
    mean = (waves(times, fit.s) @ fit.amplitudes).imag
    scatter, misfit = fit.misfits(times)
    return _FittedLevel(size * mean, fit.weights(times), size * scatter, size * misfit)


def _means_in_window(
    f: Callable[[Array], Array], start: Array | None, process: Process, times: Array, end: float
) -> tuple[Array, Array]:
    """The means and their errors at times that share their fits. f takes many points at once."""
    z = cover(process, end, LEVELS[0].points, rough=True)  # the points, as rows of log λ
    values = f(z)
    sharp = mean_error.sharp_part(f, z, values)
    # Fitting the change from the start makes the error vanish with t.
    origin = values[0] if start is None else start.ravel()
    round_off = 1e-12 * np.abs(origin)  # of f itself

    # Fit at finer and finer levels, until the estimated error is small enough.
    means = []
    results, relative_errors = [], []  # of each level that has an error
    for level in LEVELS[:MOST_LEVELS]:
        z = cover(process, end, level.points, rough=True)  # which begin with the last level's
        if len(z) > len(values):
            values = np.vstack([values, f(z[len(values) :])])
        fit = _fit_level(level, z, values - origin, process, times, end)
        means.append(origin + fit.mean)
        if len(means) < FEWEST_LEVELS:
            continue

        error = mean_error.from_levels(means)
        error += mean_error.from_points(fit.scatter, process)
        error += mean_error.from_blur(z, fit.weights, sharp, fit.misfit)
        error += mean_error.from_unseen_eigenvalues(fit.misfit, times, process)
        error += mean_error.from_the_start(fit.misfit, times, end)
        results.append(np.array([means[-1], error]))
        # The tolerance is a small share of how much f varies over the points.
        spread = np.abs(values - np.median(values, axis=0)).mean(axis=0)
        tolerance = SMOOTH * spread + round_off + 1e-300
        relative_errors.append((error / tolerance).max())
        if relative_errors[-1] <= HANDOVER:
            break

    value, error = blended(results, relative_errors)
    span = np.ptp(np.vstack([values, origin]), axis=0)
    for i, t in enumerate(times):
        _refuse_if_useless(error[i] - round_off, _usual_range(values, fit.weights[i], span), t)
    return value, error + mean_error.from_rare_events(z, fit.weights, values, span, round_off)


def _usual_range(values: Array, weights: Array, span: Array) -> Array:
    """The range that holds 94% of the weight, for each entry of f."""
    # The full span would count outliers and points of later times, and make an error look small.
    low, high = np.quantile(
        values, [0.03, 0.97], axis=0, weights=np.abs(weights), method="inverted_cdf"
    )
    return np.where(high > low, high - low, span)


def _refuse_if_useless(error: Array, usual_range: Array, t: float) -> None:
    """Refuse a mean whose error is large beside the range over which f usually varies."""
    scale = usual_range.max()
    useless = ~(error <= USELESS * scale)  # which is also true of an error that is NaN
    if useless.any():
        entry = np.argmax(useless)
        name = f"entry {entry} of f" if len(error) > 1 else "f"
        raise ValueError(
            f"the mean of {name} at t = {t:g} cannot be trusted: its error may be "
            f"{error[entry]:.2g}, and f varies by about {scale:.2g}. Simulate this case."
        )


def _evaluate(f: Callable, spectrum: Array, shape: tuple[int, ...] | None = None) -> Array:
    def at() -> str:
        return f"at the spectrum {np.array2string(spectrum, precision=4, threshold=8)}"

    try:
        result: Any = np.asarray(f(spectrum.copy()))
    except Exception as error:
        raise ValueError(f"f raised {type(error).__name__} {at()}: {error}") from error
    if result.dtype.kind not in "biuf":
        refuse("the result of f", f"real numbers {at()}", result)
    if not np.isfinite(result).all():
        refuse("the result of f", f"finite {at()}", result)
    if shape not in (None, result.shape):
        refuse("the result of f", f"of the same shape {shape} {at()} as elsewhere", result.shape)
    return result.astype(float)
