"""Figure 3's main series: weighted samples of the exact law, which reach any time."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from monitored_dyson.ensemble.checks import THEORY, Check, as_evidence, compare, skip, within
from monitored_dyson.ensemble.estimates import Estimate
from monitored_dyson.experiments.fig3.settings import Settings
from monitored_dyson.experiments.observables import columns_of, estimate_of
from monitored_dyson.rare_events import mean_spectrum
from monitored_dyson.shards import Ensembles, Plans, plan_rare_events

EXACT_ERROR = 1e-10  # relative, of theory.mean_eigenvalues
MIN_SAMPLES = 1000  # the weights are skewed, so their mean is slow to become Gaussian


def plan(s: Settings) -> Plans:
    return {"all": plan_rare_events(s.ntraj, s.n, s.n * np.array(s.gamma_t))}


def tabulate(s: Settings, ensembles: Ensembles, prediction: pd.DataFrame) -> pd.DataFrame:
    mean = mean_spectrum(run.samples for run in ensembles["all"].runs())
    table = prediction[prediction["gamma_t"].isin(s.gamma_t)].assign(**columns_of(mean))
    return table[["gamma_t", "alpha", "simulated", "stderr", "exact"]]


def check_trace(table: pd.DataFrame) -> Iterator[Check]:
    traces = table.groupby("gamma_t")["exact"].sum()
    name = "exact means: 1 + largest |trace - 1|"
    return as_evidence(THEORY, [within(name, 1 + abs(traces - 1).max(), 1, EXACT_ERROR)])


def check_means(s: Settings, table: pd.DataFrame) -> Iterator[Check]:
    if s.ntraj < MIN_SAMPLES:
        yield skip("sampled means", f"needs {MIN_SAMPLES} samples")
        return

    table = table[table["gamma_t"] > 0]  # at t = 0 every sample is the same
    top = table["alpha"] == table["alpha"].max()
    for alpha, rows in table[~top].groupby("alpha"):
        estimate = estimate_of(rows, s.ntraj)
        yield compare(f"⟨λ_{alpha}⟩", estimate, rows["exact"], points=time_labels(rows))
        yield compare(f"⟨λ_{alpha}⟩ over the exact one, all times", _pooled_ratio(rows, s.ntraj), 1)
    rows = table[top]  # ⟨λ_n⟩ nears 1, so compare 1 - ⟨λ_n⟩, with 1e-15 for its round-off
    estimate = Estimate(1 - rows["simulated"].to_numpy(), rows["stderr"].to_numpy(), s.ntraj)
    yield compare("1 - ⟨λ_n⟩", estimate, 1 - rows["exact"], 1e-15, time_labels(rows))


def _pooled_ratio(rows: pd.DataFrame, ntraj: int) -> Estimate:
    """The ratio to the exact mean, averaged over the times. Each time has its own samples."""
    ratio, stderr = rows["simulated"] / rows["exact"], rows["stderr"] / rows["exact"]
    return Estimate(np.array(ratio.mean()), np.array(np.linalg.norm(stderr) / len(rows)), ntraj)


def time_labels(rows: pd.DataFrame) -> list[str]:
    return [f"γt = {gamma_t:.15g}" for gamma_t in rows["gamma_t"]]
