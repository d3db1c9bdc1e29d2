"""An ensemble's arrays as Parquet, one row an eigenvalue. docs/data-format.md has the layout."""

import warnings
from collections.abc import Iterator, Mapping
from itertools import count, takewhile
from os import PathLike
from typing import Any

import numpy as np
import pyarrow as pa

from monitored_dyson.dynamics.model import model_of
from monitored_dyson.ensemble.origins import Origins, from_stretches
from monitored_dyson.support import storage
from monitored_dyson.support.arguments import Array

COLUMNS = {"log_eigenvalues": "log_eigenvalue", "exponents": "exponent"}  # the others are lists
GROUP_VALUES = 200_000  # written at a time
LIST_VALUES = 2**25  # in one cell. A cell cannot span pages, and a page holds at most 2 GiB.
HEADER_VALUES = 10_000  # of the times and the initial state. More go into columns.

Path = str | PathLike[str]


def columns(times: Array, arrays: Mapping[str, Array], first: int = 0) -> dict[str, Any]:
    """The columns that have a value in each row."""
    values = {column: arrays[name] for name, column in COLUMNS.items() if name in arrays}
    return storage.long_format(
        times, {"eigenvalue": np.exp(values["log_eigenvalue"])} | values, first
    )


def write(
    path: Path, parameters: Mapping[str, Any], arrays: Mapping[str, Array], origins: Origins | None
) -> None:
    """In the oldest format that can hold the ensemble, so that older releases open most files."""
    ntraj, times = len(arrays["log_eigenvalues"]), np.array(parameters["times"])
    initial = np.array(parameters["initial"] or ())
    lists = [name for name in arrays if name not in COLUMNS]
    long_lists = any(_flat(arrays[name][:1]).size > LIST_VALUES for name in lists)
    newest = bool(origins) or long_lists or times.size + initial.size > HEADER_VALUES
    if newest:
        layout = {"shape": initial.shape, "complex": initial.dtype.kind == "c"}
        header = {"format_version": 3, "initial": layout if initial.size else None}
        parameters = {key: parameters[key] for key in parameters if key not in ("times", "initial")}
    else:
        plain = "keep" not in parameters and initial.ndim < 2
        header = {} if plain else {"format_version": 2, "origins": None}
    size = max(1, GROUP_VALUES * ntraj // sum(array.size for array in arrays.values()))

    def groups() -> Iterator[dict[str, Any]]:
        for first in range(0, ntraj, size):
            part = {name: array[first : first + size] for name, array in arrays.items()}
            group = columns(times, part, first)
            rows = len(group["t"])
            for name in lists:
                group |= _on_first_rows(name, _flat(part[name]), rows)
            if newest and initial.size:  # once, on the file's first row
                once = np.empty((1, 0)) if first else _flat(initial[None])
                group["initial"] = _lists(once, rows)
            if origins:
                group |= _origin_columns(origins[first : first + size], rows)
            yield group

    storage.write_groups(path, groups(), "ensemble", parameters, header)


def _flat(array: Array) -> Array:
    """One row of real numbers for each trajectory."""
    flat = np.ascontiguousarray(array).reshape(len(array), array[0].size)
    return flat.view(float) if flat.dtype.kind == "c" else flat


def _on_first_rows(name: str, flat: Array, rows: int) -> dict[str, pa.Array]:
    """The columns name, name_1, name_2 and so on, as many as the longest list needs."""
    pieces = np.split(flat, range(LIST_VALUES, flat.shape[1], LIST_VALUES), axis=1)
    return {_piece(name, i): _lists(piece, rows) for i, piece in enumerate(pieces)}


def _piece(name: str, number: int) -> str:
    return f"{name}_{number}" if number else name


def _lists(flat: Array, rows: int) -> pa.Array:
    """Each trajectory's values on its first row, and an empty list on its others."""
    started = -(-np.arange(rows + 1) // (rows // len(flat)))
    return pa.LargeListArray.from_arrays(flat.shape[1] * started, flat.ravel())


def _origin_columns(origins: Origins, rows: int) -> dict[str, Any]:
    run, number = (np.repeat(a, rows // len(a)).astype("i4") for a in (origins.run, origins.number))
    seed = pa.DictionaryArray.from_arrays(run, origins.seeds)
    return {"origin_seed": seed, "origin_trajectory": number}


def read(path: Path) -> tuple[dict[str, Any], dict[str, Array], Origins | None]:
    table, header = storage.read_with_header(path, "ensemble")
    parameters = {key: _tuples(value) for key, value in header["parameters"].items()}
    newest = header["format_version"] == 3
    if newest:
        times = np.unique(storage.column(path, table, "t").unique())
        parameters |= {"times": tuple(times.tolist()), "initial": None}
    table = storage.in_order(path, table, parameters)
    if newest and (layout := header["initial"]):
        flat = _from_lists(path, table, "initial", 1)
        initial = _shaped(path, flat, layout["shape"], complex if layout["complex"] else float)
        parameters["initial"] = _tuples(initial.tolist())

    if "numpy_version" not in header and model_of(parameters).turns_at_once:
        warnings.warn(
            f"The states in {path} are biased: an earlier release took too long a step for this "
            "Hamiltonian. Its spectra are right. Its seed now gives another sample.",
            stacklevel=3,
        )
    ntraj, arrays = parameters["ntraj"], {}
    for name, (shape, kind) in model_of(parameters).fields.items():
        if name in COLUMNS:
            flat = storage.column(path, table, COLUMNS[name]).to_numpy(zero_copy_only=False)
        else:
            flat = _from_lists(path, table, name, ntraj)
        arrays[name] = _shaped(path, flat, (ntraj, *shape), kind)

    origins = from_stretches(header["origins"]) if header.get("origins") else None
    if newest and "origin_seed" in table.column_names:
        first_rows = slice(None, None, table.num_rows // ntraj)
        seed = storage.column(path, table, "origin_seed")[first_rows].dictionary_encode()
        number = storage.column(path, table, "origin_trajectory").to_numpy()[first_rows]
        origins = Origins(seed.dictionary.to_pylist(), seed.indices.to_numpy(), number)
    return parameters, arrays, origins


def _from_lists(path: Path, table: pa.Table, name: str, owners: int) -> Array:
    """One row for each of the `owners`, which share the table's rows equally."""
    further = takewhile(lambda i: _piece(name, i) in table.column_names, count(1))
    pieces = []
    for i in (0, *further):
        column = storage.column(path, table, _piece(name, i))
        if not isinstance(column, pa.ListArray | pa.LargeListArray):
            raise storage.damaged(path, f"has a column {name} that holds no lists")
        lengths = np.unique(np.asarray(column.value_lengths())[:: table.num_rows // owners])
        values = column.flatten().to_numpy(zero_copy_only=False)
        if len(lengths) > 1 or len(values) != lengths[0] * owners:
            raise storage.damaged(path, f"has a column {name} of the wrong lengths")
        pieces.append(values.reshape(owners, lengths[0]))
    return np.concatenate(pieces, axis=1) if len(pieces) > 1 else pieces[0]


def _shaped(path: Path, flat: Array, shape: tuple[int, ...], kind: type) -> Array:
    stored, entries = (float, 2) if kind is complex else (kind, 1)
    if flat.dtype != stored or flat.size != entries * np.prod(shape):
        raise storage.damaged(path, "has a column of the wrong size or type")
    return flat.ravel().view(kind).reshape(shape)


def _tuples(value: Any) -> Any:
    return tuple(map(_tuples, value)) if isinstance(value, list) else value
