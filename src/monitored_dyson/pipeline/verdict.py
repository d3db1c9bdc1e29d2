"""The few lines that end a build."""

import sys
from collections.abc import Mapping

from monitored_dyson.pipeline.checksums import DIFFERENT, NO_REFERENCE
from monitored_dyson.pipeline.tables import read_table

MISMATCH = "{value:.7g}, expected {expected:.7g} within {tolerance:.2g}"
# For each table of outcomes: the column that judges a row, its word for a failure, and what to say.
OUTCOMES = {
    "checks": ("verdict", "FAIL", "FAIL {figure}, {check}: " + MISMATCH),
    "claims": ("outcome", "FAIL", "FAIL claim {claim}"),
    "equations": ("verdict", "UNCHECKED", "FAIL Eq. ({equation}) has no claim"),
    "checksums": ("status", DIFFERENT, "DIFFERENT {table}: column {columns}"),
}
REMARKS = {
    DIFFERENT: "The code or a library now gives other numbers than the manifest's. "
    "If that is meant, run the target renew_checksums.",
    NO_REFERENCE: "There is no reference for a table whose parameters are not the manifest's.",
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
            table, page = read_table(paths[name]), paths[name].removesuffix("parquet") + "md"
            counts, failed = table[column].value_counts(), table[table[column] == failure]
            tally = ", ".join(f"{count} {word}" for word, count in counts.items()) or "none"
            lines.append(f"{name.capitalize()}: {tally} ({page})")
            lines += [f"  {message.format(**row)}" for row in failed.to_dict("records")]
            lines += [f"  {remark}" for word, remark in REMARKS.items() if word in counts]
            passed &= failed.empty
    return passed, "".join(f"{line}\n" for line in lines)
