"""One figure's way from its config section to its prediction, table, checks and picture."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from inspect import signature
from typing import Any


@dataclass(frozen=True)
class Experiment:
    """A config section, and the name of its modules in predictions/, analysis/ and plots/."""

    name: str
    module: str
    parameters: dict[str, Any]
    table: str  # under results/, without a suffix
    figure: str  # under figures/, without a suffix

    def function(self, stage: str, name: str) -> Callable[..., Any]:
        return getattr(import_module(f"monitored_dyson.{stage}.{self.module}"), name)

    def arguments(self, stage: str, name: str, **extra: Any) -> dict[str, Any]:
        """Those of the parameters and of `extra` that a stage's function names."""
        wanted = signature(self.function(stage, name)).parameters
        return {key: value for key, value in (self.parameters | extra).items() if key in wanted}

    def call(self, stage: str, name: str, **extra: Any) -> Any:
        return self.function(stage, name)(**self.arguments(stage, name, **extra))

    @property
    def prediction_path(self) -> str:
        return f"results/predictions/{self.name}.parquet"

    @property
    def table_path(self) -> str:
        return f"results/{self.table}.parquet"
