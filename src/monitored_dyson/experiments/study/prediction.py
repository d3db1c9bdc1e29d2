"""The entropy and purity on a study's grid, where the theory has them."""

from itertools import product

import numpy as np
import pandas as pd

from monitored_dyson.experiments.study.settings import Theory
from monitored_dyson.theory.purification import above_noise, entropy, purity, where_solved


def predict(s: Theory) -> pd.DataFrame:
    frames = []
    from_mixed = len(set(s.initial or [])) <= 1  # the theory starts from I/n
    unknown = np.full(len(s.times), np.nan)
    for n, x, beta, average in product(s.n, s.x, s.beta, s.average):
        case = {"x": x, "beta": beta, "average": average}
        exact = {}
        for name, k in s.entropies.items():
            entropies = where_solved(entropy, n, s.times, k=k, **case) if from_mixed else unknown
            exact[f"exact_{name}"] = above_noise(entropies, n, x, average, beta)
        exact["exact_purity"] = where_solved(purity, n, s.times, **case) if from_mixed else unknown
        frames.append({"n": n, "x": x, "t": s.times} | exact | case)
    return pd.concat(map(pd.DataFrame, frames), ignore_index=True)
