"""The few lines that end a build."""

from monitored_dyson.pipeline.checksums import DIFFERENT, NO_REFERENCE
from monitored_dyson.pipeline.tables import read_table


def judge(checksums: bool) -> tuple[bool, str]:
    """Whether the stored outcomes hold no failure, and a summary of them."""
    parts = [_judge_checks("Checks of the figures", "results/tables/checks")]
    if checksums:
        parts.append(_judge_checksums("results/checksums"))
    summary = "".join(f"{line}\n" for _, lines in parts for line in lines)
    return all(passed for passed, _ in parts), summary


def _judge_checks(title: str, path: str) -> tuple[bool, list[str]]:
    checks = read_table(f"{path}.parquet")
    counts = checks["verdict"].value_counts()
    failed = checks[checks["verdict"] == "FAIL"]
    skipped = f", {counts['skipped']} skipped" if "skipped" in counts else ""
    lines = [f"{title}: {counts.get('pass', 0)} passed, {len(failed)} failed{skipped} ({path}.md)"]
    lines += [
        f"  FAIL {row[0]}, {row.check}: {row.value:.7g}, expected {row.expected:.7g} "
        f"within {row.tolerance:.2g}"
        for row in failed.itertuples(index=False)
    ]
    return failed.empty, lines


def _judge_checksums(path: str) -> tuple[bool, list[str]]:
    statuses = read_table(f"{path}.parquet")
    counts = statuses["status"].value_counts()
    summary = ", ".join(f"{count} {status}" for status, count in counts.items())
    lines = [f"Checksums: {summary} ({path}.md)"]
    if NO_REFERENCE in counts:
        lines.append("  A table has no reference when its parameters are not the manifest's.")
    different = statuses[statuses["status"] == DIFFERENT]
    lines += [f"  DIFFERENT {table}: column {columns}" for table, _, columns in different.values]
    if not different.empty:
        lines.append(
            "  If the change is meant, run the target renew_checksums. "
            "If not, delete these files and build again."
        )
    return different.empty, lines
