"""The exact entropy and purity on a study's grid, where the theory has them."""

from itertools import product

import numpy as np
import pandas as pd

from monitored_dyson.theory.purification import entropy, is_solved, purity


def predict(
    n: list[int],
    x: list[float],
    times: list[float],
    average: str,
    initial: list[float] | None,
    beta: int,
) -> pd.DataFrame:
    as_in_paper = beta == 2 and len(set(initial or [])) <= 1

    def exact(size: int, v: float, t: float) -> tuple:
        if as_in_paper and is_solved(size, t, v, average):
            return entropy(size, t, x=v, average=average), purity(size, t, v, average=average)
        return np.nan, np.nan

    rows = [(*point, *exact(*point)) for point in product(n, x, times)]
    return pd.DataFrame(rows, columns=["n", "x", "t", "exact_entropy", "exact_purity"])
