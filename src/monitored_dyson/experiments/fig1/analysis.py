"""Figure 1: the stationary spectrum, reached by running the dynamics from I/n."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from monitored_dyson.arguments import Array
from monitored_dyson.checks import Check, compare, skip
from monitored_dyson.dynamics.model import DEFAULT_BIAS
from monitored_dyson.ensemble import Ensemble
from monitored_dyson.estimates import extrapolate
from monitored_dyson.experiments.fig1.settings import Settings
from monitored_dyson.experiments.observables import bin_edges, histogram
from monitored_dyson.experiments.stationarity import STEP_ERROR, check_sum_rules, plan_stationary
from monitored_dyson.shards import Ensembles, Plans
from monitored_dyson.theory.stationary import stationary_entropy, stationary_law

QUARTILES = [0.25, 0.5, 0.75]


def plan(s: Settings) -> Plans:
    # Eq. (35) is a limit, so the checks also need smaller sizes, to see the trend in n.
    return {
        (value, size): replace(
            plan_stationary(size, value, s.ntraj, s.burn_in, s.snapshots, s.method, s.dt),
            checks_only=size < s.n,
        )
        for value in s.x
        for size in _sizes(s.n)
    }


def tabulate(s: Settings, ensembles: Ensembles, prediction: pd.DataFrame) -> pd.DataFrame:
    table = prediction[prediction["series"] == "bins"].drop(columns="series")
    for x, bins in table.groupby("x"):
        density = ensembles[x, s.n].mean(partial(_density, edges=bin_edges(bins)))
        table.loc[bins.index, ["simulated", "stderr"]] = np.c_[density.value, density.stderr]
    return table.rename(columns={"density": "limit"})


def check(s: Settings, ensembles: Ensembles, table: pd.DataFrame) -> Iterator[Check]:
    for value in s.x:
        for size in _sizes(s.n):
            yield from check_sum_rules(f"x = {value:.15g}, n = {size}", ensembles[value, size])
        yield from _check_limit(ensembles, value, _sizes(s.n))


def _check_limit(ensembles: Ensembles, x: float, sizes: list[int]) -> Iterator[Check]:
    label = f"x = {x:.15g}, n = {', '.join(map(str, sizes))} → ∞"
    if len(sizes) < 3 or sizes[0] * x < 2:
        yield skip(label, "the expansion in 1/n needs n ≥ 8 and nx ≥ 8")
        return
    h = [1 / size for size in sizes]

    deficit = [
        ensembles[x, size].mean(lambda run: run.entropy().mean(1) - np.log(run.parameters["n"]))
        for size in sizes
    ]
    limit, truncation = extrapolate(h, deficit)
    expected = float(stationary_entropy(x))
    # The step's error is relative at large x, and under 1e-3 everywhere.
    allowance = truncation + min(STEP_ERROR * abs(expected), DEFAULT_BIAS)
    yield compare(f"{label}: ⟨S₁⟩ - log n, Eq. (39)", limit, expected, allowance)

    edges = np.append(0, stationary_law(x).ppf(QUARTILES))
    below = [
        ensembles[x, size].mean(lambda run: np.cumsum(_density(run, edges) * np.diff(edges), 1))
        for size in sizes
    ]
    limit, truncation = extrapolate(h, below)
    for i, share in enumerate(QUARTILES):
        name = f"{label}: mass below the {share:.0%} point of Eq. (35)"
        yield compare(name, limit[i], share, truncation[i] + STEP_ERROR / 4)


def _sizes(n: int) -> list[int]:
    return [size for size in (n // 4, n // 2, n) if size >= 2]


def _density(run: Ensemble, edges: Array) -> Array:
    """The histogram of λ̃ = 2nλ/x, Eq. (28), over all snapshots of each trajectory."""
    return histogram(2 * run.parameters["n"] / run.parameters["x"] * run.eigenvalues, edges)
