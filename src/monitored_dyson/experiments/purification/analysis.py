"""The entropy at every time under perfect measurements, for the Born and unbiased averages."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd

from monitored_dyson.ensemble import Ensemble
from monitored_dyson.ensemble.checks import SAMPLE, Check, as_evidence, compare, skip
from monitored_dyson.ensemble.estimates import extrapolate
from monitored_dyson.experiments.observables import (
    check_curve,
    estimate_of,
    judged_columns,
    well_sampled,
)
from monitored_dyson.experiments.purification.settings import Settings
from monitored_dyson.shards import Ensembles, Plans, plan_simulation
from monitored_dyson.theory.universal import universal_entropy


def plan(s: Settings) -> Plans:
    plans = {}
    for average, n in product(("born", "unbiased"), s.n):
        times = n * np.array(s.gamma_t)  # Γt = nγt
        plans[average, n] = plan_simulation(s.ntraj, n=n, times=times, average=average)
    return plans


def tabulate(s: Settings, ensembles: Ensembles, prediction: pd.DataFrame) -> pd.DataFrame:
    exact = prediction[prediction["series"] == "points"].astype({"n": int})
    table = pd.concat(
        rows.assign(**judged_columns(ensembles[key].mean(Ensemble.entropy)))
        for key, rows in exact.groupby(["average", "n"])
    )
    table["simulated_deficit"] = np.log(table["n"]) - table["simulated"]
    table["trusted"] = table.pop("trusted")  # which moves it to the end
    return table.drop(columns=["series", "deficit"])


def check(s: Settings, ensembles: Ensembles, table: pd.DataFrame) -> Iterator[Check]:
    yield from as_evidence(SAMPLE, check_points(s, ensembles, table))
    yield from as_evidence(SAMPLE, _check_limit(s, table))


def _check_limit(s: Settings, table: pd.DataFrame) -> Iterator[Check]:
    sizes = s.n[-3:]
    name = f"n = {', '.join(map(str, sizes))} → ∞: the universal entropy"
    born = table[(table["average"] == "born") & table["n"].isin(sizes)]
    # The expansion is in 1/τ, with τ = 4Γt, so even the smallest size must be well past τ = 1.
    usable = (4 * born["t"] >= 4) & well_sampled(born)
    born = born[usable.groupby(born["gamma_t"]).transform("all")]
    if len(sizes) < 3 or born.empty:
        yield skip(name, "needs three sizes, and a well-sampled time with τ ≥ 4")
        return
    estimates = [estimate_of(rows, s.ntraj) for _, rows in born.groupby("n")]
    limit, truncation = extrapolate([1 / size for size in sizes], estimates)
    times = born["gamma_t"].unique()
    points = [f"γt = {t:.15g}" for t in times]
    yield compare(name, limit, universal_entropy(times), truncation, points)


def check_points(s: Settings, ensembles: Ensembles, table: pd.DataFrame) -> Iterator[Check]:
    for (average, n), rows in table.groupby(["average", "n"]):
        yield check_curve(f"n = {n}, {average}: ⟨S₁⟩", rows, s.ntraj)
        if average == "born":
            yield _check_deficit(f"n = {n}, {average}: log n - ⟨S₁⟩", rows, s.ntraj)


def _check_deficit(name: str, rows: pd.DataFrame, ntraj: int) -> Check:
    deficit = estimate_of(rows.assign(simulated=rows["simulated_deficit"]), ntraj)  # log n - S₁
    # Where rare trajectories carry the entropy, the sample may have missed all of it.
    allowance = np.where(well_sampled(rows), 0, rows["exact"])
    allowance += 1e-14  # the round-off of subtracting from log n
    points = [f"t = {t:.3g}" for t in rows["t"]]
    return compare(name, deficit, np.log(rows["n"]) - rows["exact"], allowance, points)
