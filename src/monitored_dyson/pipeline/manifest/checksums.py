"""The manifest, which has a fingerprint of each column of each table, and the test against it."""

import json
import platform
import re
from collections.abc import Iterable, Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_info

from monitored_dyson.pipeline.freshness.code import content
from monitored_dyson.pipeline.manifest.allowances import IN_ALL_ROWS, NO_ALLOWANCES, Allowances
from monitored_dyson.pipeline.manifest.fingerprints import (
    Change,
    change,
    fingerprint,
    is_whole,
    short_hash,
)
from monitored_dyson.pipeline.paths import ROOT
from monitored_dyson.support import storage

IDENTICAL, CLOSE, DIFFERENT = "identical", "equal within round-off", "DIFFERENT"
NO_REFERENCE = "no reference"
LIBRARIES = "libraries"  # the one key of the manifest that names no table

# The tables of checks and claims have columns of prose, which may be reworded at will.
WITH_PROSE = r"results/(claims/\w+|tables/(checks|claims|equations|errata))\.parquet"
PROSE = {"check", "statement", "quantity", "also_tested", "route", "functions"}
PROSE |= {"printed_form", "corrected_form", "point"}  # of an erratum


def describe(path: str, allowed: Allowances) -> dict[str, Any]:
    """The manifest's entry for one stored table."""
    table, parameters = storage.read(path)
    columns = {name: table[name].to_numpy() for name in table.column_names}
    columns = _without_prose(path, columns)
    entry = {
        "parameters": short_hash(json.dumps(parameters, sort_keys=True).encode()),
        "columns": {name: fingerprint(values) for name, values in columns.items()},
    }
    if allowed["rows"]:
        # The rows that get no allowance have fingerprints of their own, to be judged strictly.
        others = ~pd.DataFrame(columns).eval(allowed["rows"]).to_numpy()
        names = [name for name in allowed["columns"] if name in columns and name != IN_ALL_ROWS]
        entry["other_rows"] = {name: fingerprint(columns[name][others]) for name in names}
    return entry


def _without_prose(path: str, columns: dict[str, Any]) -> dict[str, Any]:
    if not re.fullmatch(WITH_PROSE, _manifest_key(path)):
        return columns
    return {name: column for name, column in columns.items() if name not in PROSE}


def libraries() -> str:
    """What decides the round-off of this process."""
    packages = [f"{name} {version(name)}" for name in ("numpy", "scipy", "python-flint")]
    found = [each for each in threadpool_info() if each["user_api"] == "blas"]
    keys = ("internal_api", "version", "architecture")
    blas = {" ".join(each[key] for key in keys if each.get(key)) for each in found}
    machine = f"{platform.system()} {platform.machine()}"
    return ", ".join([f"Python {platform.python_version()}", *packages, *sorted(blas), machine])


def manifest_libraries(manifest: str | Path | None) -> str:
    return _read_manifest(manifest).get(LIBRARIES, "libraries that it does not name")


def find_manifest(name: str) -> Path | None:
    """The manifest in the working folder, or else the one that comes with the workflow."""
    return next((path for path in (Path(name), ROOT / name) if path.is_file()), None)


def manifest_content(name: str) -> str | None:
    return content(find_manifest(name) or name)


def renew_manifest(
    manifest: str, paths: Iterable[str], allowed: Mapping[str, Allowances]
) -> list[str]:
    """Rewrite the entries that no longer fit these tables, and return a line about each.

    An entry that differs by round-off alone is kept, so a diff of the file shows the real change.
    """
    references = _read_manifest(find_manifest(manifest))
    old_libraries = references.pop(LIBRARIES, None)

    entries, changes, keeps_any = {}, [], False  # if any is kept, so are the old libraries
    for path in sorted(paths):
        name = _manifest_key(path)
        reference, allowances = references.pop(name, None), allowed.get(name, NO_ALLOWANCES)
        status, columns, _, change = _compare_with_reference(path, reference, allowances)
        if status in (IDENTICAL, CLOSE):
            entries[name], keeps_any = reference, True
            continue
        entries[name] = describe(path, allowances)
        if status == DIFFERENT:
            changes.append(f"DIFFERENT {name}: column {columns} ({change})")
        else:
            changes.append(f"new {name}" + (" (it has other parameters)" if reference else ""))
    changes += [f"gone {name}" for name in references]  # entries whose table is not in `paths`

    made_with = old_libraries if keeps_any and old_libraries else libraries()
    # One line a table keeps the file short and its diffs readable.
    entries = {LIBRARIES: made_with} | entries
    lines = [f"{json.dumps(name)}: {json.dumps(entry)}" for name, entry in entries.items()]
    behind_any_link = Path(manifest).resolve()
    storage.write_text(behind_any_link, "{\n" + ",\n".join(lines) + "\n}\n")
    return changes


