"""The ensembles of an experiment, and the stages that read them."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import pandas as pd

from monitored_dyson.pipeline.experiment import Experiment
from monitored_dyson.pipeline.shards import Ensembles, Shard, Shards

Loader = Callable[[Shard], Any]


def shards(experiment: Experiment, checks: bool = True) -> list[Shard]:
    """The shards that the table needs, and with `checks` those that the checks need too."""
    plans = experiment.call("analysis", "plan").values()
    seed = experiment.parameters["seed"]
    return [s for plan in plans if checks or not plan.checks_only for s in plan.shards(seed)]


def tabulate(
    experiment: Experiment, prediction: pd.DataFrame, load: Loader = Shard.read
) -> pd.DataFrame:
    ensembles = _ensembles(experiment, load)
    return experiment.call("analysis", "tabulate", ensembles=ensembles, prediction=prediction)


def check(experiment: Experiment, table: pd.DataFrame, load: Loader = Shard.read) -> pd.DataFrame:
    checks = experiment.call(
        "analysis", "check", ensembles=_ensembles(experiment, load), table=table
    )
    return pd.DataFrame({"figure": experiment.name} | asdict(row) for row in checks)


def _ensembles(experiment: Experiment, load: Loader) -> Ensembles:
    plans = experiment.call("analysis", "plan")
    seed = experiment.parameters["seed"]
    return {key: Shards(plan.shards(seed), load) for key, plan in plans.items()}
