"""A *setup* is a figure or a study with its parameters. Each stage of a build is a method of it."""

from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, fields, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, cast

import pandas as pd

from monitored_dyson.ensemble.checks import LINE, Check, as_evidence, from_solver
from monitored_dyson.experiments.experiment import experiment, has_part, part
from monitored_dyson.experiments.fields import Section
from monitored_dyson.pipeline.theory_setup import TheorySetup
from monitored_dyson.shards import Ensembles, Plans, Shard, Shards

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Loader = Callable[[Shard], Any]
Table: TypeAlias = pd.DataFrame


class Analysis(Protocol):
    """A figure's analysis.py."""

    def plan(self, s: Section) -> Plans: ...
    def tabulate(self, s: Section, ensembles: Ensembles, prediction: Table) -> Table: ...
    def check(self, s: Section, ensembles: Ensembles, table: Table) -> Iterable[Check]: ...


class LineChecks(Protocol):
    """A figure's line_checks.py."""

    def check(self, s: Section, table: Table, prediction: Table) -> Iterable[Check]: ...


class Plot(Protocol):
    """A figure's plot.py or paper_plot.py."""

    def draw(self, s: Section, table: Table, prediction: Table) -> "Figure": ...


@dataclass(frozen=True)
class Setup(TheorySetup):
    @property
    def table(self) -> str:
        """The table's path under results/, without a suffix."""
        return self.name if self.kind == "study" else f"tables/{self.name}"

    @property
    def figure(self) -> str:
        """The detailed picture's path under figures/, without a suffix."""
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
        """The tables and pictures that its target makes."""
        tables = [self.prediction_path, self.table_path, f"results/{self.table}.csv"]
        pngs = [f"figures/{picture}.png" for picture in self.pictures]
        pdfs = [f"figures/{picture}.pdf" for picture in self.pictures]
        return tables + pngs + pdfs

    @cached_property
    def settings(self) -> Section:
        model = part(self.kind, "settings").Settings
        return model(**{key: self.parameters[key] for key in model.model_fields})

    @property
    def analysis(self) -> Analysis:
        return cast(Analysis, part(self.kind, "analysis"))

    @cached_property
    def plans(self) -> Plans:
        return self.analysis.plan(self.settings)

    @cached_property
    def shards(self) -> dict[Any, list[Shard]]:
        return {key: plan.shards(self.parameters["seed"]) for key, plan in self.plans.items()}

    def shard_paths(self, for_checks: bool = False) -> list[str]:
        """The shards that the table needs. The checks may need more."""
        keys = (key for key, plan in self.plans.items() if for_checks or not plan.checks_only)
        return list(dict.fromkeys(shard.path for key in keys for shard in self.shards[key]))

    def tabulate(
        self, prediction: Table, load: Loader = Shard.read, files: Iterable[str] = ()
    ) -> Table:
        ensembles = self._ensembles(load, files)
        table = self.analysis.tabulate(self.settings, ensembles, prediction)
        return table.reset_index(drop=True)

    def check(
        self, table: Table, prediction: Table, load: Loader = Shard.read, files: Iterable[str] = ()
    ) -> Table:
        ensembles = self._ensembles(load, files)
        rows = list(self.analysis.check(self.settings, ensembles, table))
        if has_part(self.kind, "line_checks"):
            lines = cast(LineChecks, part(self.kind, "line_checks"))
            rows += as_evidence(LINE, lines.check(self.settings, table, prediction))
        if experiment(self.kind).lacks_allowances:
            rows = [from_solver(row) for row in rows]
        columns = ["figure", *(field.name for field in fields(Check))]
        return pd.DataFrame([{"figure": self.name} | asdict(row) for row in rows], columns=columns)

    def draw(self, module: str, table: Table, prediction: Table) -> "Figure":
        """The picture from the module "plot" or "paper_plot"."""
        return cast(Plot, part(self.kind, module)).draw(self.settings, table, prediction)

    def _ensembles(self, load: Loader, files: Iterable[str]) -> Ensembles:
        """The ensembles, with their shards at `files`: Snakemake's `prefix:` can move them."""
        found = {Path(path).parts[-2:]: path for path in files}  # by folder and file name

        def located(shard: Shard) -> Shard:
            return replace(shard, path=found.get(Path(shard.path).parts[-2:], shard.path))

        return {key: Shards([*map(located, shards)], load) for key, shards in self.shards.items()}
