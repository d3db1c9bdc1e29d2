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

FORMAT_VERSION = 4  # the newest. A file is written in the oldest format that can hold it.
METADATA_KEY = b"monitored_dyson"
INDEX = ("trajectory", "t", "alpha")
REMEDY = "If it is a copy, copy it again. Otherwise, keep it and make a new one beside it."

FilePath = str | PathLike[str]


class StorageError(ValueError):
    """A file that this version cannot open. The message names the file and the remedy."""


def damaged(path: FilePath, fault: str) -> StorageError:
    return StorageError(f"{path} {fault}. {REMEDY}")


def digest(*values: Any) -> str:
    """A hash that is the same on every machine."""
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()


@contextmanager
def atomic(path: FilePath) -> Iterator[Path]:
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


def write_text(path: FilePath, text: str) -> None:
    with atomic(path) as partial:
        partial.write_text(text, encoding="utf-8", newline="\n")


def write(path: FilePath, columns: Any, kind: str, parameters: Mapping[str, Any]) -> None:
    """Store a dict of columns, or a DataFrame without its index."""
    write_groups(path, [columns], kind, parameters, {})


def write_groups(
    path: FilePath,
    groups: Iterable[Any],
    kind: str,
    parameters: Mapping[str, Any],
    extra: Mapping[str, Any],
) -> None:
    """Store rows that come a group at a time, with `extra` fields in the header."""
    header = {
        "format_version": 1,
        "package_version": __version__,
        "numpy_version": np.__version__,  # the random numbers of a seed may depend on it
        "kind": kind,
        "seed": parameters.get("seed"),
        "parameters": parameters,
    }
    text = json.dumps(header | dict(extra), sort_keys=True, default=_complex_as_json)
    tables = (pa.table({name: _arrow_column(group[name]) for name in group}) for group in groups)
    first = next(tables)  # the writer needs its schema before any row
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


def _arrow_column(values: Any) -> Any:
    if isinstance(values, np.ndarray) and values.dtype.kind in "if":
        # Arrow's own conversion imports pandas, which takes longer than many a shard.
        buffer = pa.py_buffer(np.ascontiguousarray(values))
        return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [None, buffer])
    return values


def read(path: FilePath, kind: str | None = None) -> tuple[pa.Table, dict[str, Any]]:
    """A stored table and its parameters. If `kind` is given, other kinds are refused."""
    with opened(path, kind) as (source, header), naming_damage(path):
        return source.read(use_threads=False), header["parameters"]


@contextmanager
def naming_damage(path: FilePath) -> Iterator[None]:
    """Turn Arrow's errors into ones that name the file and the remedy."""
    try:
        yield
    except MemoryError:
        raise
    except (pa.ArrowException, OSError, ValueError) as error:
        cause = str(error).strip().partition("\n")[0][:200].rstrip(".")
        raise damaged(path, f"is truncated, damaged or not Parquet ({cause})") from error


@contextmanager
def opened(path: FilePath, kind: str | None) -> Iterator[tuple[pq.ParquetFile, dict]]:
    """A file of ours whose rows are yet to be read, and its header."""
    with open(Path(path).expanduser(), "rb") as file:
        # In format 2 the header can pass the 100 MB that Arrow reads by default.
        longest_text = min(os.fstat(file.fileno()).st_size + 1, 2**31 - 1)  # the largest int32
        with naming_damage(path):
            source = pq.ParquetFile(
                file,
                page_checksum_verification=True,
                thrift_string_size_limit=longest_text,
                pre_buffer=False,  # with `buffer_size`, this reads a column piece by piece
                buffer_size=2**16,
            )
        yield source, _parse_header(path, _header_text(path, source), kind)


def _header_text(path: FilePath, source: pq.ParquetFile) -> bytes | None:
    with naming_damage(path):
        schema, footer = source.schema_arrow, source.metadata.metadata or {}
        schema.names  # noqa: B018, since decoding the names is what shows damage
        # The footer has no checksum, but Arrow keeps a second copy of the header and the types.
        copy = footer.pop(b"ARROW:schema", None)
        if copy:
            copy = pa.ipc.read_schema(pa.py_buffer(base64.b64decode(copy)))
    if copy and _shared_facts(copy, copy.metadata or {}) != _shared_facts(schema, footer):
        raise damaged(path, "has a damaged footer")
    return footer.get(METADATA_KEY)


def _parse_header(path: FilePath, text: bytes | None, kind: str | None) -> dict[str, Any]:
    try:
        header = json.loads(text or b"", object_hook=_complex_from_json)
        if header["format_version"] > FORMAT_VERSION:
            raise StorageError(
                f"{path} has format {header['format_version']}, and this version reads formats "
                f"up to {FORMAT_VERSION}. Upgrade monitored-dyson."
            )
        found_kind, _ = header["kind"], header["parameters"]
    except (KeyError, TypeError, json.JSONDecodeError, UnicodeDecodeError):
        raise StorageError(
            f"{path} was not written by monitored-dyson. Open it with pandas.read_parquet."
        ) from None
    if kind not in (None, found_kind):
        raise StorageError(
            f"{path} is of kind {found_kind!r}, not {kind!r}. Open it with pandas.read_parquet."
        )
    return header


def _shared_facts(schema: pa.Schema, metadata: Mapping[bytes, bytes]) -> tuple:
    """What must agree between a file's footer and Arrow's copy of it."""
    types = (getattr(kind, "value_type", kind) for kind in schema.types)  # of a list: its entries
    widths = [kind.bit_width if pa.types.is_floating(kind) else None for kind in types]
    return metadata.get(METADATA_KEY), widths
