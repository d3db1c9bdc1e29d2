"""Figure 1: the stationary spectrum, reached by running the dynamics from I/n."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from monitored_dyson.dynamics.model import DEFAULT_BIAS
from monitored_dyson.ensemble import Ensemble
from monitored_dyson.ensemble.checks import Check, compare, from_solver, skip, within
from monitored_dyson.ensemble.estimates import Estimate, extrapolate
from monitored_dyson.experiments.fig1.settings import Settings
from monitored_dyson.experiments.observables import bin_edges, mean_histogram, summed
from monitored_dyson.experiments.stationarity import (
    STEP_ERROR,
    check_sum_rules,
    enough_burn_in,
    plan_stationary,
)
from monitored_dyson.shards import Ensembles, Plans, Shards
from monitored_dyson.support.arguments import MAX_SOLVED_N, Array
from monitored_dyson.theory.solver.fit import MIN_NX, accuracy, mean
from monitored_dyson.theory.solver.points import Process
from monitored_dyson.theory.solver.statistics import Observable
from monitored_dyson.theory.stationary import stationary_entropy, stationary_law

# S_k = log(tr ρ^k)/(1 - k) weights the spectrum from its lower edge to its top as k rises.
ORDERS = (-1, -0.5, 0.5, 1, 3)


def plan(s: Settings) -> Plans:
    plans = {}
    for x in s.x:
        burn_in = enough_burn_in(s.burn_in, s.n, x)
        plans[x] = plan_stationary(s.n, x, s.ntraj, burn_in, s.snapshots, s.method, s.dt)
    return plans


def tabulate(s: Settings, ensembles: Ensembles, prediction: pd.DataFrame) -> pd.DataFrame:
    table = prediction[prediction["series"] == "bins"].drop(columns="series")
    for x, bins in table.groupby("x"):
        density, share = mean_histogram(ensembles[x], _rescaled, bin_edges(bins))
        table.loc[bins.index, "simulated"] = density.value
        table.loc[bins.index, "stderr"] = density.stderr
        table.loc[bins.index, "summed_stderr"] = share.stderr
    return table.rename(columns={"density": "limit"})


def check(s: Settings, ensembles: Ensembles, table: pd.DataFrame) -> Iterator[Check]:
    """The simulation is held against the truth at its own n, and that truth against the limit."""
    yield from check_drawn(s, ensembles, table)
    for x in s.x:
        label = f"x = {x:.15g}, n = {s.n}"
        yield from check_sum_rules(label, ensembles[x])
        yield from map(from_solver, _check_means(label, ensembles[x], s.n, x))
        yield from map(from_solver, _check_limit(x))


def check_drawn(s: Settings, ensembles: Ensembles, table: pd.DataFrame) -> Iterator[Check]:
    """The running sum of each histogram, since single bins show the ripples of a finite n."""
    # The sum nears its limit as 1/n. The factor is largest as x → 0, where it tends to 1 because
    # one eigenvalue leaves the others. The step moves the sum by under half its relative error.
    allowance = 1 / s.n + STEP_ERROR / 2
    for x, bins in table.groupby("x"):
        share = Estimate(summed(bins, "simulated"), bins["summed_stderr"].to_numpy(), s.ntraj)
        points = [f"up to {edge:.3g}" for edge in bins["right"]]
        name = f"x = {x:.15g}, n = {s.n}: summed histogram, Eq. (35)"
        yield compare(name, share, summed(bins, "limit"), allowance, points)


def _check_means(label: str, ensemble: Shards, n: int, x: float) -> Iterator[Check]:
    solved = min(n, MAX_SOLVED_N)
    if solved * x < (MIN_NX if n == solved else 6) or x > 1000:
        yield skip(f"{label}: ⟨S_k⟩", "the solver does not resolve this n and x")
        return
    for k in ORDERS if n * x >= 2 else ORDERS[2:]:
        exact, error = _solved_deficit(solved, x, k), accuracy(solved, x)
        if n > solved:  # the truth lies between the solver's largest size and the limit
            limit = _limiting_deficit(x, k)
            exact, error = limit, error + abs(exact - limit)
        # The step's error is relative at large x. That of S₁ is under 1e-3 everywhere.
        error += min(STEP_ERROR * abs(exact), DEFAULT_BIAS if k == 1 else STEP_ERROR)
        simulated = ensemble.mean(partial(_deficit, k=k))
        yield compare(f"{label}: ⟨S_{k:g}⟩ - log n", simulated, exact, error)
    if n == solved:
        exact = mean(Process(n, x), Observable(2, entropy=False), np.inf)
        simulated = ensemble.mean(lambda run: run.purity().mean(axis=1))
        error = STEP_ERROR * (exact - 1 / n) + accuracy(n, x)
        yield compare(f"{label}: ⟨tr ρ²⟩", simulated, exact, error)


def _check_limit(x: float) -> Iterator[Check]:
    first = max(8, int(np.ceil(6.3 / x)))
    sizes = [first, 2 * first, 4 * first]
    label = f"x = {x:.15g}, solved at n = {', '.join(map(str, sizes))} → ∞"
    if sizes[-1] > MAX_SOLVED_N or x > 1000:
        yield skip(
            f"x = {x:.15g}: Eqs. (35) and (39)", "the solver resolves them for 0.2 ≤ x ≤ 1000"
        )
        return
    for k in ORDERS[:-1]:
        solved = [Estimate(np.array(_solved_deficit(n, x, k)), np.zeros(()), 0) for n in sizes]
        limit, truncation = extrapolate([n**-2 for n in sizes], solved)
        name = f"{label}: ⟨S_{k:g}⟩ - log n, Eq. ({39 if k == 1 else 35})"
        # The extrapolation's weights have sizes that sum to under 2.
        tolerance = float(truncation) + 2 * accuracy(first, x)
        yield within(name, float(limit.value), _limiting_deficit(x, k), tolerance)


def _limiting_deficit(x: float, k: float) -> float:
    if k == 1:
        return float(stationary_entropy(x))
    return np.log(stationary_law(x).expect(lambda scaled: (x / 2 * scaled) ** k)) / (1 - k)


def _solved_deficit(n: int, x: float, k: float) -> float:
    return mean(Process(n, x), Observable(k), np.inf) - np.log(n)


def _deficit(run: Ensemble, k: float) -> Array:
    """S_k - log n, over all snapshots of each trajectory."""
    entropy = run.entropy(k) if k > 0 else np.log((run.eigenvalues**k).sum(axis=-1)) / (1 - k)
    return entropy.mean(axis=1) - np.log(run.parameters["n"])


def _rescaled(run: Ensemble) -> Array:
    """λ̃ = 2nλ/x, Eq. (28), in all snapshots of each trajectory."""
    return 2 * run.parameters["n"] / run.parameters["x"] * run.eigenvalues
