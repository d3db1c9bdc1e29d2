"""Figure 3: the mean eigenvalues, by weighted samples at all times and by integration early on."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from monitored_dyson.dynamics.model import fastest_rate
from monitored_dyson.ensemble.checks import DYNAMICS, SAMPLE, Check, as_evidence, compare, skip
from monitored_dyson.experiments import integration
from monitored_dyson.experiments.fig3 import weighted
from monitored_dyson.experiments.fig3.settings import Settings
from monitored_dyson.experiments.observables import estimate_of
from monitored_dyson.experiments.stationarity import STEP, STEP_ERROR
from monitored_dyson.rare_events import mean_spectrum
from monitored_dyson.shards import Ensembles, Plans

INTEGRATED_NTRAJ = 4000  # at most. Each mean then has an error of 2% or less.
LATEST_INTEGRATED = 0.25  # a γt. After it, rare trajectories begin to carry the small means.
MOST_INTEGRATED = 4  # times. More would crowd their panel.


def plan(s: Settings) -> Plans:
    times = [s.n * gamma_t for gamma_t in _early_times(s)]  # Γt = nγt
    dt = STEP / fastest_rate(x=0)
    integrated = integration.plan_integration(_integrated_ntraj(s), times, n=s.n, dt=dt)
    return {**weighted.plan(s), **integrated}


def tabulate(s: Settings, ensembles: Ensembles, prediction: pd.DataFrame) -> pd.DataFrame:
    table = weighted.tabulate(s, ensembles, prediction)
    table = table.assign(integrated=np.nan, integrated_stderr=np.nan)
    if integration.KEY in ensembles:
        mean = mean_spectrum(run.eigenvalues for run in ensembles[integration.KEY].runs())
        reached = table["gamma_t"].isin(_integrated_times(s, ensembles))
        table.loc[reached, "integrated"] = mean.value.ravel()
        table.loc[reached, "integrated_stderr"] = mean.stderr.ravel()
    return table


def check(s: Settings, ensembles: Ensembles, table: pd.DataFrame) -> Iterator[Check]:
    yield from weighted.check_trace(table)
    yield from check_points(s, ensembles, table)


def check_points(s: Settings, ensembles: Ensembles, table: pd.DataFrame) -> Iterator[Check]:
    yield from as_evidence(SAMPLE, weighted.check_means(s, table))
    yield from as_evidence(DYNAMICS, _check_integrated(s, ensembles, table))


def _check_integrated(s: Settings, ensembles: Ensembles, table: pd.DataFrame) -> Iterator[Check]:
    if integration.KEY not in ensembles:
        no_time = f"no γt is above 0 and at most {LATEST_INTEGRATED}"
        reason = "it would take too long" if _early_times(s) else no_time
        yield skip("integrated ⟨λ_α⟩", f"left out, because {reason}")
        return
    if s.ntraj < weighted.MIN_SAMPLES:  # the small eigenvalues are as skewed as the weights
        yield skip("integrated ⟨λ_α⟩", f"needs {weighted.MIN_SAMPLES} trajectories")
        return
    for gamma_t in _integrated_times(s, ensembles):
        rows = integration.as_simulated(table[table["gamma_t"] == gamma_t])
        estimate = estimate_of(rows, _integrated_ntraj(s))
        allowance = STEP_ERROR * rows["exact"]
        points = [f"α = {alpha}" for alpha in rows["alpha"]]
        name = f"γt = {gamma_t:.15g}: integrated ⟨λ_α⟩"
        yield compare(name, estimate, rows["exact"], allowance, points)


def _early_times(s: Settings) -> list[float]:
    """The values of γt to integrate to, thinned evenly from the latest early one backwards."""
    early = [gamma_t for gamma_t in s.gamma_t if 0 < gamma_t <= LATEST_INTEGRATED]
    stride = len(early) // (MOST_INTEGRATED + 1) + 1
    return sorted(early[::-stride][:MOST_INTEGRATED])


def _integrated_ntraj(s: Settings) -> int:
    return min(s.ntraj, INTEGRATED_NTRAJ)


def _integrated_times(s: Settings, ensembles: Ensembles) -> list[float]:
    reached = integration.times_of(ensembles[integration.KEY])
    return _early_times(s)[: len(reached)]
