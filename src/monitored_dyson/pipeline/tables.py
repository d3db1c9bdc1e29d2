"""Tables as Parquet for programs, and as CSV for readers."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from monitored_dyson.support import storage

LABELS = ("x", "nx", "t", "tau", "gamma_t")


def read_table(path: str, made_for: Mapping[str, Any] | None = None) -> pd.DataFrame:
    """Read a stored table. If `made_for` is given, its header must have those parameters."""
    table, parameters = storage.read(path, "table")
    if made_for is not None and storage.digest(parameters) != storage.digest(made_for):
        raise storage.StorageError(f"{path} was made for other parameters. Run the build again.")
    return table.to_pandas()


def write_table(table: pd.DataFrame, paths: Iterable[str], parameters: Mapping[str, Any]) -> None:
    """Write `table` to each path, as CSV if its suffix says so and otherwise as Parquet."""
    for path in map(Path, paths):
        if path.suffix == ".csv":
            storage.write_text(path, csv(table))
        else:
            storage.write(path, table, "table", parameters)


def csv(table: pd.DataFrame) -> str:
    """A table as CSV, with seven digits. A column of LABELS gets enough to stay distinct."""

    def text(column: pd.Series) -> pd.Series:
        labels = column.unique() if column.name in LABELS else ()
        distinct = {d: len({f"{value:.{d}g}" for value in labels}) for d in range(7, 16)}
        digits = max(distinct, key=lambda d: distinct[d])  # the fewest that keep the most apart
        # Some readers guess a column's type from its first rows, so 0.0 is neither 0 nor blank.
        return column.map(lambda value: repr(float(f"{value:.{digits}g}")).replace("nan", "NaN"))

    floats = {name: text(table[name]) for name in table.select_dtypes("float")}
    return table.assign(**floats).to_csv(index=False, lineterminator="\n")
