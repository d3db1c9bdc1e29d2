"""The CPU time of Figure 3's prediction, from fits to timings at n = 10 to 64."""

import numpy as np

from monitored_dyson.experiments.fig3.prediction import times_of_the_curves
from monitored_dyson.experiments.fig3.settings import Theory
from monitored_dyson.theory.ordered import LAST_EARLY_TIME


def seconds(s: Theory) -> float:
    T = 4 * times_of_the_curves(s)  # T = 4γt
    early = 3.5e-6 * s.n**3  # seconds for one time, as is `later`
    later = 2e-6 * s.n**4 * (1 + s.n * T / 250)  # the precision that is needed grows with nT
    return np.where(T <= LAST_EARLY_TIME, early, later).sum()