def verify(
    manifest: str | Path | None, paths: Iterable[str], allowed: Mapping[str, Allowances] = {}
) -> pd.DataFrame:
    """One row a table: its status, the columns that have that status, and its largest change."""
    references = _read_manifest(manifest)
    rows = []
    for path in sorted(paths):
        name = _manifest_key(path)
        reference, allowances = references.get(name), allowed.get(name, NO_ALLOWANCES)
        rows.append((path, *_compare_with_reference(path, reference, allowances)))
    return pd.DataFrame(rows, columns=["table", "status", "columns", "used", "change"])


def _compare_with_reference(
    path: str, reference: dict | None, allowed: Allowances
) -> tuple[str, str, float, str]:
    """A table's status, its columns with that status, the allowance used, and the worst change."""
    found = describe(path, allowed)
    if reference is None or reference["parameters"] != found["parameters"]:
        return NO_REFERENCE, "", np.nan, ""
    old = _without_prose(path, reference["columns"])  # an older manifest still lists prose
    new = found["columns"]
    moved = [name for name in old | new if _hash(old, name) != _hash(new, name)]
    if not moved:
        return IDENTICAL, "", 0, ""

    changes = {name: _column_change(name, found, reference, allowed) for name in moved}
    worst = max(changes, key=lambda name: changes[name].used)
    too_far = [name for name in moved if changes[name].used > 1]
    status = DIFFERENT if too_far else CLOSE
    used, description = changes[worst]
    return status, ", ".join(too_far or moved), used, f"{worst} {description}"


def _hash(columns: dict, name: str) -> str | None:
    return columns[name]["hash"] if name in columns else None


def _column_change(name: str, found: dict, reference: dict, allowed: Allowances) -> Change:
    """How far one column has moved, as a whole and in the rows that have no allowance."""
    if name not in found["columns"]:
        return Change(np.inf, "is missing")
    if name not in reference["columns"]:
        return Change(np.inf, "is not in the manifest")
    allowance = allowed["columns"].get(name, 0)
    all_rows = change(found["columns"][name], reference["columns"][name], allowance)
    new, old = found.get("other_rows", {}), reference.get("other_rows", {})
    if name in new and name in old and all_rows.used <= 1:
        return max(all_rows, change(new[name], old[name]), key=lambda each: each.used)
    return all_rows


def _manifest_key(path: str) -> str:
    """A table's name in the manifest, which lacks the `prefix:` of an importing workflow."""
    return re.sub(r"^.*?/(?=results/(ensembles|predictions|tables|claims)/)", "", path)


def _read_manifest(path: str | Path | None) -> dict[str, Any]:
    if path is None:
        return {}
    try:
        references = json.loads(Path(path).read_bytes())
        entries = [entry for name, entry in references.items() if name != LIBRARIES]
        if isinstance(references.get(LIBRARIES, ""), str) and all(map(_is_whole_entry, entries)):
            return references
    except (ValueError, AttributeError, KeyError, TypeError):  # it is not JSON of this structure
        pass
    raise storage.StorageError(
        f"{path} is not a whole manifest of checksums, and it was left as it is. After a merge, "
        f"restore it with: git checkout --ours {path}. Otherwise give the key `checksums` a new "
        "file name. Then run the target renew_checksums."
    )


def _is_whole_entry(entry: dict) -> bool:
    fingerprints = [*entry["columns"].values(), *entry.get("other_rows", {}).values()]
    return "parameters" in entry and all(map(is_whole, fingerprints))
