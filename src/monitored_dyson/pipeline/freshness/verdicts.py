"""A verdict says that the checks passed. It must not outlive the results that it speaks of."""

import re
from collections.abc import Iterable
from pathlib import Path

from monitored_dyson.pipeline.freshness.receipts import read_receipt

VERDICTS = ("verdict.txt", "claims/verdict.txt", "checks/*/verdict.txt")  # under results/


def is_verdict(path: str) -> bool:
    return path.endswith("verdict.txt")


def remove_verdicts_on(outputs: list[str]) -> None:
    """Remove each verdict that rests on one of these files, which are about to be made again."""
    # A workflow that imports ours as a module may put a prefix before both of our folders.
    in_our_folders = re.match(r"(.*?/|)(results|figures)/", outputs[0]) if outputs else None
    if in_our_folders is None:
        return
    results = Path(in_our_folders[1], "results")
    for pattern in VERDICTS:
        for verdict in results.glob(pattern):
            rests_on = _made_from([verdict.as_posix()]) | {verdict.as_posix()}
            if not rests_on.isdisjoint(outputs):
                verdict.unlink(missing_ok=True)


def _made_from(files: Iterable[str]) -> set[str]:
    """All that these files were made from, directly or not, as their receipts tell."""
    found: set[str] = set()
    pending = list(files)
    while pending:
        receipt = read_receipt(pending.pop())
        inputs = receipt["inputs"].keys() - found if receipt else set()
        found |= inputs
        pending += inputs
    return found
