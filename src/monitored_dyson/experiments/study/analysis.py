"""A user's own grid in n and x: the mean entropy and purity at each time."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from monitored_dyson.checks import Check
from monitored_dyson.experiments.study.settings import Settings
from monitored_dyson.shards import Ensembles, Plans, plan_simulation


def plan(s: Settings) -> Plans:
    common = s.model_dump(exclude={"n", "x", "seed", "title"})
    plans = {(n, x): plan_simulation(n=n, x=x, **common) for n, x in product(s.n, s.x)}
    # Studies are often begun small and then enlarged, and a partly filled shard is redone.
    return {key: replace(each, first_shard=1000) for key, each in plans.items()}


def tabulate(s: Settings, ensembles: Ensembles, prediction: pd.DataFrame) -> pd.DataFrame:
    frames = []
    for key, rows in prediction.groupby(["n", "x"]):
        mean = ensembles[key].mean(lambda run: np.stack([run.entropy(), run.purity()], axis=1))
        for i, name in enumerate(["entropy", "purity"]):
            rows = rows.assign(**{name: mean.value[i], f"{name}_stderr": mean.stderr[i]})
        frames.append(rows)
    measured = ["entropy", "entropy_stderr", "purity", "purity_stderr"]
    return pd.concat(frames)[["n", "x", "t", *measured, "exact_entropy", "exact_purity"]]


def check(s: Settings, ensembles: Ensembles, table: pd.DataFrame) -> Iterator[Check]:
    """A study is no part of the proof: its table shows the exact values beside the means."""
    yield from ()
