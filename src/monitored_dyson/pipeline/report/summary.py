"""The few lines that end a build."""

import sys
from collections.abc import Mapping

import pandas as pd

from monitored_dyson.pipeline.manifest.checksums import DIFFERENT, NO_REFERENCE
from monitored_dyson.pipeline.report.pages import errata_counts
from monitored_dyson.pipeline.report.tables import read_table
from monitored_dyson.support import storage

MISMATCH = "{value:.7g}, expected {expected:.7g} within {tolerance:.2g}"
# For each table of outcomes: the column that judges a row, its word for a failure, and what to say.
OUTCOMES = {
    "checks": ("verdict", "FAIL", "FAIL {figure}, {check}: " + MISMATCH),
    "claims": ("outcome", "FAIL", "FAIL claim {claim}"),
    "equations": ("verdict", "UNCHECKED", "FAIL Eq. ({equation}) has no claim"),
    "checksums": ("status", DIFFERENT, "DIFFERENT {table}: column {columns} ({change})"),
}


def conclude(paths: Mapping[str, str], refusal: str = "") -> str:
    """The summary from `judge`. A failure ends the job."""
    passed, summary = judge(paths)
    if not passed:
        sys.exit(summary + refusal)
    return summary


def judge(paths: Mapping[str, str]) -> tuple[bool, str]:
    """Whether the tables of outcomes among a job's named inputs hold no failure, and a summary."""
    passed, lines = True, []
    for name, (column, failure, message) in OUTCOMES.items():
        if name in paths:
            table, page = read_table(paths[name]), _page(paths[name])
            counts, failed = table[column].value_counts(), table[table[column] == failure]
            lines.append(f"{name.capitalize()}: {_tally(name, counts)} ({page})")
            if name == "equations" and "errata" in paths:
                errata = errata_counts(read_table(paths["errata"]))
                lines.append(f"Errata: {errata} ({_page(paths['errata'])})")
            lines += [f"  {message.format(**row)}" for row in failed.to_dict("records")]
            if NO_REFERENCE in counts:
                lines.append("  A table whose parameters are not the manifest's has no reference.")
            if DIFFERENT in counts:
                # The checksums come last, so `passed` speaks of the checks and the claims.
                lines += [f"  {line}" for line in _explain_difference(paths[name], passed)]
            passed &= failed.empty
    return passed, "".join(f"{line}\n" for line in lines)


def _page(table: str) -> str:
    return table.removesuffix("parquet") + "md"


def _tally(name: str, counts: pd.Series) -> str:
    if name == "equations":  # the errata count the misprints, and a second count would confuse
        return f"{counts.drop('UNCHECKED', errors='ignore').sum()} have a verdict"
    return ", ".join(f"{count} {word}" for word, count in counts.items()) or "none"


def _explain_difference(checksums: str, others_passed: bool) -> list[str]:
    libraries = storage.read(checksums)[1]["libraries"]
    lines = [
        f"The manifest was made with {libraries['then']}.",
        f"This build ran with {libraries['now']}.",
    ]
    if not others_passed:
        return [*lines, "The comparisons with analytic values failed too, so mend those first."]
    return [
        *lines,
        "All checks and claims passed, so the results still agree with the analytic values.",
        "If you changed the code in order to change the results, run the target renew_checksums.",
        "Otherwise leave the manifest as it is, and please report these lines to the project.",
    ]
