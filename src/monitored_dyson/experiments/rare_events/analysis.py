"""A plain mean over trajectories beside the rare-event estimator, with as many samples each."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from monitored_dyson.ensemble.checks import Check, compare, skip, within
from monitored_dyson.experiments.fig3 import analysis as fig3
from monitored_dyson.experiments.fig3.settings import Settings
from monitored_dyson.experiments.observables import estimate_of, trusted
from monitored_dyson.rare_events import mean_spectrum
from monitored_dyson.shards import Ensembles, Plans, plan_simulation


def plan(s: Settings) -> Plans:
    plain = plan_simulation(s.ntraj, n=s.n, times=s.n * np.array(s.gamma_t))
    return {**fig3.plan(s), "plain": plain}


def tabulate(s: Settings, ensembles: Ensembles, prediction: pd.DataFrame) -> pd.DataFrame:
    plain = mean_spectrum(lambda f: ensembles["plain"].mean(lambda run: f(run.eigenvalues)))
    table = fig3.tabulate(s, ensembles, prediction)
    return table.assign(plain=plain.value.ravel(), plain_stderr=plain.stderr.ravel())


def check(s: Settings, ensembles: Ensembles, table: pd.DataFrame) -> Iterator[Check]:
    yield from fig3.check(s, ensembles, table)
    yield from _check_plain(s, table)


def check_drawn(s: Settings, ensembles: Ensembles, table: pd.DataFrame) -> Iterator[Check]:
    yield from fig3.check_drawn(s, ensembles, table)
    yield from _check_plain(s, table)


def _check_plain(s: Settings, table: pd.DataFrame) -> Iterator[Check]:
    """The plain mean must be right at early times, and far too small at the last one."""
    plain = table.assign(simulated=table["plain"], stderr=table["plain_stderr"])
    for alpha, rows in plain[plain["alpha"] < s.n].groupby("alpha"):
        early = rows[(rows["gamma_t"] > 0) & trusted(rows)]
        points = [f"γt = {gamma_t:.15g}" for gamma_t in early["gamma_t"]]
        name = f"plain ⟨λ_{alpha}⟩"
        yield compare(name, estimate_of(early, s.ntraj), early["exact"], points=points)
        yield _check_too_small(f"{name} over the exact one", rows.iloc[-1], s.ntraj)


def _check_too_small(name: str, row: pd.Series, ntraj: int) -> Check:
    name = f"{name} is under ½ at γt = {row['gamma_t']:.15g}"
    # The mean comes from trajectories whose gap is this many standard deviations below its usual
    # size. If the sample stays two short of that, it sees about a twentieth of the mean.
    needed = np.sqrt(8 * row["gamma_t"])
    reached = np.sqrt(2 * np.log(ntraj))
    if needed < reached + 2:
        return skip(name, "too early for the plain mean to be sure to fail")
    # A few lucky trajectories can lift the mean, but they lift its standard error with it.
    ratio, stderr = row["simulated"] / row["exact"], row["stderr"] / row["exact"]
    return within(name, ratio, 0, 1 / 2 + 3 * stderr, stderr)
