"""The mean of any function of the spectrum, with an estimate of its error.

A fit needs an observable only as its right-hand side, so the trial functions of S₁ serve for all.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from monitored_dyson.support.arguments import (
    MAX_SOLVED_N,
    Array,
    choice,
    integer,
    real,
    reals,
    refuse,
)
from monitored_dyson.support.progress import progress
from monitored_dyson.support.threads import one_blas_thread
from monitored_dyson.theory.solver.fit import HANDOVER, LEVELS, MIN_NX, blended, settled, window_end
from monitored_dyson.theory.solver.least_squares import Fit, waves
from monitored_dyson.theory.solver.points import Process, cover
from monitored_dyson.theory.solver.statistics import Observable
from monitored_dyson.theory.solver.trial import trial_functions

MAX_X = 1e4
MAX_ENTRIES = 500
EARLIEST = 1e-3  # times 1/(1 + x)
LATEST_PERFECT = 2  # of γt. Later, a mean at x = 0 comes from rarer states than the points cover.
UNDERFLOW = 100  # of t. Later, the points cannot hold the smallest eigenvalues at x = 0.
RIDGE = 1e-8  # the entropy's far smaller one would let the fit of a rough f swing wildly
ROUGH_FLOOR = (
    1e-3  # with the far smaller FLOOR of trial.py, a rough f would be fitted with round-off
)
SMOOTH = 1e-4  # an error below this share of f's spread needs no finer fit
USELESS = 0.25  # one above this share of f's usual range is refused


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
        n: The dimension, from 2 to 128.
        t: One or more values of Γt: 0, inf, or at least 0.001/(1 + x). At x = 0, a finite t is at
            most 2n and at most 100.
        x: The dephasing rate over Γ: 0, or from 0.1/n to 10,000.
        average: "born" or "unbiased".
        beta: 2 for GUE observables, or 1 for real ones.

    Returns:
        `.value` and `.error`, each with the shape of t followed by that of f's result. The error
        is an estimate of the largest likely error, not a standard deviation. It is about 1e-6 for
        a smooth f, 1e-4 for a single eigenvalue and 0.03 for an indicator. At x = 0 the last two
        are several times larger, and `simulate` is exact and fast. The fit sees f at a few
        thousand spectra, so the error cannot cover a feature that falls between them.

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
    for early in t[(t > 0) & (t < EARLIEST / (1 + x))]:
        refuse("t", f"0 or at least {EARLIEST / (1 + x):.3g} here (simulate earlier times)", early)
    latest = min(LATEST_PERFECT * n, UNDERFLOW)
    for late in t[(x == 0) & (t > latest) & (t < np.inf)]:
        refuse("t", f"inf or at most {latest} at this n and x = 0 (simulate later times)", late)

    process = Process(n, x, beta, born)
    # A stationary mean does not need I/n, where a function of the gaps may be singular.
    stationary = x > 0 and (t == np.inf).all()
    start = _evaluate(
        f, np.exp(cover(process, np.inf, 500)[0]) if stationary else np.full(n, 1 / n)
    )
    if not 0 < start.size <= MAX_ENTRIES:
        refuse("the result of f", f"of 1 to {MAX_ENTRIES} numbers", start.size)
    times = np.array([settled(process, time) for time in t.ravel().tolist()])
    ends = np.array([window_end(time) for time in times])
    value, error = np.tile(start.ravel(), (t.size, 1)), np.zeros((t.size, start.size))
    with one_blas_thread(), progress(t.size, "time") as advance:
        for end in np.unique(ends[ends > 0]):
            chosen = ends == end
            if x == 0 and end == np.inf:
                value[chosen] = _evaluate(f, np.eye(n)[-1], start.shape).ravel()
            else:
                value[chosen], error[chosen] = _window(f, start, process, times[chosen], end)
            advance(int(chosen.sum()))
    return Mean(*(array.reshape(t.shape + start.shape)[()] for array in (value, error)))


def _window(
    f: Callable, start: Array, process: Process, times: Array, end: float
) -> tuple[Array, Array]:
    """The means and their errors at times that share their fits."""
    values, means = np.empty((0, start.size)), []
    results, demands = [], []  # of the levels that have an error
    for level in LEVELS[:4]:
        z = cover(
            process, end, level.points, early=True
        )  # each level's points begin with the last's
        new = [_evaluate(f, spectrum, start.shape).ravel() for spectrum in np.exp(z[len(values) :])]
        values = np.r_[values, new]
        # Fitting the change from the start makes the error vanish with t.
        origin = values[0] if end == np.inf else start.ravel()
        size = np.maximum(np.abs(values - origin).max(axis=0), 1e-300)
        trial = trial_functions(
            process, Observable(1), z, level.degree, level.weight, level.factors, ROUGH_FLOOR
        )
        fit = Fit(trial, ((values - origin) / size).T, end, level.nodes, RIDGE)
        means.append(origin + size * (waves(times, fit.s) @ fit.amplitudes).imag)
        if len(means) < 3:
            continue
        error = _error(means, size * fit.scatter(times), process)
        spread = np.abs(values - np.median(values, axis=0)).mean(axis=0)
        noise = 1e-12 * np.abs(origin)
        results.append(np.array([means[-1], error]))
        demands.append((error / (SMOOTH * spread + noise + 1e-300)).max())
        if demands[-1] <= HANDOVER:
            break
    value, error = blended(results, demands)
    # A few extreme points must not excuse the error of a steep f.
    span = np.ptp(np.r_[values, origin[None]], axis=0)
    usual = np.ptp(np.quantile(values, [0.05, 0.95], axis=0), axis=0)
    scale = np.where(usual > 0, usual, span).max()
    for time, entry in np.argwhere(~(error <= USELESS * scale + noise)):
        name = f"entry {entry} of f" if start.size > 1 else "f"
        raise ValueError(
            f"the mean of {name} at t = {times[time]:g} cannot be trusted: its error may be "
            f"{error[time, entry]:.2g}, and f varies by about {scale:.2g}. Simulate this case."
        )
    # Where few points show a change in f, a rare event may have been missed. It is taken to be
    # as high as any entry's, or else 1.
    rare = (values != np.median(values, axis=0)).sum(axis=0) < 30
    rare &= (span == 0) | (span > noise)
    return value, error + rare * 5 / len(values) * (span.max() or 1)


def _error(means: list[Array], scatter: Array, process: Process) -> Array:
    """The scatter from the choice of points, and the change from coarser fits.

    The factors were calibrated. docs/methods.md says how often the result is exceeded. Without
    dephasing the points follow the smallest eigenvalues less well, which the scatter cannot see.
    """
    change, before = np.abs(means[-1] - means[-2]), np.abs(means[-2] - means[-3])
    from_points = (5 if process.x else 15) * scatter
    return from_points + np.maximum(2 * change, before / 2) + 1e-13 * np.abs(means[-1])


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
        refuse("the result of f", f"of the same shape {shape} {at()} as at I/n", result.shape)
    return result.astype(float)
