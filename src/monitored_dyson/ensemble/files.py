"""An ensemble's arrays as Parquet, one row an eigenvalue. docs/data-format.md has the layout."""

from collections.abc import Iterator, Mapping
from os import PathLike
from typing import Any

import numpy as np
import pyarrow as pa

from monitored_dyson.support import storage
from monitored_dyson.support.arguments import Array
from monitored_dyson.dynamics.model import model_of
from monitored_dyson.ensemble.origins import Origins

COLUMNS = {"log_eigenvalues": "log_eigenvalue", "exponents": "exponent"}  # the others are lists
GROUP_VALUES = 200_000  # written at a time


def columns(times: Array, arrays: Mapping[str, Array], first: int = 0) -> dict[str, Any]:
    """The columns that have a value in each row."""
    values = {column: arrays[name] for name, column in COLUMNS.items() if name in arrays}
    return storage.long_format(
        times, {"eigenvalue": np.exp(values["log_eigenvalue"])} | values, first
    )


def write(
    path: str | PathLike[str],
    parameters: Mapping[str, Any],
    arrays: Mapping[str, Array],
    origins: Origins | None,
) -> None:
    ntraj, times = len(arrays["log_eigenvalues"]), np.array(parameters["times"])
    size = max(1, GROUP_VALUES * ntraj // sum(array.size for array in arrays.values()))

    def groups() -> Iterator[dict[str, Any]]:
        for first in range(0, ntraj, size):
            part = {name: array[first : first + size] for name, array in arrays.items()}
            group = columns(times, part, first)
            lists = {name: array for name, array in part.items() if name not in COLUMNS}
            yield group | {name: _on_first_rows(a, len(group["t"])) for name, a in lists.items()}

    plain = not origins and "keep" not in parameters and np.ndim(parameters["initial"]) < 2
    extra = {} if plain else {"format_version": 2, "origins": origins}
    storage.write_groups(path, groups(), "ensemble", parameters, extra)


def read(path: str | PathLike[str]) -> tuple[dict[str, Any], dict[str, Array], Origins | None]:
    table, header = storage.read_with_header(path, "ensemble")
    parameters = {key: _tuples(value) for key, value in header["parameters"].items()}
    model = model_of(parameters)
    table = storage.in_order(path, table, parameters)
    arrays = {}
    for name, (shape, kind) in model.fields.items():
        column = storage.column(path, table, COLUMNS.get(name, name))
        if name not in COLUMNS:
            if not isinstance(column, pa.ListArray | pa.LargeListArray):
                raise storage.damaged(path, f"has a column {name} that holds no lists")
            lengths = np.unique(np.asarray(column.value_lengths())[:: len(model.times) * model.n])
            column = column.flatten()
            if len(lengths) > 1 or len(column) != lengths[0] * parameters["ntraj"]:
                raise storage.damaged(path, f"has a column {name} of the wrong lengths")
        flat = column.to_numpy(zero_copy_only=False)
        try:
            flat = (
                flat.view(complex)
                if kind is complex
                else flat.astype(kind, casting="safe", copy=False)
            )
            arrays[name] = flat.reshape(parameters["ntraj"], *shape)
        except (ValueError, TypeError):
            raise storage.damaged(path, f"has a column {name} of the wrong size or type") from None
    return parameters, arrays, _tuples(header.get("origins"))


def _tuples(value: Any) -> Any:
    return tuple(map(_tuples, value)) if isinstance(value, list) else value


def _on_first_rows(array: Array, rows: int) -> pa.Array:
    """A column of lists: each trajectory's values on its first row, and nothing on its others."""
    flat = np.ascontiguousarray(array).ravel()
    flat = flat.view(float) if flat.dtype.kind == "c" else flat
    started = -(-np.arange(rows + 1) // (rows // len(array)))
    return pa.LargeListArray.from_arrays(len(flat) // len(array) * started, flat)
