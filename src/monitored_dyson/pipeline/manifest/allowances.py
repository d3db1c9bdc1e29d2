"""How far the columns that magnify round-off may move. docs/checks.md says how to measure it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypedDict

from monitored_dyson.experiments.experiment import Experiment

UNMEASURED = 2e-5  # for a solved column that states no allowance: twice the solver's accuracy


class Allowances(TypedDict):
    """The allowances of one table."""

    columns: dict[str, float]
    rows: str  # a pandas query for the rows that get them, unless all do


def allowances(columns: Sequence[str] | Mapping[str, float], rows: str = "") -> Allowances:
    sizes = dict(columns) if isinstance(columns, Mapping) else dict.fromkeys(columns, UNMEASURED)
    return Allowances(columns=sizes, rows=rows)


NO_ALLOWANCES = allowances({})
# A claim's rate has three decimals, and a flip of the last one moves its checksum by up to 0.002.
OF_CLAIMS = allowances({"rate": 0.004})


# This column is a difference of two near numbers in any row, so it always gets its allowance.
IN_ALL_ROWS = "worst"
OF_WORST = 5e-4


def of_checks(figures: Iterable[Experiment]) -> Allowances:
    """The allowances of the table of checks. Its column `worst`, a ratio, moves most."""
    if any(figure.lacks_allowances for figure in figures):
        sizes = dict.fromkeys(["value", "expected", "tolerance"], UNMEASURED) | {"worst": 0.01}
    else:
        sizes = {"value": 1e-8, "expected": 1e-6, "tolerance": 5e-8, "worst": OF_WORST}
    return allowances(sizes, rows="solved")
