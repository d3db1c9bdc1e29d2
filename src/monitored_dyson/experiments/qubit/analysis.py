"""One qubit with dephasing. Its eigenvalues are (1 ± r)/2, with the Bloch radius r = tanh ω."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from monitored_dyson.dynamics.model import DEFAULT_BIAS
from monitored_dyson.ensemble import Ensemble
from monitored_dyson.ensemble.checks import DYNAMICS, SAMPLE, Check, as_evidence
from monitored_dyson.experiments.observables import (
    bin_edges,
    check_curve,
    check_histogram,
    check_summed,
    columns_of,
    judged_columns,
    mean_histogram,
    summed,
)
from monitored_dyson.experiments.qubit.settings import Settings
from monitored_dyson.experiments.stationarity import (
    STEP_ERROR,
    check_entropy,
    check_sum_rules,
    enough_burn_in,
    mean_entropy,
    plan_stationary,
)
from monitored_dyson.shards import Ensembles, Plans, plan_simulation
from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.entropy_and_purity import entropy

BURN_IN = 10  # relaxation times


def plan(s: Settings) -> Plans:
    plans = {("entropy", x): plan_simulation(s.ntraj, n=2, times=s.times, x=x) for x in [0, *s.x]}
    plans["omega", 0] = plan_simulation(s.ntraj, n=2, times=s.density_times)
    return plans | {
        ("radius", x): plan_stationary(2, x, s.ntraj, enough_burn_in(BURN_IN, 2, x), snapshots=1)
        for x in s.x
    }


def tabulate(s: Settings, ensembles: Ensembles, prediction: pd.DataFrame) -> pd.DataFrame:
    frames = []
    for key, ensemble in ensembles.items():  # the key is (series, x)
        rows = prediction[(prediction["series"] == key[0]) & (prediction["x"] == key[1])]
        if key[0] == "entropy":
            frames.append(rows.assign(**judged_columns(ensemble.mean(Ensemble.entropy))))
            continue
        for i, (_, bins) in enumerate(rows.groupby("t")):
            values = partial(_omega_or_radius, name=key[0], time_index=i)
            density, _ = mean_histogram(ensemble, values, bin_edges(bins))
            frames.append(bins.assign(**columns_of(density), trusted=True))
    return pd.concat(frames)


def check(s: Settings, ensembles: Ensembles, table: pd.DataFrame) -> Iterator[Check]:
    yield from check_points(s, ensembles, table)
    for x in s.x:
        label, ensemble = f"x = {x:.15g}, t = ∞", ensembles["radius", x]
        check = check_entropy(label, ensemble.mean(mean_entropy), entropy(2, np.inf, x=x))
        yield from as_evidence(DYNAMICS, [check, *check_sum_rules(label, ensemble)])


def check_points(s: Settings, ensembles: Ensembles, table: pd.DataFrame) -> Iterator[Check]:
    """Check the plotted points, which are sampled at x = 0 and integrated elsewhere."""
    series = dict(list(table.groupby("series")))
    for x, rows in series["entropy"].groupby("x"):
        curve = check_curve(f"x = {x:.15g}: ⟨S₁⟩", rows, s.ntraj, DEFAULT_BIAS if x else 0)
        yield from as_evidence(DYNAMICS if x else SAMPLE, [curve])
    for t, bins in series["omega"].groupby("t"):
        histogram = check_histogram(f"t = {t:.15g}: histogram of ω, Eq. (15)", bins, s.ntraj)
        running_sum = _check_summed(f"t = {t:.15g}: summed histogram of ω", bins, s.ntraj)
        yield from as_evidence(SAMPLE, [histogram, running_sum])
    for x, bins in series["radius"].groupby("x"):
        yield from as_evidence(DYNAMICS, _check_radius(f"x = {x:.15g}, t = ∞", bins, s.ntraj))


def _check_radius(label: str, bins: pd.DataFrame, ntraj: int) -> Iterator[Check]:
    allowance = STEP_ERROR * bins["exact"].max()
    yield check_histogram(f"{label}: histogram of r, Eq. (14)", bins, ntraj, 1, allowance)
    yield _check_summed(f"{label}: summed histogram of r", bins, ntraj, STEP_ERROR)


def _check_summed(name: str, bins: pd.DataFrame, ntraj: int, allowance: float = 0) -> Check:
    """Check a running sum. A trajectory gives one value, so the count below an edge is binomial."""
    share = summed(bins, "exact")
    variance = np.maximum(share * (1 - share), 0)  # round-off can lift a share above 1
    with_error = bins.assign(summed_stderr=np.sqrt(variance / ntraj))
    return check_summed(name, with_error, ntraj, allowance=allowance)


def _omega_or_radius(run: Ensemble, name: str, time_index: int) -> Array:
    omega = np.diff(run.log_eigenvalues[:, time_index]) / 2
    return omega if name == "omega" else np.tanh(omega)
