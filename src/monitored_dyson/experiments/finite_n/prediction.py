"""Dephasing at finite n: the solver's ⟨S₁⟩, and the paper's limit. n = inf marks a limit."""

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline

from monitored_dyson.experiments.finite_n.settings import Theory
from monitored_dyson.experiments.grids import with_early_times
from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.asymptotes import stationary_entropy_limit
from monitored_dyson.theory.crossover import crossover_entropy
from monitored_dyson.theory.entropy_and_purity import entropy, where_solved
from monitored_dyson.theory.finite_size import entropy_coefficient
from monitored_dyson.theory.stationary import stationary_entropy

RELAXATION = np.arange(1, 15) ** 2 / 49  # the simulated times, in units of 1/x
SIZES = np.array([2, 4, 8, 16, 32, 64])  # for the convergence in n


def predict(s: Theory) -> pd.DataFrame:
    doublings = round(np.log2(s.nx[-1] / s.nx[0]))
    steps = max(doublings, 3) if len(s.nx) > 1 else 0  # a cubic spline needs four values
    # Values of nx about a factor 2 apart. Rounding makes them the same on every processor.
    nx_grid = np.geomspace(s.nx[0], s.nx[-1], 1 + steps).round(12)
    frames = [_entropy_rows("stationary", n, nx / n, np.inf) for n in s.n for nx in s.nx]
    frames += [_convergence_row(n, x) for x in s.convergence_x for n in SIZES.tolist()]
    for n in s.n:
        values = np.array([where_solved(entropy, n, np.inf, x=nx / n) for nx in nx_grid])
        frames.append(_curve_rows("curve", n, nx_grid, values))
        frames.append(_entropy_rows("relaxation", n, s.relaxation_x, RELAXATION / s.relaxation_x))
        times = np.linspace(0, RELAXATION[-1], 81) / s.relaxation_x
        times = with_early_times(times, first=0.05)
        frames.append(_entropy_rows("relaxation curve", n, s.relaxation_x, times))
    nx = nx_grid[nx_grid >= 0.5]
    frames.append(_curve_rows("curve", np.inf, nx, crossover_entropy(nx)))
    # With log n added, the small-x branch of Eq. (40) is a function of nx alone.
    frames.append(_curve_rows("eq40", np.inf, nx_grid, stationary_entropy_limit(nx_grid, "small")))
    return pd.concat(frames, ignore_index=True)


def _entropy_rows(series: str, n: int, x: float, t: Array | float) -> pd.DataFrame:
    exact = np.atleast_1d(where_solved(entropy, n, t, x=x))
    rows = pd.DataFrame({"series": series, "n": n, "x": x, "nx": n * x, "t": t, "exact": exact})
    shifted, limit = exact - np.log(n), stationary_entropy(x)  # ⟨S₁⟩ - log n, and Eq. (39)
    return rows.assign(exact_minus_log_n=shifted, eq39=limit, exact_excess=shifted - limit)


def _convergence_row(n: int, x: float) -> pd.DataFrame:
    row = _entropy_rows("convergence", n, x, np.inf)
    return row.assign(leading_excess=entropy_coefficient(x) / n**2)


def _curve_rows(series: str, n: float, nx: Array, values: Array) -> pd.DataFrame:
    """A smooth line through values about an octave apart, for plotting only."""
    nx, values = nx[np.isfinite(values)], values[np.isfinite(values)]
    if len(nx) > 1:
        fine = np.geomspace(nx[0], nx[-1], 60)
        nx, values = fine, CubicSpline(np.log(nx), values)(np.log(fine))
    return pd.DataFrame({"series": series, "n": n, "nx": nx, "exact": values})
