"""The exact entropy and purity on a study's grid, where the theory has them."""

from itertools import product

import numpy as np
import pandas as pd

from monitored_dyson.experiments.study.settings import Theory
from monitored_dyson.theory.purification import entropy, is_solved, purity


def predict(s: Theory) -> pd.DataFrame:
    as_in_paper = s.beta == 2 and len(set(s.initial or [])) <= 1

    def exact(size: int, v: float, t: float) -> tuple:
        if as_in_paper and is_solved(size, t, v, s.average):
            return entropy(size, t, x=v, average=s.average), purity(size, t, v, average=s.average)
        return np.nan, np.nan

    rows = [(*point, *exact(*point)) for point in product(s.n, s.x, s.times)]
    return pd.DataFrame(rows, columns=["n", "x", "t", "exact_entropy", "exact_purity"])
