"""Simulations of the relaxation at large n, and of the stationary state at small n."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from scipy.ndimage import maximum_filter1d

from monitored_dyson.dynamics.model import DEFAULT_BIAS, fastest_rate
from monitored_dyson.ensemble import Ensemble
from monitored_dyson.ensemble.checks import DYNAMICS, Check, as_evidence, compare, from_solver
from monitored_dyson.ensemble.estimates import Estimate, extrapolate
from monitored_dyson.experiments.large_n.prediction import GRID, smoothed_density
from monitored_dyson.experiments.large_n.settings import Settings
from monitored_dyson.experiments.observables import columns_of, estimate_of
from monitored_dyson.experiments.stationarity import (
    STEP,
    STEP_ERROR,
    enough_burn_in,
    plan_stationary,
)
from monitored_dyson.shards import Ensembles, Plan, Plans, plan_simulation
from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.large_n import large_n_entropy

POINTS = slice(None, None, 5)  # every fifth point of GRID is simulated
FILLED = 0.05  # a lower density comes from too few eigenvalues for its mean to be Gaussian
SMALLEST = 16  # size to extrapolate from. At n = 8, the upper edge is far wider than in the limit.


def plan(s: Settings) -> Plans:
    relaxing = partial(plan_simulation, s.ntraj, times=s.times, x=s.x, dt=STEP / fastest_rate(s.x))

    def stationary(n: int, ntraj: int) -> Plan:
        return plan_stationary(n, s.x, ntraj, enough_burn_in(s.burn_in, n, s.x), s.snapshots)

    plans: dict = {n: stationary(n, s.ntraj) for n in s.small_n}  # a stationary run's key is its n
    plans[s.n] = stationary(s.n, max(2, s.ntraj // 4))
    plans["large"] = relaxing(n=s.n)
    plans["second"] = replace(relaxing(n=_second_size(s)), checks_only=True)
    return plans


def _second_size(s: Settings) -> int:
    """The size that the checks use beside n, to extrapolate to the limit."""
    return s.n // 2 if s.n // 2 >= SMALLEST else 2 * s.n


def tabulate(s: Settings, ensembles: Ensembles, prediction: pd.DataFrame) -> pd.DataFrame:
    densities = prediction[prediction["log_u"].isin(GRID[POINTS])]
    relaxing = densities[densities["t"] < np.inf].assign(n=s.n)
    frames = [relaxing.assign(**columns_of(ensembles["large"].mean(_density_of_run)))]
    for n in s.small_n:
        density = ensembles[n].mean(lambda run: _density_of_run(run).mean(axis=1))
        frames.append(densities[densities["n"] == n].assign(**columns_of(density)))
    for n in [*s.small_n, s.n]:
        row = prediction[(prediction["series"] == "variance") & (prediction["n"] == n)]
        variance = ensembles[n].mean(partial(_squared_deviation, centre=row["centre"].item()))
        frames.append(row.assign(**columns_of(variance)))
    columns = ["series", "n", "t", "log_u", "simulated", "stderr", "exact", "error"]
    return pd.concat(frames).astype({"n": int})[columns]


def check(s: Settings, ensembles: Ensembles, table: pd.DataFrame) -> Iterator[Check]:
    yield from as_evidence(DYNAMICS, check_points(s, ensembles, table))
    yield from as_evidence(DYNAMICS, [_check_entropy(s, ensembles)])


def check_points(s: Settings, ensembles: Ensembles, table: pd.DataFrame) -> Iterator[Check]:
    second = ensembles["second"].mean(_density_of_run)
    for i, (t, rows) in enumerate(table[table["t"] < np.inf].groupby("t")):
        density, truncation = _large_n_limit(s, second[i], estimate_of(rows, s.ntraj))
        # `truncation` vanishes where the two sizes' curves cross, and the true error does not.
        # So each point takes the largest bound among itself and its two neighbours.
        truncation = maximum_filter1d(truncation, size=3)
        name = f"{_sizes_label(s)}: density at t = {t:.15g}"
        yield _check_density(name, density, rows, truncation)
    for (series, n), rows in table[table["t"] == np.inf].groupby(["series", "n"]):
        name, simulated = f"n = {n}: stationary {series}", estimate_of(rows, plan(s)[n].ntraj)
        if series == "variance":
            # The time step's relative error enters a square twice.
            allowance = rows["error"] + 2 * STEP_ERROR * rows["exact"]
            yield from_solver(compare(f"{name} of the purity", simulated, rows["exact"], allowance))
        else:
            yield from_solver(_check_density(name, simulated, rows, rows["error"].to_numpy()))


def _large_n_limit(s: Settings, second: Estimate, large: Estimate) -> tuple[Estimate, Array]:
    """Extrapolate the means at the second size and at s.n in 1/n², with a truncation error."""
    estimates = {_second_size(s): second, s.n: large}
    sizes = sorted(estimates)
    return extrapolate([n**-2 for n in sizes], [estimates[n] for n in sizes])


def _sizes_label(s: Settings) -> str:
    smaller, larger = sorted([_second_size(s), s.n])
    return f"n = {smaller}, {larger} → ∞"


def _check_entropy(s: Settings, ensembles: Ensembles) -> Check:
    def minus_log_n(run: Ensemble) -> Array:
        return run.entropy() - np.log(run.parameters["n"])

    second, large = ensembles["second"].mean(minus_log_n), ensembles["large"].mean(minus_log_n)
    entropy, truncation = _large_n_limit(s, second, large)
    name = f"{_sizes_label(s)}: ⟨S₁⟩ - log n"
    points = [f"t = {t:.15g}" for t in s.times]
    return compare(name, entropy, large_n_entropy(s.times, s.x), truncation + DEFAULT_BIAS, points)


def _check_density(name: str, density: Estimate, rows: pd.DataFrame, error: Array) -> Check:
    """Compare a density with the theory, allowing for a shift of log λ by STEP_ERROR."""
    exact, log_u = rows["exact"].to_numpy(), rows["log_u"].to_numpy()  # u = nλ
    allowance, filled = error + STEP_ERROR * np.abs(np.gradient(exact, log_u)), exact > FILLED
    points = [f"log nλ = {value:.2g}" for value in log_u[filled]]
    return compare(name, density[filled], exact[filled], allowance[filled], points)


def _density_of_run(run: Ensemble) -> Array:
    return smoothed_density(run.log_eigenvalues + np.log(run.parameters["n"]), GRID[POINTS])


def _squared_deviation(run: Ensemble, centre: float) -> Array:
    return ((run.parameters["n"] ** 2 * run.purity() - centre) ** 2).mean(axis=1)
