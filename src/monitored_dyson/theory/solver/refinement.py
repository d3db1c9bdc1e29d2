"""The mean of an entropy or a trace, by finer and finer fits until it is known to be accurate."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from monitored_dyson.support.arguments import Array, Refusal
from monitored_dyson.support.progress import progress
from monitored_dyson.support.threads import one_blas_thread
from monitored_dyson.theory.solver.least_squares import Fit, waves
from monitored_dyson.theory.solver.points import Process, cover
from monitored_dyson.theory.solver.statistics import Observable
from monitored_dyson.theory.solver.trial import trial_functions

ORDERS = (0.5, 3)  # the Rényi indices for which the accuracy was probed
MIN_NX = 0.1
WINDOW = 5  # times are solved in windows, and this is a window's last time over its first
HANDOVER = 0.9  # of the tolerance. A level with a larger error is blended with the next one.

Curve = Callable[[Array], Array]


class Level(NamedTuple):
    degree: int  # of the polynomials among the statistics
    weight: int  # the largest sum of ranks in a product of statistics (see trial.py)
    factors: int  # the most statistics in one product
    points: int  # the number of spectra in the fit
    nodes: int  # on the contour that inverts the Laplace transform (see least_squares.py)


LEVELS = [
    Level(14, 7, 4, 1000, 12),
    Level(20, 10, 5, 2000, 13),
    Level(24, 12, 6, 3500, 14),
    Level(28, 14, 6, 6000, 15),
    Level(32, 16, 7, 10_000, 16),
    Level(36, 18, 7, 16_000, 17),
]


def accuracy(n: int, x: float) -> float:
    """The absolute error that is promised, unless a call asks for another."""
    return 1e-5 if n * x >= 1 - 1e-12 else 1e-4


def mean(process: Process, g: Observable, t: float, tolerance: float | None = None) -> float:
    """⟨g⟩ at the time t from I/n, which may be inf. It depends on no other call."""
    tolerance = tolerance or accuracy(process.n, process.x)
    t = settled(process, t)
    curve, error = _mean_in_window(process, g, window_end(t), tolerance)
    if not error <= tolerance:
        raise Refusal(
            f"the solver's error at n = {process.n}, x = {process.x:g}, t = {t:g} may be "
            f"{error:.1g}, where it promises {tolerance:g}. Simulate this case."
        )
    return float(curve(np.array([t]))[0])


def settled(process: Process, t: float) -> float:
    """The time at which to solve: t itself, or a stand-in for a very late t."""
    # After a long time nothing changes, and the contour would lie within round-off of zero.
    n, x = process.n, process.x
    # Purifying takes a time of order n, and weak dephasing takes one of order 1/x to settle.
    long_time = 1e6 * n / min(1, n * x) if x else 1e6 * n
    if not long_time < t < np.inf:
        return t
    return np.inf if x else long_time  # only dephasing gives a stationary state to solve for


def window_end(t: float) -> float:
    """The end of t's window. The times within a factor of WINDOW before it share their fits."""
    if t in (0, np.inf):
        return t
    # Times such as 0.2 and 1 end a window. The slack keeps round-off from moving them to the next.
    return float(WINDOW) ** math.ceil(math.log(t, WINDOW) - 1e-9)


def blended(results: Sequence[Array], relative_errors: Sequence[float]) -> Array:
    """The result of the first level that is good enough, without a jump where that level changes.

    Each error is in units of the tolerance. As it rises from HANDOVER to 1, that level's share
    falls from 1 to 0. With a sharp switch, round-off could choose between two results.
    """
    result = results[-1]
    for level in reversed(range(len(results) - 1)):
        share = np.clip((1 - relative_errors[level]) / (1 - HANDOVER), 0, 1)
        if share > 0:
            result = share * results[level] + (1 - share) * result
    return result


@lru_cache(4096)
def _mean_in_window(
    process: Process, g: Observable, end: float, tolerance: float
) -> tuple[Curve, float]:
    """The mean over a window and its error, from the first level that is good enough.

    If no level is, the error that it returns is above the tolerance.
    """
    times = end * np.geomspace(1 / WINDOW, 1, 7)  # at which two levels are compared
    curves: list[Curve] = []
    relative_errors: list[float] = []  # each curve's error over the tolerance
    with one_blas_thread(), progress(len(LEVELS) - 1, "level") as advance:
        coarsest = fit(process, g, end, LEVELS[0])
        previous_values = coarsest(times)
        changes: list[float] = []
        for level in LEVELS[1:]:
            curve = fit(process, g, end, level)
            values = curve(times)
            changes.append(np.abs(values - previous_values).max())
            curves.append(curve)
            relative_errors.append(_error_of_last_level(changes) / tolerance)
            if relative_errors[-1] <= HANDOVER:
                break
            previous_values = values
            advance(1)

    def mean_at(t: Array) -> Array:
        return blended([curve(t) for curve in curves], relative_errors)

    return mean_at, min(relative_errors) * tolerance


def _error_of_last_level(changes: list[float]) -> float:
    """The error of the latest level, from the changes between each level and the next.

    A level is some three to thirty times better than the one before, so a change is about the
    earlier level's error. The factors here are empirical margins.
    """
    # Two levels can agree by chance. So the change before counts too, and a lone one must be tiny.
    if len(changes) == 1:
        return 20 * changes[0]
    return max(2 * changes[-1], changes[-2] / 5)


def fit(process: Process, g: Observable, end: float, level: Level) -> Curve:
    """The mean as a function of time, in the window that ends at `end`."""
    z = cover(process, end, level.points)  # the points, as rows of log λ
    trial = trial_functions(process, g, z, level.degree, level.weight, level.factors)
    # Fitting the change from the start makes the error vanish with t.
    start = 0 if end == np.inf else g(np.full((1, process.n), -np.log(process.n))).value
    solved = Fit(trial, g(z).value[None] - start, end, level.nodes)
    s, amplitudes = solved.s, solved.amplitudes[:, 0]  # the rest is too large to cache
    return lambda times: start + (waves(times, s) @ amplitudes).imag
