"""The exact entropy for complex (β = 2) measurements, to set the real ones against."""

import numpy as np
import pandas as pd

from monitored_dyson.experiments.real.settings import Theory
from monitored_dyson.theory.purification import entropy


def predict(s: Theory) -> pd.DataFrame:
    curve = np.union1d(s.gamma_t, s.gamma_t[-1] * np.arange(31) ** 2 / 900)
    frames = [{"n": size, "gamma_t": curve, "exact": entropy(size, size * curve)} for size in s.n]
    return pd.concat(map(pd.DataFrame, frames), ignore_index=True)
