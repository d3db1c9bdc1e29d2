"""The few lines that end a build."""

import sys
from collections.abc import Mapping

import pandas as pd

from monitored_dyson.pipeline.checksums import DIFFERENT, NO_REFERENCE
from monitored_dyson.pipeline.tables import read_table

Judgement = tuple[str, list[str], list[str]]  # the column to count, the failures, and remarks


def conclude(paths: Mapping[str, str], refusal: str = "") -> str:
    """The summary from `judge`. A failure ends the job."""
    passed, summary = judge(paths)
    if not passed:
        sys.exit(summary + refusal)
    return summary


def judge(paths: Mapping[str, str]) -> tuple[bool, str]:
    """Whether the tables of outcomes among a job's named inputs hold no failure, and a summary."""
    judges = {
        "checks": _judge_checks,
        "claims": _judge_claims,
        "equations": _judge_equations,
        "checksums": _judge_checksums,
    }
    failures, lines = [], []
    for part, judge_part in judges.items():
        if part not in paths:
            continue
        table, path = read_table(paths[part]), paths[part].removesuffix(".parquet")
        column, failed, remarks = judge_part(table)
        counts = ", ".join(
            f"{count} {word}" for word, count in table[column].value_counts().items()
        )
        lines += [
            f"{part.capitalize()}: {counts or 'none'} ({path}.md)",
            *(f"  {s}" for s in failed + remarks),
        ]
        failures += failed
    return not failures, "".join(f"{line}\n" for line in lines)


def _judge_checks(checks: pd.DataFrame) -> Judgement:
    failed = [
        f"FAIL {row.figure}, {row.check}: {row.value:.7g}, expected {row.expected:.7g} "
        f"within {row.tolerance:.2g}"
        for row in checks[checks["verdict"] == "FAIL"].itertuples()
    ]
    return "verdict", failed, []


def _judge_claims(claims: pd.DataFrame) -> Judgement:
    names = claims.loc[claims["outcome"] == "FAIL", "claim"]
    return "outcome", [f"FAIL claim {name}" for name in names], []


def _judge_equations(equations: pd.DataFrame) -> Judgement:
    numbers = equations.loc[equations["verdict"] == "UNCHECKED", "equation"]
    return "verdict", [f"FAIL Eq. ({number}) has no claim" for number in numbers], []


def _judge_checksums(statuses: pd.DataFrame) -> Judgement:
    different = statuses[statuses["status"] == DIFFERENT]
    failed = [f"DIFFERENT {table}: column {columns}" for table, _, columns in different.values]
    remarks = []
    if failed:
        remarks.append(
            "The code or a library now gives other numbers than the manifest's. "
            "If that is meant, run the target renew_checksums."
        )
    if (statuses["status"] == NO_REFERENCE).any():
        remarks.append("There is no reference for a table whose parameters are not the manifest's.")
    return "status", failed, remarks
