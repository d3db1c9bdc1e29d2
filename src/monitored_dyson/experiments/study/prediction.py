"""The entropy and purity on a study's grid, where the theory has them. n = inf marks a limit."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product

import numpy as np
import pandas as pd

from monitored_dyson.experiments.grids import geometric
from monitored_dyson.experiments.study.settings import Theory
from monitored_dyson.support.arguments import Refusal
from monitored_dyson.theory.crossover import crossover_entropy
from monitored_dyson.theory.entropy_and_purity import above_noise, entropy, purity, where_solved
from monitored_dyson.theory.universal import universal_entropy


def predict(s: Theory) -> pd.DataFrame:
    frames = []
    from_mixed = s.initial != "pure" and len(set(s.initial or [])) <= 1  # I/n, as theory needs
    for n in s.n:
        times = s.times_at(n)
        unknown = np.full(len(times), np.nan)
        for (i, x), beta, average in product(enumerate(s.x_at(n)), s.beta, s.average):
            case = {"x": x, "beta": beta, "average": average}
            rows: dict = {"n": n, "x": x, "t": times}
            for name, k in s.entropies.items():
                entropies = where_solved(entropy, n, times, k=k, **case) if from_mixed else unknown
                rows[f"exact_{name}"] = above_noise(entropies, n, x, average, beta)
            rows["exact_purity"] = where_solved(purity, n, times, **case) if from_mixed else unknown
            rows |= case
            if s.nx:
                rows["nx"] = s.nx[i]
            if s.gamma_t:
                rows["gamma_t"] = s.gamma_t
            frames.append(pd.DataFrame(rows))
    if s.gamma_t and from_mixed and 2 in s.beta:  # the lines for n → ∞ are for β = 2
        frames.append(pd.DataFrame(_large_n_rows(s, s.gamma_t)))
    return pd.concat([frame for frame in frames if not frame.empty], ignore_index=True)


def _large_n_rows(s: Theory, times: list[float]) -> Iterator[dict]:
    """The points of the lines for n → ∞. At a fixed x, only x = 0 has such a line."""
    name, rates = ("nx", s.nx) if s.nx else ("x", [x for x in s.x or [] if x == 0])
    if s.horizontal_column == "gamma_t":
        times = _filled_in(times)
    elif s.horizontal_column == "nx":
        rates = _filled_in(rates)
    for average, nx, gamma_t in product(s.average, rates, times):
        point = {"n": np.inf, "beta": 2, "average": average, name: nx, "gamma_t": gamma_t}
        with suppress(Refusal):  # where the theory has no value, the line has no point
            if nx == 0:
                yield point | {"exact_entropy": float(universal_entropy(gamma_t, average=average))}
            elif average == "born":
                yield point | {"exact_entropy": float(crossover_entropy(nx, gamma_t))}


def _filled_in(values: list[float]) -> list[float]:
    """The values, with enough more between the positive ones to plot a smooth line."""
    positive = [value for value in values if value > 0]
    return sorted({*values, *geometric(positive[0], positive[-1])}) if positive else values
