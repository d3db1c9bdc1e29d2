"""The last lines of a build that has succeeded."""

import csv
import os
from pathlib import Path

from monitored_dyson.pipeline.freshness.verdicts import is_verdict


def closing_lines(needed: list[str], written: list[str]) -> list[str]:
    """The last lines of a build, from the files that it needed and those that it wrote."""
    folder, lines = _working_folder(), []
    for path in needed:  # the text of each verdict
        if is_verdict(path) and os.path.exists(path):
            verdict = Path(path).read_text("utf-8")
            lines += verdict.replace("(results/", f"({folder}results/").splitlines()

    for title, suffixes in [("Figures", (".png",)), ("Tables", (".csv", "errata.md"))]:
        places = {f"{folder}{Path(path).parent}/" for path in written if path.endswith(suffixes)}
        if places:
            lines.append(f"{title}: {', '.join(sorted(places))}")

    for path in written:  # a warning for each study with untrusted rows
        if path.endswith(".csv") and Path(path).parent.name == "studies":
            with open(path, encoding="utf-8", newline="") as file:
                trusted = [row["trusted"] == "True" for row in csv.DictReader(file)]
            if not all(trusted):
                lines.append(
                    f"{trusted.count(False)} of the {len(trusted)} rows of {folder}{path} are not "
                    "trusted: their means may be wrong by far more than their error bars."
                )
    return lines


def _working_folder() -> str:
    """What to put before a path. It is nothing, unless --directory has led away from the shell."""
    of_the_shell = Path(os.environ.get("PWD", "."))
    return "" if of_the_shell.resolve() == Path.cwd() else f"{Path.cwd()}/"
