"""The entropy and purity on a study's grid, where the theory has them."""

from functools import partial
from itertools import product

import numpy as np
import pandas as pd

from monitored_dyson.experiments.study.settings import Theory
from monitored_dyson.theory.purification import entropy, purity, where_solved


def predict(s: Theory) -> pd.DataFrame:
    frames = []
    from_mixed = len(set(s.initial or [])) <= 1  # the theory starts from I/n
    for n, x, beta, average in product(s.n, s.x, s.beta, s.average):
        case = {"x": x, "beta": beta, "average": average}
        means: dict = {name: partial(entropy, k=k) for name, k in s.entropies.items()} | {
            "purity": purity
        }
        exact = {
            f"exact_{name}": where_solved(mean, n, s.times, **case) if from_mixed else np.nan
            for name, mean in means.items()
        }
        frames.append({"n": n, "x": x, "t": s.times} | exact | case)
    return pd.concat(map(pd.DataFrame, frames), ignore_index=True)
