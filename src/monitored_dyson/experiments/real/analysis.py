"""Real (GOE, β = 1) measurements, by all three integrators."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from monitored_dyson.dynamics.model import DEFAULT_BIAS
from monitored_dyson.ensemble import Ensemble
from monitored_dyson.ensemble.checks import DYNAMICS, Check, as_evidence, from_solver
from monitored_dyson.ensemble.estimates import Estimate, combine
from monitored_dyson.experiments.observables import check_curve, judged_columns
from monitored_dyson.experiments.real.prediction import is_solved
from monitored_dyson.experiments.real.settings import Settings
from monitored_dyson.experiments.stationarity import (
    check_entropy,
    check_sum_rules,
    enough_burn_in,
    mean_entropy,
    plan_stationary,
)
from monitored_dyson.shards import Averaged, Ensembles, Plans, Shards, plan_simulation
from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.entropy_and_purity import entropy, where_solved
from monitored_dyson.theory.solver.refinement import accuracy

METHODS = ("spectrum", "matrix", "protocol")
# The extrapolation to zero step needs small steps. These two limits override `protocol_dt`.
FEWEST_STEPS = 6  # between two times
MOST_DEPHASING = 0.04  # x dt, whose square is the order of the error that remains


@dataclass(frozen=True)
class ZeroStep:
    """Means of the first-order `protocol`, extrapolated from the steps dt and 2dt."""

    fine: Shards
    coarse: Shards

    def mean(self, observable: Callable[[Any], Array]) -> Estimate:
        return combine([2, -1], [self.fine.mean(observable), self.coarse.mean(observable)])


def plan(s: Settings) -> Plans:
    """The ensembles, by (series, n, β, method). Only the smallest size gets every method."""
    plans = {}
    for n in s.n:
        common: dict = {"n": n, "times": n * np.array(s.gamma_t)}
        plans["curve", n, 2, "spectrum"] = plan_simulation(s.ntraj, **common, method="spectrum")
        methods = _arguments_by_method(_step_of_curves(s))
        for name in methods if n == s.n[0] else ["spectrum"]:
            plans["curve", n, 1, name] = plan_simulation(s.ntraj, **common, **methods[name])

    n, ntraj = s.n[0], max(s.ntraj // 10, 2)
    burn_in = enough_burn_in(s.burn_in, n, s.x)
    for name, arguments in _arguments_by_method(min(s.protocol_dt, MOST_DEPHASING / s.x)).items():
        stationary = plan_stationary(n, s.x, ntraj, burn_in, s.snapshots, **arguments)
        plans["stationary", n, 1, name] = replace(stationary, checks_only=True)
    return plans


def _arguments_by_method(protocol_dt: float) -> dict[str, dict]:
    return {
        "spectrum": {"method": "spectrum", "beta": 1},
        "matrix": {"method": "matrix", "beta": 1},
        "protocol": {"method": "protocol", "beta": 1, "dt": protocol_dt},
        "coarse": {"method": "protocol", "beta": 1, "dt": 2 * protocol_dt},
    }


def _step_of_curves(s: Settings) -> float:
    """The protocol's dt. A step shrinks to divide each gap, and a small one shrinks little."""
    gaps = s.n[0] * np.diff(s.gamma_t, prepend=0)  # between the times, in Γt = nγt
    typical_gap = float(np.average(gaps, weights=gaps))  # each counts by the time spent in it
    return min(s.protocol_dt, float(f"{typical_gap / FEWEST_STEPS:.2g}"))


def tabulate(s: Settings, ensembles: Ensembles, prediction: pd.DataFrame) -> pd.DataFrame:
    frames = []
    for series, n, beta, method in ensembles:
        if series == "curve" and method in METHODS:
            mean = _ensemble_for(ensembles, series, n, beta, method).mean(Ensemble.entropy)
            times = {"gamma_t": s.gamma_t, "t": n * np.array(s.gamma_t)}
            frames.append({"n": n, "beta": beta, "method": method} | times | judged_columns(mean))
    table = pd.concat(map(pd.DataFrame, frames)).merge(prediction, "left", ["n", "beta", "gamma_t"])
    table["trusted"] = table.pop("trusted")  # which moves it to the end
    return table


def check(s: Settings, ensembles: Ensembles, table: pd.DataFrame) -> Iterator[Check]:
    yield from as_evidence(DYNAMICS, check_points(s, ensembles, table))
    yield from as_evidence(DYNAMICS, _check_stationary(s, ensembles))


def _check_stationary(s: Settings, ensembles: Ensembles) -> Iterator[Check]:
    n = s.n[0]
    exact = where_solved(entropy, n, np.inf, x=s.x, beta=1)
    for method in METHODS:
        label = f"β = 1, n = {n}, x = {s.x:.15g}, {method}"
        ensemble = _ensemble_for(ensembles, "stationary", n, 1, method)
        yield from check_sum_rules(label, ensemble)
        yield from_solver(check_entropy(label, ensemble.mean(mean_entropy), exact))


def check_points(s: Settings, ensembles: Ensembles, table: pd.DataFrame) -> Iterator[Check]:
    for (n, beta, method), rows in table.groupby(["n", "beta", "method"]):
        name = f"β = {beta}, n = {n}, {method}: ⟨S₁⟩"
        check = check_curve(name, rows, s.ntraj, DEFAULT_BIAS + accuracy(n, 0))
        yield from_solver(check) if is_solved(n, beta) else check


def _ensemble_for(ensembles: Ensembles, series: str, n: int, beta: int, method: str) -> Averaged:
    ensemble = ensembles[series, n, beta, method]
    if method == "protocol":  # its error is of first order in dt, so extrapolate to dt = 0
        return ZeroStep(ensemble, ensembles[series, n, beta, "coarse"])
    return ensemble
