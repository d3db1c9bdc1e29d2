"""A user's own grid: the mean entropies and purity at each time."""

from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from monitored_dyson.ensemble import Ensemble
from monitored_dyson.ensemble.trust import judged_mean, resolution_of
from monitored_dyson.experiments.study.settings import AXES, Settings
from monitored_dyson.shards import Ensembles, Plans, plan_simulation
from monitored_dyson.support.arguments import Array


def plan(s: Settings) -> Plans:
    """The ensembles, by their values of AXES once the method and the step are settled."""
    plans = {}
    for n in s.n:
        times = np.array(s.times_at(n))
        shared = {"times": tuple(times.tolist())}  # a copy for each point would fill gigabytes
        common: dict = {"times": times, "initial": s.initial_at(n), "hamiltonian": s.hamiltonian}
        for point in product([n], s.x_at(n), s.beta, s.average, s.method, s.dt):
            planned = plan_simulation(s.ntraj, **dict(zip(AXES, point, strict=True)), **common)
            # Studies are often begun small and then enlarged, and a partly filled shard is redone.
            planned = replace(planned, first_shard=1000, parameters=planned.parameters | shared)
            plans[tuple(planned.parameters[axis] for axis in AXES)] = planned
    return plans


def tabulate(s: Settings, ensembles: Ensembles, prediction: pd.DataFrame) -> pd.DataFrame:
    def observables(run: Ensemble) -> Array:
        return np.stack([*map(run.entropy, s.entropies.values()), run.purity()], axis=1)

    frames = []
    for key, ensemble in ensembles.items():
        first_shard = ensemble.shards[0]
        resolution = resolution_of(first_shard.arguments)
        mean, faults = judged_mean(ensemble.mean, observables, first_shard.arguments, resolution)
        rows: dict = dict(zip(AXES, key, strict=True)) | {"t": s.times_at(key[0])}
        for i, name in enumerate([*s.entropies, "purity"]):
            rows |= {name: mean.value[i], f"{name}_stderr": mean.stderr[i]}
        rows["trusted"] = (faults == "").all(axis=0)  # at this time, no observable has a fault
        frames.append(pd.DataFrame(rows | {"ensemble": str(Path(first_shard.path).parent)}))
    table = pd.concat(frames).astype({"dt": float})
    at_finite_n = prediction[prediction["n"] < np.inf].astype({"n": int})
    table = table.merge(at_finite_n, on=["n", "x", "beta", "average", "t"])
    leading = ["n", "x", "t", "entropy", "entropy_stderr", "purity", "purity_stderr"]
    leading += ["exact_entropy", "exact_purity"]  # these columns come first
    return table[leading + [column for column in table if column not in leading]]
