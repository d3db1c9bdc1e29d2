"""Fingerprints of a table's content that can tell round-off from a real change.

A column has a hash, for identity. A column of floats also has a sum with fixed irregular
weights, and a non-negative one has a second such sum of its logarithms, so that its smallest
entries count too. Round-off hardly moves these sums, and any other change does. A column
from the numerical solver is held to that solver's accuracy instead.
"""

import hashlib
import json
import re
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from monitored_dyson.pipeline.code import ROOT, content
from monitored_dyson.support import storage
from monitored_dyson.support.arguments import Array

IDENTICAL, ROUND_OFF, DIFFERENT = "identical", "equal within round-off", "DIFFERENT"
NO_REFERENCE = "no reference"
# Each sum, its scale, and their allowed ratio: about ten times what other kernels cause.
SUMS = [("sum", "norm", 1e-9), ("norm", "norm", 1e-9), ("log_sum", "log_norm", 1e-8)]
SOLVER_ERROR = 1e-5  # absolute, of one value: its fit is ill-conditioned, and magnifies round-off
SMALLEST = 1e-300  # below this, underflow depends on the processor


def describe(path: str) -> dict[str, Any]:
    """The manifest's entry for one stored table."""
    table, parameters = storage.read(path)
    return {
        "parameters": _hash(json.dumps(parameters, sort_keys=True).encode()),
        "columns": {name: _fingerprint(table[name].to_numpy()) for name in table.column_names},
    }


def find_manifest(name: str) -> Path | None:
    """The manifest in the working folder, or else the one that comes with the workflow."""
    return next((path for path in (Path(name), ROOT / name) if path.is_file()), None)


def manifest_content(name: str) -> str | None:
    return content(find_manifest(name) or name)


def write_manifest(manifest: str, paths: Iterable[str]) -> None:
    # One line a table keeps the file short and its diffs readable.
    lines = [f"{json.dumps(_name(path))}: {json.dumps(describe(path))}" for path in sorted(paths)]
    storage.write_text(manifest, "{\n" + ",\n".join(lines) + "\n}\n")


def verify(
    manifest: str | Path | None, paths: Iterable[str], solved: Mapping[str, Collection[str]] = {}
) -> pd.DataFrame:
    """One row a table: its worst status, and the columns that have it.

    `solved` names the columns that come from the solver, for each table that has any.
    """
    references = _read_manifest(manifest) if manifest else {}
    rows = []
    for path in sorted(paths):
        found, reference = describe(path), references.get(_name(path))
        if reference is None or reference["parameters"] != found["parameters"]:
            rows.append((path, NO_REFERENCE, ""))
            continue
        new, old, fitted = found["columns"], reference["columns"], solved.get(_name(path), ())
        statuses = {key: _status(new.get(key), old.get(key), key in fitted) for key in old | new}
        worst = max(statuses.values(), key=[IDENTICAL, ROUND_OFF, DIFFERENT].index)
        columns = [name for name, status in statuses.items() if status == worst != IDENTICAL]
        rows.append((path, worst, ", ".join(columns)))
    return pd.DataFrame(rows, columns=["table", "status", "columns"])


def _name(path: str) -> str:
    """Without the `prefix:` of a workflow that imports this one as a module."""
    return re.sub(r"^.*?/(?=results/(ensembles|predictions|tables|claims)/)", "", path)


def _read_manifest(path: str | Path) -> dict[str, Any]:
    try:
        references = json.loads(Path(path).read_bytes())
        if all(entry.keys() == {"parameters", "columns"} for entry in references.values()):
            return references
    except (ValueError, AttributeError):
        pass
    raise storage.StorageError(
        f"{path} is not a manifest of checksums. Restore it, or run the target renew_checksums."
    )


def _hash(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def _fingerprint(values: np.ndarray) -> dict[str, Any]:
    if values.dtype.kind in "iub":
        return {"hash": _hash(values.astype("<i8").tobytes())}
    if values.dtype.kind != "f":
        return {"hash": _hash(json.dumps(values.tolist(), default=np.ndarray.tolist).encode())}
    finite = np.isfinite(values)
    pattern = np.where(finite, 0, np.nan_to_num(values, nan=1, posinf=2, neginf=3)).astype("u1")
    values = np.where(finite, values, 0).astype("<f8") + 0.0
    size = np.abs(values).max(initial=SMALLEST)  # the squares of tiny values would underflow
    entry = {
        "hash": _hash(values.tobytes() + pattern.tobytes()),
        "pattern": _hash(pattern.tobytes()),
        "sum": _weighted_sum(values),
        "norm": float(size * np.linalg.norm(values / size)),
    }
    if (values >= 0).all():
        entry["log_sum"] = _weighted_sum(np.log(np.maximum(values, SMALLEST)))
        entry["log_norm"] = len(values) ** 0.5
    return entry


def _weighted_sum(values: Array) -> float:
    """Weights of either sign and of size 1 to 2, from the multiples of the golden ratio."""
    phase = np.arange(1, len(values) + 1) * ((5**0.5 - 1) / 2)
    phase -= np.floor(phase)
    return float(2 * ((phase - (phase < 0.5)) * values).sum())


def _status(found: dict[str, Any] | None, reference: dict[str, Any] | None, solved: bool) -> str:
    if found is None or reference is None:
        return DIFFERENT
    if found["hash"] == reference["hash"]:
        return IDENTICAL
    if "sum" not in reference or found.get("pattern") != reference["pattern"]:
        return DIFFERENT
    if solved:
        # The weights are at most 2, and few values are as far off as they may be.
        change = max(abs(found[total] - reference[total]) for total in ("sum", "norm"))
        return ROUND_OFF if change <= 2 * SOLVER_ERROR else DIFFERENT
    close = all(
        abs(found.get(total, np.nan) - reference[total]) <= allowed * reference[scale]
        for total, scale, allowed in SUMS
        if total in reference
    )
    return ROUND_OFF if close else DIFFERENT
