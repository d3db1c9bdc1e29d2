"""Parquet files that carry their provenance. docs/data-format.md describes the format."""

import hashlib
import json
import os
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from monitored_dyson._version import __version__

FORMAT_VERSION = 1
METADATA_KEY = b"monitored_dyson"
INDEX = ("trajectory", "t", "alpha")
REMEDY = "Delete it and build or simulate it again."


class StorageError(ValueError):
    """A file that this version cannot open. The message names the file and the remedy."""


def digest(*values: Any) -> str:
    """A hash that is the same on every machine."""
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()


@contextmanager
def atomic(path: str | PathLike[str]) -> Iterator[Path]:
    """Yield a temporary path, which replaces `path` only once the block has succeeded."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        yield partial
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_text(path: str | PathLike[str], text: str) -> None:
    with atomic(path) as partial:
        partial.write_text(text, encoding="utf-8", newline="\n")


def write(
    path: str | PathLike[str], columns: Any, kind: str, parameters: Mapping[str, Any]
) -> None:
    """Store a dict of columns, or a DataFrame without its index."""
    header = {
        "format_version": FORMAT_VERSION,
        "package_version": __version__,
        "kind": kind,
        "seed": parameters.get("seed"),
        "parameters": parameters,
    }
    table = pa.table({name: _column(columns[name]) for name in columns})
    table = table.replace_schema_metadata({METADATA_KEY: json.dumps(header, sort_keys=True)})
    with atomic(path) as partial, partial.open("wb") as file:
        pq.write_table(table, file, write_page_checksum=True, use_dictionary=list(INDEX))


def _column(values: Any) -> Any:
    if isinstance(values, np.ndarray) and values.dtype.kind in "if":
        # Arrow's own conversion imports pandas, which takes longer than many a shard.
        buffer = pa.py_buffer(np.ascontiguousarray(values))
        return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [None, buffer])
    return values


def read(path: str | PathLike[str], kind: str | None = None) -> tuple[pa.Table, dict[str, Any]]:
    """A stored table and its parameters. If `kind` is given, other kinds are refused."""
    with open(path, "rb") as file:
        try:
            table = pq.ParquetFile(file, page_checksum_verification=True).read(use_threads=False)
        except (pa.ArrowException, OSError) as error:
            raise StorageError(f"{path} is truncated, damaged or not Parquet. {REMEDY}") from error
    try:
        header = json.loads((table.schema.metadata or {})[METADATA_KEY])
        if header["format_version"] > FORMAT_VERSION:
            raise StorageError(
                f"{path} has format {header['format_version']}, and this version reads formats "
                f"up to {FORMAT_VERSION}. Upgrade monitored-dyson."
            )
        found, parameters = header["kind"], header["parameters"]
    except (KeyError, TypeError, json.JSONDecodeError):
        raise StorageError(
            f"{path} was not written by monitored-dyson. Open it with pandas.read_parquet, or "
            "move it away and build again."
        ) from None
    if kind not in (None, found):
        raise StorageError(
            f"{path} is of kind {found!r}, not {kind!r}. Open it with pandas.read_parquet."
        )
    return table, parameters


def long_format(times: np.ndarray, values: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """Columns with one row for each entry of arrays of shape (trajectory, time, alpha)."""
    shape = next(iter(values.values())).shape
    trajectory, time, alpha = np.indices(shape, dtype=np.int32).reshape(3, -1)
    index = dict(zip(INDEX, (trajectory, times[time], alpha + 1), strict=True))
    return index | {name: array.ravel() for name, array in values.items()}


def from_long_format(
    path: str | PathLike[str], table: pa.Table, parameters: Mapping[str, Any]
) -> dict[str, np.ndarray]:
    """The inverse of `long_format`."""
    shape = (parameters["ntraj"], len(parameters["times"]), parameters["n"])
    if table.num_rows != np.prod(shape):
        raise StorageError(f"{path} has {table.num_rows} rows, not {np.prod(shape)}. {REMEDY}")
    return {
        name: column.combine_chunks().flatten().to_numpy().reshape(shape[0], -1)
        if pa.types.is_large_list(column.type)
        else column.to_numpy().reshape(shape)
        for name, column in zip(table.column_names, table.columns, strict=True)
        if name not in INDEX
    }


def on_first_rows(records: np.ndarray, rows: int) -> pa.Array:
    """A column of lists: each trajectory's record on its first row, and nothing on its others."""
    ntraj, length = records.shape
    started = -(-np.arange(rows + 1) // (rows // ntraj))
    return pa.LargeListArray.from_arrays(length * started, records.ravel())
