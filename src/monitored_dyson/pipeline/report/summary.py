"""The few lines that end a build."""

import sys
from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from monitored_dyson.pipeline.manifest.checksums import DIFFERENT, NO_REFERENCE
from monitored_dyson.pipeline.report.paper_pages import errata_counts
from monitored_dyson.pipeline.tables import read_table
from monitored_dyson.support import storage


class Outcome(NamedTuple):
    column: str  # the column that holds each row's outcome
    failure: str  # the word in that column for a failure
    message: str


MISMATCH = "{value:.7g}, expected {expected:.7g} within {tolerance:.2g}"
OUTCOMES = {
    "checks": Outcome("verdict", "FAIL", "FAIL {figure}, {check}: " + MISMATCH),
    "claims": Outcome("outcome", "FAIL", "FAIL claim {claim}"),
    "equations": Outcome("verdict", "UNCHECKED", "FAIL Eq. ({equation}) has no claim"),
    "checksums": Outcome("status", DIFFERENT, "DIFFERENT {table}: column {columns} ({change})"),
}
# The word for a row that was not tested, what to say of each, and what to do next
OMISSIONS = {
    "checks": (
        "skipped",
        "SKIPPED {figure}, {check}",
        "A strict build allows no skipped check. Change the config as the reason in brackets asks, "
        "or build without strict.",
    ),
    "checksums": (
        NO_REFERENCE,
        "NO REFERENCE {table}",
        "A strict build needs every table in the manifest, with the same parameters. Go back to "
        "those, or run the target renew_checksums if the new ones are meant to stay.",
    ),
}


def conclude(paths: Mapping[str, str], refusal: str = "", strict: bool = False) -> str:
    """The summary from `judge`. A failure ends the job."""
    passed, summary = judge(paths, strict)
    if not passed:
        sys.exit(summary + refusal)
    return summary


def judge(paths: Mapping[str, str], strict: bool = False) -> tuple[bool, str]:
    """Whether the tables of outcomes among a job's named inputs hold no failure, and a summary."""
    tables = {name: read_table(paths[name]) for name in OUTCOMES if name in paths}
    failures = {name: _failures(name, table) for name, table in tables.items()}
    omissions = {name: _omissions(name, table) if strict else [] for name, table in tables.items()}

    lines = []
    for name, table in tables.items():
        lines.append(f"{name.capitalize()}: {_tally(name, table)} ({page_path(paths[name])})")
        details = failures[name] + omissions[name]
        if name == "checks":
            details += _unchecked_figures(table)
        if name == "checksums" and not strict and (table["status"] == NO_REFERENCE).any():
            details.append("A table whose parameters are not the manifest's has no reference.")
        if name == "checksums":
            details += _missing_manifest(paths[name])
        if name == "checksums" and failures[name]:
            others_passed = not any(failures[other] for other in tables if other != name)
            details += _explain_difference(paths[name], others_passed)
        lines += [f"  {line}" for line in details]
        if name == "equations" and "errata" in paths:
            counts = errata_counts(read_table(paths["errata"]))
            lines.append(f"Errata: {counts} ({page_path(paths['errata'])})")

    passed = not any([*failures.values(), *omissions.values()])
    return passed, "".join(f"{line}\n" for line in lines)


def _rows_judged(name: str, table: pd.DataFrame, word: str) -> list[dict]:
    """The rows of a table of outcomes that were judged with this word."""
    return table[table[OUTCOMES[name].column] == word].to_dict("records")


def _failures(name: str, table: pd.DataFrame) -> list[str]:
    _, failure, message = OUTCOMES[name]
    return [message.format(**row) for row in _rows_judged(name, table, failure)]


def _omissions(name: str, table: pd.DataFrame) -> list[str]:
    """What was not tested, which fails only a strict build."""
    if name not in OMISSIONS:
        return []
    word, message, advice = OMISSIONS[name]
    lines = [message.format(**row) for row in _rows_judged(name, table, word)]
    return [*lines, advice] if lines else []


def _unchecked_figures(checks: pd.DataFrame) -> list[str]:
    lines = []
    for figure, rows in checks.groupby("figure", sort=False):
        skipped = rows.loc[rows["verdict"] == "skipped", "check"]
        # Only checks of simulated data have a standard error. They come first, hence iloc[0].
        if not skipped.empty and not (rows["stderr"] > 0).any():
            reason = skipped.iloc[0].rpartition(" (")[2].removesuffix(")")  # of "name (reason)"
            lines.append(
                f"None of the simulated data of {figure} was checked, "
                f"because every check of it was skipped ({reason})."
            )
    return lines


def page_path(table: str) -> str:
    return table.removesuffix("parquet") + "md"


def _tally(name: str, table: pd.DataFrame) -> str:
    counts = table[OUTCOMES[name].column].value_counts()
    if name == "equations":  # the errata count the misprints, and a second count would confuse
        return f"{counts.drop('UNCHECKED', errors='ignore').sum()} have a verdict"
    return ", ".join(f"{count} {word}" for word, count in counts.items()) or "none"


def _missing_manifest(checksums: str) -> list[str]:
    name = storage.read(checksums)[1].get("missing_manifest")
    return [f"The manifest {name} does not exist. Check the key `checksums`."] if name else []


def _explain_difference(checksums: str, others_passed: bool) -> list[str]:
    libraries = storage.read(checksums)[1]["libraries"]
    lines = [
        f"The manifest was first made with {libraries['then']}.",
        f"This build ran with {libraries['now']}.",
    ]
    if not others_passed:
        return [*lines, "The comparisons with analytic values failed too, so mend those first."]
    return [
        *lines,
        "No comparison with an analytic value failed, but those can miss a small error.",
        "If you changed the code in order to change the results, run the target renew_checksums.",
        "Otherwise leave the manifest as it is, and please report these lines to the project.",
    ]
