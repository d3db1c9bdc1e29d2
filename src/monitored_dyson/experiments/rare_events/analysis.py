"""A plain mean over trajectories beside the rare-event estimator, with as many samples each."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from monitored_dyson.ensemble.checks import SAMPLE, Check, as_evidence, compare, skip
from monitored_dyson.experiments.fig3 import weighted
from monitored_dyson.experiments.fig3.settings import Settings
from monitored_dyson.experiments.observables import estimate_of, well_sampled
from monitored_dyson.rare_events import mean_spectrum
from monitored_dyson.shards import Ensembles, Plans, plan_simulation


def plan(s: Settings) -> Plans:
    plain = plan_simulation(s.ntraj, n=s.n, times=s.n * np.array(s.gamma_t))
    return {**weighted.plan(s), "plain": plain}


def tabulate(s: Settings, ensembles: Ensembles, prediction: pd.DataFrame) -> pd.DataFrame:
    plain = mean_spectrum(run.eigenvalues for run in ensembles["plain"].runs())
    table = weighted.tabulate(s, ensembles, prediction)
    return table.assign(plain=plain.value.ravel(), plain_stderr=plain.stderr.ravel())


def check(s: Settings, ensembles: Ensembles, table: pd.DataFrame) -> Iterator[Check]:
    yield from weighted.check_trace(table)
    yield from check_points(s, ensembles, table)


def check_points(s: Settings, ensembles: Ensembles, table: pd.DataFrame) -> Iterator[Check]:
    yield from as_evidence(SAMPLE, weighted.check_means(s, table))
    yield from as_evidence(SAMPLE, _check_plain(s, table))


def _check_plain(s: Settings, table: pd.DataFrame) -> Iterator[Check]:
    """Check that the plain mean is right at early times, and far too small at late ones."""
    plain = table.assign(simulated=table["plain"], stderr=table["plain_stderr"])
    for alpha, rows in plain[plain["alpha"] < s.n].groupby("alpha"):
        early = rows[(rows["gamma_t"] > 0) & well_sampled(rows)]
        name = f"plain ⟨λ_{alpha}⟩"
        points = weighted.time_labels(early)
        yield compare(name, estimate_of(early, s.ntraj), early["exact"], points=points)
        yield _check_too_small(f"{name} is under half of the exact one", rows, s.ntraj)


def _check_too_small(name: str, rows: pd.DataFrame, ntraj: int) -> Check:
    # The mean comes from trajectories whose gap in log λ is `needed` standard deviations below its
    # usual size. A sample that stays two short of that sees about a twentieth of the mean.
    needed = np.sqrt(8 * rows["gamma_t"])
    reached = np.sqrt(2 * np.log(ntraj))  # about the largest of ntraj standard Gaussians
    late = rows[needed >= reached + 2]
    if late.empty:
        return skip(name, "no time is late enough for the plain mean to be sure to fail")
    # A few lucky trajectories can lift the mean, but they lift its standard error with it.
    ratio = estimate_of(late[["simulated", "stderr"]].div(late["exact"], axis=0), ntraj)
    return compare(name, ratio, 0, allowance=1 / 2, points=weighted.time_labels(late))
