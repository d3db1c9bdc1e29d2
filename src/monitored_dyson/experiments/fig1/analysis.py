"""Figure 1: the stationary spectrum, reached by running the dynamics from I/n."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from monitored_dyson.arguments import MAX_SOLVED_N, Array
from monitored_dyson.checks import Check, compare, skip, within
from monitored_dyson.dynamics.model import DEFAULT_BIAS
from monitored_dyson.ensemble import Ensemble
from monitored_dyson.estimates import Estimate, extrapolate
from monitored_dyson.experiments.fig1.settings import Settings
from monitored_dyson.experiments.grids import crowded_at_ends
from monitored_dyson.experiments.observables import bin_edges, histogram
from monitored_dyson.experiments.stationarity import STEP_ERROR, check_sum_rules, plan_stationary
from monitored_dyson.shards import Ensembles, Plans, Shards
from monitored_dyson.theory.solver.fit import accuracy, mean
from monitored_dyson.theory.solver.generator import Observable
from monitored_dyson.theory.solver.points import Process
from monitored_dyson.theory.stationary import stationary_entropy, stationary_law

# S_k = log(tr ρ^k)/(1 - k) weights the spectrum from its lower edge to its top as k rises.
ORDERS = (-1, -0.5, 0.5, 1, 3)


def plan(s: Settings) -> Plans:
    return {
        x: plan_stationary(s.n, x, s.ntraj, s.burn_in, s.snapshots, s.method, s.dt) for x in s.x
    }


def tabulate(s: Settings, ensembles: Ensembles, prediction: pd.DataFrame) -> pd.DataFrame:
    table = prediction[prediction["series"] == "bins"].drop(columns="series")
    for x, bins in table.groupby("x"):
        density = ensembles[x].mean(partial(_density, edges=bin_edges(bins)))
        table.loc[bins.index, ["simulated", "stderr"]] = np.c_[density.value, density.stderr]
    return table.rename(columns={"density": "limit"})


def check(s: Settings, ensembles: Ensembles, table: pd.DataFrame) -> Iterator[Check]:
    """The simulation is held against the truth at its own n, and that truth against the limit."""
    for x in s.x:
        label = f"x = {x:.15g}, n = {s.n}"
        yield from check_sum_rules(label, ensembles[x])
        if s.n <= MAX_SOLVED_N and s.n * x >= 2:
            yield from _check_means(label, ensembles[x], s.n, x)
        else:
            yield skip(f"{label}: ⟨S_k⟩", f"negative k needs n ≤ {MAX_SOLVED_N} and nx ≥ 2")
        yield from _check_limit(x)


def _check_means(label: str, ensemble: Shards, n: int, x: float) -> Iterator[Check]:
    for k in ORDERS:
        simulated, exact = ensemble.mean(partial(_deficit, k=k)), _solved_deficit(n, x, k)
        # The step's error is relative at large x. That of S₁ is under 1e-3 everywhere.
        step = min(STEP_ERROR * abs(exact), DEFAULT_BIAS if k == 1 else STEP_ERROR)
        yield compare(f"{label}: ⟨S_{k:g}⟩ - log n", simulated, exact, step + accuracy(n, x))
    exact = mean(Process(n, x), Observable(2, entropy=False), np.inf)
    simulated = ensemble.mean(lambda run: run.purity().mean(axis=1))
    yield compare(
        f"{label}: ⟨tr ρ²⟩", simulated, exact, STEP_ERROR * (exact - 1 / n) + accuracy(n, x)
    )


def _check_limit(x: float) -> Iterator[Check]:
    first = max(8, int(np.ceil(6.3 / x)))
    sizes = [first, 2 * first, 4 * first]
    label = f"x = {x:.15g}, solved at n = {', '.join(map(str, sizes))} → ∞"
    if sizes[-1] > MAX_SOLVED_N:
        yield skip(f"x = {x:.15g}: Eqs. (35) and (39)", "the expansion in 1/n² needs x ≥ 0.2")
        return
    low, high = stationary_law(x).support()
    points = crowded_at_ends(low, high, 4000)
    mass = stationary_law(x).pdf(points) * np.sqrt((points - low) * (high - points)) * np.pi / 4000
    for k in ORDERS[:-1]:
        solved = [Estimate(np.array(_solved_deficit(n, x, k)), np.zeros(()), 0) for n in sizes]
        limit, truncation = extrapolate([n**-2 for n in sizes], solved)
        power = mass @ (x / 2 * points) ** k
        expected = stationary_entropy(x) if k == 1 else np.log(power) / (1 - k)
        name = f"{label}: ⟨S_{k:g}⟩ - log n, Eq. ({39 if k == 1 else 35})"
        # The extrapolation's weights have sizes that sum to under 2.
        tolerance = float(truncation) + 2 * accuracy(first, x)
        yield within(name, float(limit.value), float(expected), tolerance)


def _solved_deficit(n: int, x: float, k: float) -> float:
    return mean(Process(n, x), Observable(k), np.inf) - np.log(n)


def _deficit(run: Ensemble, k: float) -> Array:
    """S_k - log n, over all snapshots of each trajectory."""
    entropy = run.entropy(k) if k > 0 else np.log((run.eigenvalues**k).sum(axis=-1)) / (1 - k)
    return entropy.mean(axis=1) - np.log(run.parameters["n"])


def _density(run: Ensemble, edges: Array) -> Array:
    """The histogram of λ̃ = 2nλ/x, Eq. (28), over all snapshots of each trajectory."""
    return histogram(2 * run.parameters["n"] / run.parameters["x"] * run.eigenvalues, edges)
