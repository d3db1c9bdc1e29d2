"""Dephasing at finite n, where no closed law is known: the stationary entropy and the way there."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from monitored_dyson.arguments import Array
from monitored_dyson.checks import Check, compare
from monitored_dyson.dynamics.model import DEFAULT_BIAS
from monitored_dyson.ensemble import Ensemble
from monitored_dyson.experiments.finite_n.settings import Settings
from monitored_dyson.experiments.observables import check_curve, columns_of
from monitored_dyson.experiments.stationarity import check_sum_rules, plan_stationary
from monitored_dyson.shards import Ensembles, Plan, Plans, plan_simulation
from monitored_dyson.theory.purification import entropy, is_solved

SNAPSHOTS = (10, 1000)  # the fewest and the most of one trajectory
RELAXATION = np.arange(1, 15) ** 2 / 49  # times, in units of 1/x


def plan(s: Settings) -> Plans:
    def stationary(size: int, x: float) -> Plan:
        # Costs span five decades over the grid, so the cheap points run for longer.
        snapshot = s.ntraj * plan_stationary(size, x, s.ntraj, 0.5, 1).seconds_each
        snapshots = int(np.clip(s.seconds / snapshot - 2 * s.burn_in, *SNAPSHOTS))
        return plan_stationary(size, x, s.ntraj, s.burn_in, snapshots)

    plans = {
        ("stationary", size, p / size): stationary(size, p / size) for size in s.n for p in s.nx
    }
    for size in s.n:
        arguments = {"n": size, "x": s.relaxation_x, "times": RELAXATION / s.relaxation_x}
        plans["relaxation", size, s.relaxation_x] = plan_simulation(s.relaxation_ntraj, **arguments)
    return plans


def tabulate(s: Settings, ensembles: Ensembles, prediction: pd.DataFrame) -> pd.DataFrame:
    limit = prediction[prediction["series"] == "points"].set_index("x")["limit"]
    frames = []
    for (series, n, x), ensemble in ensembles.items():
        stationary = series == "stationary"
        mean = ensemble.mean(_time_average if stationary else Ensemble.entropy)
        labels = {"series": series, "n": n, "x": x, "nx": n * x}
        frames.append(labels | {"t": np.inf if stationary else RELAXATION / x} | columns_of(mean))
    table = pd.concat(map(pd.DataFrame, frames), ignore_index=True)
    table["minus_log_n"] = table["simulated"] - np.log(table["n"])
    table["eq39"] = table["x"].map(limit)
    table["excess"] = table["minus_log_n"] - table["eq39"]
    return table


def check(s: Settings, ensembles: Ensembles, table: pd.DataFrame) -> Iterator[Check]:
    for (series, n, x), ensemble in ensembles.items():
        label, solved = f"n = {n}, x = {x:g}", is_solved(n, np.inf, x, "born")
        if series == "stationary":
            yield from check_sum_rules(label, ensemble)
            if solved:
                exact = entropy(n, np.inf, x=x)
                yield compare(f"{label}: ⟨S₁⟩", ensemble.mean(_time_average), exact, DEFAULT_BIAS)
        elif solved:
            rows = table[(table["series"] == series) & (table["n"] == n)]
            rows = rows.assign(exact=entropy(n, rows["t"], x=x))
            yield check_curve(f"{label}: relaxation", rows, s.relaxation_ntraj, DEFAULT_BIAS)


def _time_average(run: Ensemble) -> Array:
    return run.entropy().mean(axis=1)
