"""An experiment with its parameters, and its stages."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from monitored_dyson.experiments.experiment import Experiment
from monitored_dyson.experiments.style import Figure, style
from monitored_dyson.pipeline.catalogue import EXPERIMENTS
from monitored_dyson.shards import Ensembles, Plans, Shard, Shards

Loader = Callable[[Shard], Any]


@dataclass(frozen=True)
class Setup:
    name: str  # of its config section: "fig1", or "studies/NAME"
    kind: str  # its folder in experiments/
    parameters: dict[str, Any]  # that section, and the seed

    @property
    def experiment(self) -> Experiment:
        return EXPERIMENTS[self.kind]

    @property
    def table(self) -> str:
        """Its path under results/, without a suffix."""
        return self.name if self.kind == "study" else f"tables/{self.name}"

    @property
    def figure(self) -> str:
        """Its path under figures/, without a suffix."""
        return self.name if self.kind == "study" else self.experiment.figure

    @property
    def prediction_path(self) -> str:
        return f"results/predictions/{self.name}.parquet"

    @property
    def table_path(self) -> str:
        return f"results/{self.table}.parquet"

    @property
    def theory_parameters(self) -> dict[str, Any]:
        """All that the prediction sees, so that a new seed or ntraj leaves it alone."""
        return {key: self.parameters[key] for key in self.experiment.theory.model_fields}

    @cached_property
    def settings(self) -> Any:
        model = self.experiment.settings
        return model(**{key: self.parameters[key] for key in model.model_fields})

    @cached_property
    def plans(self) -> Plans:
        return self.experiment.analysis.plan(self.settings)

    def shards(self, checks_only: bool) -> Iterator[Shard]:
        """The shards that the table needs, or else those that only the checks need."""
        for plan in self.plans.values():
            if plan.checks_only == checks_only:
                yield from plan.shards(self.parameters["seed"])

    def predict(self) -> pd.DataFrame:
        return self.experiment.prediction.predict(self.settings).reset_index(drop=True)

    def tabulate(self, prediction: pd.DataFrame, load: Loader = Shard.read) -> pd.DataFrame:
        table = self.experiment.analysis.tabulate(self.settings, self._ensembles(load), prediction)
        return table.reset_index(drop=True)

    def check(self, table: pd.DataFrame, load: Loader = Shard.read) -> pd.DataFrame:
        checks = self.experiment.analysis.check(self.settings, self._ensembles(load), table)
        return pd.DataFrame({"figure": self.name} | asdict(row) for row in checks)

    def draw(self, table: pd.DataFrame, prediction: pd.DataFrame) -> Figure:
        with style():
            return self.experiment.plot.draw(self.settings, table, prediction)

    def _ensembles(self, load: Loader) -> Ensembles:
        seed = self.parameters["seed"]
        return {key: Shards(plan.shards(seed), load) for key, plan in self.plans.items()}
