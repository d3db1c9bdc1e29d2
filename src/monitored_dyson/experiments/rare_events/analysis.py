"""A plain mean over trajectories beside the rare-event estimator, with as many samples each."""

import numpy as np
import pandas as pd

from monitored_dyson.experiments.fig3 import analysis as fig3
from monitored_dyson.experiments.fig3.settings import Settings
from monitored_dyson.rare_events import mean_spectrum
from monitored_dyson.shards import Ensembles, Plans, plan_simulation

check = fig3.check  # of the weighted estimator alone: the plain mean is here to be seen failing


def plan(s: Settings) -> Plans:
    plain = plan_simulation(s.ntraj, n=s.n, times=s.n * np.array(s.gamma_t))
    return {**fig3.plan(s), "plain": plain}


def tabulate(s: Settings, ensembles: Ensembles, prediction: pd.DataFrame) -> pd.DataFrame:
    plain = mean_spectrum(lambda f: ensembles["plain"].mean(lambda run: f(run.eigenvalues)))
    table = fig3.tabulate(s, ensembles, prediction)
    return table.assign(plain=plain.value.ravel(), plain_stderr=plain.stderr.ravel())
