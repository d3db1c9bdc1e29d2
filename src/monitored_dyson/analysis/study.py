"""A user's own grid in n and x: the mean entropy and purity at each time."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from monitored_dyson.pipeline.shards import Ensembles, Plans, plan_simulation


def plan(
    n: list[int],
    x: list[float],
    times: list[float],
    ntraj: int,
    method: str,
    dt: float | None,
    average: str,
    initial: list[float] | None,
    beta: int,
    hamiltonian: float,
) -> Plans:
    common = {"times": times, "method": method, "dt": dt, "average": average}
    common |= {"initial": initial, "beta": beta, "hamiltonian": hamiltonian}
    plans = {(size, v): plan_simulation(ntraj, n=size, x=v, **common) for size, v in product(n, x)}
    # Studies are often begun small and then enlarged, and a partly filled shard is redone.
    return {key: replace(each, first_shard=1000) for key, each in plans.items()}


def tabulate(ensembles: Ensembles, prediction: pd.DataFrame) -> pd.DataFrame:
    frames = []
    for key, rows in prediction.groupby(["n", "x"]):
        mean = ensembles[key].mean(lambda run: np.stack([run.entropy(), run.purity()], axis=1))
        for i, name in enumerate(["entropy", "purity"]):
            rows = rows.assign(**{name: mean.value[i], f"{name}_stderr": mean.stderr[i]})
        frames.append(rows)
    measured = ["entropy", "entropy_stderr", "purity", "purity_stderr"]
    return pd.concat(frames)[["n", "x", "t", *measured, "exact_entropy", "exact_purity"]]
