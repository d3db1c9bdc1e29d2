"""The CPU time of Figure 3's prediction, from fits to timings at n = 10 to 64."""

from monitored_dyson.experiments.fig3.prediction import times_of_the_curves
from monitored_dyson.experiments.fig3.settings import Theory
from monitored_dyson.theory.ordered import LAST_EARLY_TIME


def seconds(s: Theory) -> float:
    return sum(_one_time(s.n, T=4 * gamma_t) for gamma_t in times_of_the_curves(s))


def _one_time(n: int, T: float) -> float:
    if T <= LAST_EARLY_TIME:
        return 3.5e-6 * n**3
    return 2e-6 * n**4 * (1 + n * T / 250)  # the precision that is needed grows with nT
