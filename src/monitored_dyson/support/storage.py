"""Parquet files that carry their provenance. docs/data-format.md describes the format."""

import base64
import hashlib
import json
import os
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from monitored_dyson._version import __version__

FORMAT_VERSION = 3  # the newest. A file that needs nothing of it is written in an older one.
METADATA_KEY = b"monitored_dyson"
INDEX = ("trajectory", "t", "alpha")
REMEDY = "If it is a copy, copy it again. Otherwise, keep it and make a new one beside it."


class StorageError(ValueError):
    """A file that this version cannot open. The message names the file and the remedy."""


def damaged(path: str | PathLike[str], fault: str) -> StorageError:
    return StorageError(f"{path} {fault}. {REMEDY}")


def digest(*values: Any) -> str:
    """A hash that is the same on every machine."""
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()


@contextmanager
def atomic(path: str | PathLike[str]) -> Iterator[Path]:
    """Yield a temporary path, which replaces `path` only once the block has succeeded."""
    path = Path(path).expanduser()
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
    write_groups(path, [columns], kind, parameters, {})


def write_groups(
    path: str | PathLike[str],
    groups: Iterable[Any],
    kind: str,
    parameters: Mapping[str, Any],
    extra: Mapping[str, Any],
) -> None:
    """As `write`, for rows that come a group at a time, and with `extra` fields in the header."""
    header = {
        "format_version": 1,
        "package_version": __version__,
        "numpy_version": np.__version__,  # the random numbers of a seed may depend on it
        "kind": kind,
        "seed": parameters.get("seed"),
        "parameters": parameters,
    }
    text = json.dumps(header | dict(extra), sort_keys=True, default=_complex_as_json)
    tables = (pa.table({name: _column(group[name]) for name in group}) for group in groups)
    first = next(tables)
    options = {"write_page_checksum": True, "use_dictionary": [*INDEX, "origin_seed"]}
    with (
        atomic(path) as partial,
        partial.open("wb") as file,
        pq.ParquetWriter(file, first.schema.with_metadata({METADATA_KEY: text}), **options) as out,
    ):
        for table in chain([first], tables):
            out.write_table(table)


def _complex_as_json(value: complex) -> dict[str, float]:
    return {"real": value.real, "imag": value.imag}


def _complex_from_json(fields: dict[str, Any]) -> Any:
    return complex(**fields) if fields.keys() == {"real", "imag"} else fields


def _column(values: Any) -> Any:
    if isinstance(values, np.ndarray) and values.dtype.kind in "if":
        # Arrow's own conversion imports pandas, which takes longer than many a shard.
        buffer = pa.py_buffer(np.ascontiguousarray(values))
        return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [None, buffer])
    return values


def read(path: str | PathLike[str], kind: str | None = None) -> tuple[pa.Table, dict[str, Any]]:
    """A stored table and its parameters. If `kind` is given, other kinds are refused."""
    table, header = read_with_header(path, kind)
    return table, header["parameters"]


def read_with_header(path: str | PathLike[str], kind: str | None) -> tuple[pa.Table, dict]:
    with open(Path(path).expanduser(), "rb") as file:
        try:
            # In format 2 the header can pass the 100 MB that Arrow reads by default.
            limits = {
                "thrift_string_size_limit": min(os.fstat(file.fileno()).st_size + 1, 2**31 - 1)
            }
            source = pq.ParquetFile(file, page_checksum_verification=True, **limits)
            table, footer = source.read(use_threads=False), source.metadata.metadata or {}
            table.column_names  # noqa: B018, which decodes them
            # The footer has no checksum, but Arrow keeps a second copy of the header and types.
            copy = footer.get(b"ARROW:schema")
            copy = copy and pa.ipc.read_schema(pa.py_buffer(base64.b64decode(copy)))
        except MemoryError:
            raise
        except (pa.ArrowException, OSError, ValueError) as error:
            cause = str(error).strip().partition("\n")[0][:200].rstrip(".")
            raise damaged(path, f"is truncated, damaged or not Parquet ({cause})") from error
    if copy and _essentials(copy, copy.metadata or {}) != _essentials(table.schema, footer):
        raise damaged(path, "has a damaged footer")
    try:
        header = json.loads(footer[METADATA_KEY], object_hook=_complex_from_json)
        if header["format_version"] > FORMAT_VERSION:
            raise StorageError(
                f"{path} has format {header['format_version']}, and this version reads formats "
                f"up to {FORMAT_VERSION}. Upgrade monitored-dyson."
            )
        found, _ = header["kind"], header["parameters"]
    except (KeyError, TypeError, json.JSONDecodeError, UnicodeDecodeError):
        raise StorageError(
            f"{path} was not written by monitored-dyson. Open it with pandas.read_parquet."
        ) from None
    if kind not in (None, found):
        raise StorageError(
            f"{path} is of kind {found!r}, not {kind!r}. Open it with pandas.read_parquet."
        )
    return table, header


def _essentials(schema: pa.Schema, metadata: Mapping[bytes, bytes]) -> tuple:
    types = (getattr(kind, "value_type", kind) for kind in schema.types)
    return metadata.get(METADATA_KEY), [pa.types.is_floating(t) and t.bit_width for t in types]


def long_format(
    times: np.ndarray, values: dict[str, np.ndarray], first: int = 0
) -> dict[str, np.ndarray]:
    """Columns with one row for each entry of arrays of shape (trajectory, time, alpha)."""
    shape = next(iter(values.values())).shape
    trajectory, time, alpha = np.indices(shape, dtype=np.int32).reshape(3, -1)
    index = dict(zip(INDEX, (trajectory + first, times[time], alpha + 1), strict=True))
    return index | {name: array.ravel() for name, array in values.items()}


def column(path: str | PathLike[str], table: pa.Table, name: str) -> pa.Array:
    if table.column_names.count(name) != 1 or table[name].null_count:
        raise damaged(path, f"lacks the column {name}, or some of its values")
    return table[name].combine_chunks()


def in_order(path: str | PathLike[str], table: pa.Table, parameters: Mapping[str, Any]) -> pa.Table:
    """The rows in the order of `long_format`, if they are exactly those that it makes."""
    times = np.array(parameters["times"])
    shape = (parameters["ntraj"], len(times), parameters["n"])
    if table.num_rows != np.prod(shape):
        raise damaged(path, f"has {table.num_rows} rows, not {np.prod(shape)}")
    expected = np.ix_(np.arange(shape[0]), times, np.arange(1, shape[2] + 1))

    def is_ordered(table: pa.Table) -> bool:
        found = (column(path, table, name).to_numpy(zero_copy_only=False) for name in INDEX)
        return all((a.reshape(shape) == b).all() for a, b in zip(found, expected, strict=True))

    if is_ordered(table) or is_ordered(table := table.sort_by([(n, "ascending") for n in INDEX])):
        return table
    raise damaged(path, "has other trajectories, times or ranks than its header says")
