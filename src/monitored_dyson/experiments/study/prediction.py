"""The entropy and purity on a study's grid, where the theory has them."""

from itertools import product

import numpy as np
import pandas as pd

from monitored_dyson.experiments.study.settings import Theory
from monitored_dyson.theory.purification import entropy, purity, where_solved


def predict(s: Theory) -> pd.DataFrame:
    frames = []
    for n, x in product(s.n, s.x):
        rows: dict = {"n": n, "x": x, "t": s.times, "exact_entropy": np.nan, "exact_purity": np.nan}
        if len(set(s.initial or [])) <= 1:  # the theory starts from I/n
            case = {"x": x, "average": s.average, "beta": s.beta}
            rows["exact_entropy"] = where_solved(entropy, n, s.times, **case)
            rows["exact_purity"] = where_solved(purity, n, s.times, **case)
        frames.append(rows)
    return pd.concat(map(pd.DataFrame, frames), ignore_index=True)
