"""The entropy under real (β = 1) and complex (β = 2) measurements."""

import numpy as np
import pandas as pd

from monitored_dyson.experiments.real.settings import Theory
from monitored_dyson.theory.purification import entropy


def predict(s: Theory) -> pd.DataFrame:
    curve = np.union1d(s.gamma_t, np.linspace(0, s.gamma_t[-1], 41))
    frames = [
        {"n": n, "beta": beta, "gamma_t": curve, "exact": entropy(n, n * curve, beta=beta)}
        for n in s.n
        for beta in (1, 2)
    ]
    return pd.concat(map(pd.DataFrame, frames), ignore_index=True)
