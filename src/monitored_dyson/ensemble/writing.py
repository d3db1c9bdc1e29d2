"""Writing an ensemble as Parquet, one row an eigenvalue. docs/data-format.md has the layout."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from monitored_dyson.dynamics.model import EXTERNAL
from monitored_dyson.ensemble.origins import Origins
from monitored_dyson.ensemble.past import NO_PAST, Past
from monitored_dyson.support import storage
from monitored_dyson.support.arguments import Array
from monitored_dyson.support.rows import long_format

COLUMNS = {"log_eigenvalues": "log_eigenvalue", "exponents": "exponent"}  # other arrays go in lists
GROUP_VALUES = 200_000  # numbers that are written at a time
LIST_VALUES = 2**25  # in one cell. A cell cannot span pages, and a page holds at most 2 GiB.
HEADER_VALUES = 10_000  # of the times and the initial state. More go into columns.


def columns(times: Array, arrays: Mapping[str, Array], first: int = 0) -> dict[str, Any]:
    """The columns that have a value in each row."""
    values = {column: arrays[name] for name, column in COLUMNS.items() if name in arrays}
    return long_format(times, {"eigenvalue": np.exp(values["log_eigenvalue"])} | values, first)


def oldest_format(
    parameters: Mapping[str, Any], arrays: Mapping[str, Array], origins: Origins | None
) -> int:
    """The oldest format that can hold an ensemble, so that older releases open most files."""
    if "since" in parameters or parameters["method"] == EXTERNAL:  # a later start, or own states
        return 4
    initial = np.array(parameters["initial"] or ())
    long_header = len(parameters["times"]) + initial.size > HEADER_VALUES
    lists = [array for name, array in arrays.items() if name not in COLUMNS]
    long_list = any(as_real_rows(array[:1]).size > LIST_VALUES for array in lists)
    if origins or long_header or long_list:
        return 3
    if "keep" in parameters or initial.ndim == 2:
        return 2
    return 1


def write(
    path: storage.FilePath,
    parameters: Mapping[str, Any],
    arrays: Mapping[str, Array],
    origins: Origins | None,
    past: Past,
) -> None:
    version = oldest_format(parameters, arrays, origins)
    header: dict[str, Any] = {"format_version": version}
    if past != NO_PAST:
        header |= past._asdict()
    if version == 2:
        header["origins"] = None  # earlier releases look for this field

    times, initial = np.array(parameters["times"]), None
    if version >= 3:  # the times and the initial state go from the header into the columns
        header["initial"] = None
        if parameters["initial"]:
            initial = np.array(parameters["initial"])
            header["initial"] = {"shape": initial.shape, "complex": np.iscomplexobj(initial)}
        parameters = {key: parameters[key] for key in parameters if key not in ("times", "initial")}
    groups = _row_groups(times, arrays, origins, initial)
    storage.write_groups(path, groups, "ensemble", parameters, header)


def _row_groups(
    times: Array, arrays: Mapping[str, Array], origins: Origins | None, initial: Array | None
) -> Iterator[dict[str, Any]]:
    """All columns, for a few trajectories at a time."""
    ntraj = len(arrays["log_eigenvalues"])
    values_each = sum(array[0].size for array in arrays.values())
    size = max(1, GROUP_VALUES // values_each)  # trajectories in a group
    for first in range(0, ntraj, size):
        chosen = slice(first, first + size)
        part = {name: array[chosen] for name, array in arrays.items()}
        group = columns(times, part, first)
        nrows = len(group["t"])
        for name in part:
            if name not in COLUMNS:
                group |= _on_first_rows(name, as_real_rows(part[name]), nrows)
        if initial is not None:  # it stands once, on the file's first row
            once = as_real_rows(initial[None]) if first == 0 else np.empty((1, 0))
            group["initial"] = _list_column(once, nrows)
        if origins:
            group |= _origin_columns(origins[chosen], nrows)
        yield group


def as_real_rows(array: Array) -> Array:
    """One row of real numbers for each trajectory, with real and imaginary parts in turn."""
    flat = np.ascontiguousarray(array).reshape(len(array), array[0].size)
    return flat.view(float) if flat.dtype.kind == "c" else flat


def _on_first_rows(name: str, flat: Array, rows: int) -> dict[str, pa.Array]:
    """The columns name, name_1, name_2 and so on, as many as the longest list needs."""
    pieces = np.split(flat, range(LIST_VALUES, flat.shape[1], LIST_VALUES), axis=1)
    return {piece_name(name, i): _list_column(piece, rows) for i, piece in enumerate(pieces)}


def piece_name(name: str, number: int) -> str:
    return f"{name}_{number}" if number else name


def _list_column(flat: Array, rows: int) -> pa.Array:
    """Each trajectory's values on its first row, and an empty list on its others."""
    rows_each = rows // len(flat)
    # Arrow wants the offset of each row's list in the flat values.
    lists_before = (np.arange(rows + 1) + rows_each - 1) // rows_each  # ceil(row/rows_each)
    return pa.LargeListArray.from_arrays(flat.shape[1] * lists_before, flat.ravel())


def _origin_columns(origins: Origins, rows: int) -> dict[str, Any]:
    """The seed and number of each row's trajectory. Each seed's text is stored only once."""
    rows_each = rows // len(origins.run)
    run = np.repeat(origins.run, rows_each).astype(np.int32)
    number = np.repeat(origins.number, rows_each).astype(np.int32)
    seed = pa.DictionaryArray.from_arrays(run, origins.seeds)
    return {"origin_seed": seed, "origin_trajectory": number}
