"""The entropy under real (β = 1) and complex (β = 2) measurements."""

import numpy as np
import pandas as pd

from monitored_dyson.experiments.grids import with_early_times
from monitored_dyson.experiments.real.settings import Theory
from monitored_dyson.theory.entropy_and_purity import above_noise, entropy

FIRST_TIME = 0.05  # a Γt. Until then the entropy falls almost in a straight line.


def predict(s: Theory) -> pd.DataFrame:
    frames = []
    for n in s.n:
        curve_times = with_early_times(np.linspace(0, s.gamma_t[-1], 41), first=FIRST_TIME / n)
        gamma_t = np.union1d(s.gamma_t, curve_times)
        for beta in (1, 2):
            exact = above_noise(entropy(n, n * gamma_t, beta=beta), n, 0, "born", beta)  # x = 0
            frames.append({"n": n, "beta": beta, "gamma_t": gamma_t, "exact": exact})
    return pd.concat(map(pd.DataFrame, frames), ignore_index=True)


def is_solved(n: int, beta: int) -> bool:
    """Whether the entropy comes from the numerical solver, and not from a formula."""
    return beta == 1 and n > 2
