"""A plain mean over trajectories beside the rare-event estimator, with as many samples each."""

import numpy as np
import pandas as pd

from monitored_dyson.analysis import fig3
from monitored_dyson.pipeline.shards import Ensembles, Plans, plan_simulation
from monitored_dyson.rare_events import mean_spectrum

check = fig3.check  # of the weighted estimator alone: the plain mean is here to be seen failing


def plan(n: int, gamma_t: list[float], ntraj: int) -> Plans:
    plain = plan_simulation(ntraj, n=n, times=n * np.array(gamma_t))
    return {**fig3.plan(n, gamma_t, ntraj), "plain": plain}


def tabulate(ensembles: Ensembles, prediction: pd.DataFrame) -> pd.DataFrame:
    plain = mean_spectrum(lambda f: ensembles["plain"].mean(lambda run: f(run.eigenvalues)))
    table = fig3.tabulate(ensembles, prediction)
    return table.assign(plain=plain.value.ravel(), plain_stderr=plain.stderr.ravel())
