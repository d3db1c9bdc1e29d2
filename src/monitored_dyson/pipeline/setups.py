"""An experiment with its parameters, and its stages."""

from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from monitored_dyson.ensemble.checks import LINE, Check, as_evidence, from_solver
from monitored_dyson.experiments.experiment import experiment, has_part, part
from monitored_dyson.shards import Ensembles, Plans, Shard, Shards

Loader = Callable[[Shard], Any]


@dataclass(frozen=True)
class Setup:
    name: str  # of its config section: "fig1", or "studies/NAME"
    kind: str  # its folder in experiments/
    parameters: dict[str, Any]  # that section, and the seed

    @property
    def table(self) -> str:
        """Its path under results/, without a suffix."""
        return self.name if self.kind == "study" else f"tables/{self.name}"

    @property
    def figure(self) -> str:
        """Its path under figures/, without a suffix."""
        return self.name if self.kind == "study" else experiment(self.kind).figure

    @property
    def prediction_path(self) -> str:
        return f"results/predictions/{self.name}.parquet"

    @property
    def table_path(self) -> str:
        return f"results/{self.table}.parquet"

    @property
    def pictures(self) -> dict[str, str]:
        """The module that plots each of its pictures, by the picture's path under figures/."""
        if has_part(self.kind, "paper_plot"):
            return {f"paper/{self.name}": "paper_plot", self.figure: "plot"}
        return {self.figure: "plot"}

    @property
    def files(self) -> list[str]:
        """What a user gets of it."""
        tables = [self.prediction_path, self.table_path, f"results/{self.table}.csv"]
        pngs = [f"figures/{picture}.png" for picture in self.pictures]
        pdfs = [f"figures/{picture}.pdf" for picture in self.pictures]
        return tables + pngs + pdfs

    @property
    def theory_parameters(self) -> dict[str, Any]:
        """All that the prediction sees, so that a new seed or ntraj leaves it alone."""
        return {key: self.parameters[key] for key in part(self.kind, "Theory").model_fields}

    @cached_property
    def settings(self) -> Any:
        model = part(self.kind, "Settings")
        return model(**{key: self.parameters[key] for key in model.model_fields})

    @cached_property
    def plans(self) -> Plans:
        return part(self.kind, "analysis").plan(self.settings)

    @cached_property
    def shards(self) -> dict[Any, list[Shard]]:
        return {key: plan.shards(self.parameters["seed"]) for key, plan in self.plans.items()}

    def shard_paths(self, for_checks: bool = False) -> list[str]:
        """The shards that the table needs. The checks may need more."""
        keys = (key for key, plan in self.plans.items() if for_checks or not plan.checks_only)
        return list(dict.fromkeys(shard.path for key in keys for shard in self.shards[key]))

    def predict(self) -> pd.DataFrame:
        return part(self.kind, "prediction").predict(self.settings).reset_index(drop=True)

    def tabulate(
        self, prediction: pd.DataFrame, load: Loader = Shard.read, files: Iterable[str] = ()
    ) -> pd.DataFrame:
        ensembles = self._ensembles(load, files)
        table = part(self.kind, "analysis").tabulate(self.settings, ensembles, prediction)
        return table.reset_index(drop=True)

    def check(
        self,
        table: pd.DataFrame,
        prediction: pd.DataFrame,
        load: Loader = Shard.read,
        files: Iterable[str] = (),
    ) -> pd.DataFrame:
        ensembles = self._ensembles(load, files)
        rows = list(part(self.kind, "analysis").check(self.settings, ensembles, table))
        if has_part(self.kind, "line_checks"):
            of_lines = part(self.kind, "line_checks").check(self.settings, table, prediction)
            rows += as_evidence(LINE, of_lines)
        if experiment(self.kind).has_unmeasured_columns:
            rows = [from_solver(row) for row in rows]
        columns = ["figure", *(field.name for field in fields(Check))]
        return pd.DataFrame([{"figure": self.name} | asdict(row) for row in rows], columns=columns)

    def _ensembles(self, load: Loader, files: Iterable[str]) -> Ensembles:
        """`files` says where the shards are, which a module's `prefix:` can change."""
        found = {Path(path).parts[-2:]: path for path in files}

        def located(shard: Shard) -> Shard:
            return replace(shard, path=found.get(Path(shard.path).parts[-2:], shard.path))

        return {key: Shards([*map(located, shards)], load) for key, shards in self.shards.items()}
