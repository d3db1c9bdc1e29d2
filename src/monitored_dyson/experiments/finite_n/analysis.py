"""Dephasing at finite n: simulated points that test the solver, and the solver's curves."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from monitored_dyson.dynamics.model import DEFAULT_BIAS
from monitored_dyson.ensemble import Ensemble
from monitored_dyson.ensemble.checks import DYNAMICS, Check, as_evidence, compare, from_solver, skip
from monitored_dyson.experiments.finite_n.prediction import RELAXATION
from monitored_dyson.experiments.finite_n.settings import Settings
from monitored_dyson.experiments.observables import check_curve, estimate_of, judged_columns
from monitored_dyson.experiments.stationarity import (
    check_entropy,
    check_sum_rules,
    enough_burn_in,
    mean_entropy,
    plan_stationary,
)
from monitored_dyson.shards import Ensembles, Plan, Plans, Shards, plan_simulation
from monitored_dyson.theory.entropy_and_purity import entropy
from monitored_dyson.theory.solver.refinement import accuracy

SNAPSHOTS = (10, 1000)  # the fewest and the most of one trajectory

# At large x, log n - S₁ goes as 1/x and hardly fluctuates, so a long run measures x itself.
SHARP_N, SHARP_X, SHARP_DT = 16, 20, 1 / 240
# Splitting off the dephasing lowers log n - S₁ by (x dt)²/6 relative, to leading order in 1/x.
SHARP_STEP_ERROR = (SHARP_X * SHARP_DT) ** 2 / 4  # which leaves a margin


def plan(s: Settings) -> Plans:
    def stationary(n: int, x: float) -> Plan:
        # Costs span five decades over the grid, so the cheap points run for longer.
        # A snapshot costs a run of 0.5 relaxation times, so the burn-in costs 2 * burn_in of them.
        cost = s.ntraj * plan_stationary(n, x, s.ntraj, burn_in=0.5, snapshots=1).seconds_each
        snapshots = int(np.clip(s.seconds / cost - 2 * s.burn_in, *SNAPSHOTS))
        return plan_stationary(n, x, s.ntraj, enough_burn_in(s.burn_in, n, x), snapshots)

    plans = {("stationary", n, nx / n): stationary(n, nx / n) for n in s.n for nx in s.nx}
    for n in s.n:
        arguments = {"n": n, "x": s.relaxation_x, "times": RELAXATION / s.relaxation_x}
        plans["relaxation", n, s.relaxation_x] = plan_simulation(s.relaxation_ntraj, **arguments)
    sharp = plan_stationary(SHARP_N, SHARP_X, s.sharp_ntraj, burn_in=10, snapshots=300, dt=SHARP_DT)
    return plans | {("sharp", SHARP_N, SHARP_X): replace(sharp, checks_only=True)}


def tabulate(s: Settings, ensembles: Ensembles, prediction: pd.DataFrame) -> pd.DataFrame:
    frames = []
    simulated = prediction[prediction["series"].isin(["stationary", "relaxation"])]
    for key, rows in simulated.astype({"n": int}).groupby(["series", "n", "x"], sort=False):
        mean = ensembles[key].mean(mean_entropy if key[0] == "stationary" else Ensemble.entropy)
        frames.append(rows.assign(**judged_columns(mean)))
    table = pd.concat(frames)
    table["minus_log_n"] = table["simulated"] - np.log(table["n"])
    table["excess"] = table["minus_log_n"] - table["eq39"]
    columns = "series n x nx t simulated stderr minus_log_n eq39 excess exact trusted"
    return table[columns.split()]


def check(s: Settings, ensembles: Ensembles, table: pd.DataFrame) -> Iterator[Check]:
    yield from as_evidence(DYNAMICS, check_points(s, ensembles, table))
    yield from as_evidence(DYNAMICS, _check_stationary(s, ensembles))


def _check_stationary(s: Settings, ensembles: Ensembles) -> Iterator[Check]:
    for series, n, x in ensembles:
        if series == "stationary":
            yield from check_sum_rules(f"n = {n}, x = {x:.7g}", ensembles[series, n, x])

    sharp = ensembles["sharp", SHARP_N, SHARP_X]
    deficit = sharp.mean(lambda run: np.log(SHARP_N) - mean_entropy(run))
    exact = np.log(SHARP_N) - entropy(SHARP_N, np.inf, x=SHARP_X)
    allowance = SHARP_STEP_ERROR * exact + accuracy(SHARP_N, SHARP_X)
    name = f"n = {SHARP_N}, x = {SHARP_X}: log n - ⟨S₁⟩"
    yield from_solver(compare(name, deficit, exact, allowance))


def check_points(s: Settings, ensembles: Ensembles, table: pd.DataFrame) -> Iterator[Check]:
    for (series, n, x), rows in table.groupby(["series", "n", "x"], sort=False):
        label, ntraj = f"n = {n}, x = {x:.7g}", s.relaxation_ntraj
        if series == "stationary":
            checks = [check_entropy(label, estimate_of(rows, s.ntraj), rows["exact"].item())]
        else:
            curve = check_curve(f"{label}: relaxation", rows, ntraj, DEFAULT_BIAS)
            checks = [curve, _check_time_average(label, rows, ensembles[series, n, x])]
        yield from map(from_solver, checks) if n > 2 else checks  # one qubit is exact


def _check_time_average(label: str, rows: pd.DataFrame, ensemble: Shards) -> Check:
    """Check ⟨S₁⟩ - log n averaged over time. Its error allows for correlations between times."""
    name = f"{label}: ⟨S₁⟩ - log n, all times"
    exact = rows["exact"] - np.log(rows["n"])
    if exact.isna().any():
        return skip(name, "the theory does not cover this case")
    plotted = replace(ensemble.mean(mean_entropy), value=np.mean(rows["minus_log_n"].to_numpy()))
    return compare(name, plotted, exact.mean(), DEFAULT_BIAS)
