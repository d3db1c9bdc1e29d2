"""What a figure's folder holds. Its `__init__.py` puts the parts together as `EXPERIMENT`.

settings.py    Theory: the config keys that the prediction may see. Settings: all of them.
prediction.py  The theory, as a table. It sees no simulation.
analysis.py    The ensembles that are needed, the table made of them, and its checks.
plot.py        A picture of both tables. It computes no physics.
caption.rst    For the report.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Generic, Protocol, TypeVar

if TYPE_CHECKING:
    from collections.abc import Iterator

    from matplotlib.figure import Figure
    from pandas import DataFrame

    from monitored_dyson.checks import Check
    from monitored_dyson.shards import Ensembles, Plans

T = TypeVar("T")
S = TypeVar("S")
Keys = TypeVar("Keys", contravariant=True)


class Prediction(Protocol[Keys]):
    def predict(self, s: Keys) -> DataFrame: ...


class Analysis(Protocol[Keys]):
    def plan(self, s: Keys) -> Plans: ...
    def tabulate(self, s: Keys, ensembles: Ensembles, prediction: DataFrame) -> DataFrame: ...
    def check(self, s: Keys, ensembles: Ensembles, table: DataFrame) -> Iterator[Check]: ...


class Plot(Protocol[Keys]):
    def draw(self, s: Keys, table: DataFrame, prediction: DataFrame) -> Figure: ...


@dataclass(frozen=True)
class Experiment(Generic[T, S]):
    position: int  # in the table of checks
    figure: str  # under figures/. One that starts with "beyond" is an extension.
    theory: type[T]
    settings: type[S]
    prediction: Prediction[T]
    analysis: Analysis[S]
    plot: Plot[S]
    solved: tuple[str, ...] = ()  # the columns that come from the numerical solver
