"""The entropy under real (β = 1) and complex (β = 2) measurements."""

import numpy as np
import pandas as pd

from monitored_dyson.experiments.real.settings import Theory
from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.purification import entropy
from monitored_dyson.theory.solver.fit import accuracy


def predict(s: Theory) -> pd.DataFrame:
    curve = np.union1d(s.gamma_t, np.linspace(0, s.gamma_t[-1], 41))
    frames = [
        {"n": n, "beta": beta, "gamma_t": curve, "exact": _entropy(n, n * curve, beta)}
        for n in s.n
        for beta in (1, 2)
    ]
    return pd.concat(map(pd.DataFrame, frames), ignore_index=True)


def is_solved(n: int, beta: int) -> bool:
    """Whether the entropy comes from the numerical solver, and not from a formula."""
    return beta == 1 and n > 2


def _entropy(n: int, t: Array, beta: int) -> Array:
    values = entropy(n, t, beta=beta)
    if is_solved(n, beta):  # the line ends where the solver's noise would take over
        return np.where(values > accuracy(n, 0), values, np.nan)
    return values
