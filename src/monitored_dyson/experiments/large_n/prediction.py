"""The limit of large n at each time, and the solver's stationary state. n = inf marks a limit."""

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline

from monitored_dyson.experiments.large_n.settings import Theory
from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.finite_size import purity_variance, wishart_purity_variances
from monitored_dyson.theory.large_n import large_n_law
from monitored_dyson.theory.solver.any_mean import mean

WIDTH = 0.15  # of the Gaussian that smooths a density of log nλ
GRID = np.linspace(-3.2, 2.4, 141)  # of log nλ
SIZES = (2, 3, 4, 6, 8, 12, 16, 24, 32, 48)  # of the variance's curve


def smoothed_density(log_u: Array, grid: Array = GRID) -> Array:
    """The smoothed density, on the grid, of the values log u = log nλ along the last axis."""
    gaussians = np.exp(-(((log_u[..., None] - grid) / WIDTH) ** 2) / 2)
    return gaussians.mean(axis=-2) / (WIDTH * np.sqrt(2 * np.pi))


def predict(s: Theory) -> pd.DataFrame:
    frames = []
    # The density as n → ∞. Evenly spaced quantiles of nλ stand in for a large spectrum.
    for t in [*s.times, np.inf]:
        quantiles = large_n_law(t, s.x).ppf((np.arange(20_000) + 0.5) / 20_000)
        density = smoothed_density(np.log(quantiles))
        frames.append({"series": "density", "n": np.inf, "t": t, "log_u": GRID, "exact": density})
    # The stationary density at each small n, from the solver.
    for n in s.small_n:
        value, error = mean(lambda lam: smoothed_density(np.log(len(lam) * lam)), n, np.inf, s.x)
        rows = {"log_u": GRID, "exact": value, "error": error}
        frames.append({"series": "density", "n": n, "t": np.inf} | rows)
    # The stationary variance of n² tr ρ² at each n, and a curve through those values.
    frames += [solved_purity_variance(n, s.x) for n in sorted({*SIZES, *s.small_n, s.n})]
    solved = pd.concat(map(pd.DataFrame, frames)).query("series == 'variance'")
    fine = np.geomspace(2, solved["n"].max(), 80)  # a smooth line, for plotting only
    line = CubicSpline(np.log(solved["n"]), solved["exact"])(np.log(fine))
    frames.append({"series": "variance curve", "n": fine, "t": np.inf, "exact": line})
    # That variance as n → ∞: the true one, and those of Eq. (33) at a fixed trace and normalised.
    names = ["variance", "fixed trace", "normalised"]
    limits = [purity_variance(s.x), *wishart_purity_variances(s.x)]
    frames.append({"series": names, "n": np.inf, "t": np.inf, "exact": limits})
    return pd.concat(map(pd.DataFrame, frames), ignore_index=True)


def solved_purity_variance(n: int, x: float) -> dict:
    """The solver's stationary variance of n² tr ρ², with its mean in `centre`."""

    def deviation_and_square(spectrum: Array) -> Array:  # from n(1 + 2/x), the mean at large n
        return (n**2 * spectrum @ spectrum - n * (1 + 2 / x)) ** np.array([1, 2])

    (shift, square), errors = mean(deviation_and_square, n, np.inf, x)
    rows = {"exact": [square - shift**2], "error": errors @ [2 * abs(shift), 1]}
    return {"series": "variance", "n": n, "t": np.inf, "centre": n * (1 + 2 / x) + shift} | rows
