"""One more reason for Snakemake to rerun a job of ours: its receipts do not hold.

Each rule that writes a result has the folder STAMP as an input. While a job's receipts hold, it is
`ancient`, and Snakemake ignores it. Otherwise it is newer than the job's outputs, so Snakemake
reruns the job and all that follows from it. It is a folder because Snakemake ignores the new date
of a file whose content has not changed.
"""

import os
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from monitored_dyson.pipeline.freshness import receipts
from monitored_dyson.pipeline.freshness.code import code_content, content, forget_code
from monitored_dyson.pipeline.freshness.verdicts import is_verdict
from monitored_dyson.support.storage import digest

STAMP = ".snakemake/audit"
MISSING = "it is missing"
NO_RECEIPT = "no receipt"
OTHER_CODE = "other code"


@dataclass(frozen=True)
class Job:
    """A job as the audit found it, before the build began."""

    outputs: list[str]
    recipe: receipts.Recipe
    fault: str | None  # why it has to run
    receipt: Path
    receipt_date: int

    @property
    def is_stale(self) -> bool:
        """Whether we must force a rerun. Snakemake itself sees to missing outputs."""
        return self.fault not in (None, MISSING)

    @property
    def was_run(self) -> bool:
        return _modified_ns(self.receipt) != self.receipt_date


class Audit:
    """The judgement of the receipts of one build."""

    def __init__(self) -> None:
        self.jobs: dict[str, Job] = {}  # those that Snakemake asked about, by first output
        self._told: set[str] = set()
        self._folder = Path.cwd()
        self._read_files_anew()
        forget_code()
        _make_stamp()

    def examine(self, outputs: list[str], recipe: receipts.Recipe) -> Job:
        """Judge one job by its own receipts. If it is stale, make STAMP newer than its outputs."""
        if outputs[0] not in self.jobs:
            fault = self._reason_to_run(outputs, recipe) or self._changed_input(outputs)
            receipt = self._folder / receipts.receipt_path(outputs[0])
            job = Job(outputs, recipe, fault, receipt, _modified_ns(receipt))
            if job.is_stale:
                _make_stamp_newer_than(outputs)
            self.jobs[outputs[0]] = job
        return self.jobs[outputs[0]]

    def renew_stamp(self) -> None:
        """Make STAMP newer than every result that there is now."""
        os.utime(STAMP)

    def news(self, job: Job) -> str | None:
        """A line about a stale job, unless an earlier line has covered it."""
        line = f"Out of date: {job.outputs[0]} ({job.fault})"
        if job.fault == NO_RECEIPT:
            line = "Results that have no receipt, as in a fresh clone, will be made again."
        elif job.fault and job.fault.startswith(OTHER_CODE):
            # Shards get a line of their own, because they can take days.
            which = "the shards" if "results/ensembles/" in job.outputs[0] else "the results"
            line = f"Out of date: {which} that this file made ({job.fault})"
        if line in self._told:
            return None
        self._told.add(line)
        return line

    def changed_meanwhile(self) -> str | None:
        """A file that was current or has been made, and is not current after the build."""
        self._read_files_anew()
        for job in self.jobs.values():
            # A verdict that was not made again may have been removed, with good reason.
            should_have_lasted = job.fault is None and not is_verdict(job.outputs[0])
            if job.was_run or should_have_lasted:
                fault = self._reason_to_run(job.outputs, job.recipe)
                if fault:
                    return f"{job.outputs[0]} ({fault})"
        return None

    def drop_orphaned_receipts(self) -> None:
        """Remove the receipts of outputs that Snakemake deleted, as --delete-all-output does."""
        for job in self.jobs.values():
            if job.fault != MISSING and not any((self._folder / p).exists() for p in job.outputs):
                for output in job.outputs:
                    with suppress(OSError):
                        (self._folder / receipts.receipt_path(output)).unlink()

    def _read_files_anew(self) -> None:
        self._content, self._code_content = cache(content), cache(code_content)

    def _reason_to_run(self, outputs: list[str], recipe: receipts.Recipe) -> str | None:
        if not any(map(os.path.exists, outputs)):
            return MISSING
        for output in outputs:
            receipt = receipts.read_receipt(output)
            if receipt is None:
                return NO_RECEIPT
            added_or_gone = sorted(recipe["code"].keys() ^ receipt["recipe"]["code"].keys())
            edited = receipts.edited_code(receipt, self._code_content)
            if edited or added_or_gone:
                return f"{OTHER_CODE}: {edited or added_or_gone[0]}"
            if digest(receipt["recipe"]) != digest(recipe):
                return "other parameters"
            if self._content(output) != receipt["sha256"]:
                return f"{output} was altered or removed"
        return None

    def _changed_input(self, outputs: list[str]) -> str | None:
        for receipt in filter(None, map(receipts.read_receipt, outputs)):
            for path, recorded_hash in receipt["inputs"].items():
                if self._content(path) != recorded_hash:
                    return f"other input: {path}"
        return None


def _modified_ns(receipt: Path) -> int:
    with suppress(OSError):
        return receipt.stat().st_mtime_ns
    return 0


def _make_stamp() -> None:
    """Make STAMP, with no date ahead of now. Snakemake rejects outputs older than an input."""
    os.makedirs(STAMP, exist_ok=True)
    # A new file tells the time on the disk's clock, which need not be this computer's.
    with suppress(OSError), tempfile.TemporaryFile(dir=Path(STAMP).parent) as new:
        if os.path.getmtime(STAMP) > os.fstat(new.fileno()).st_mtime:
            os.utime(STAMP)


def _make_stamp_newer_than(stale: list[str]) -> None:
    existing = list(filter(os.path.exists, stale))
    oldest = min(os.lstat(path).st_mtime for path in existing)  # Snakemake dates a link by itself
    if os.path.getmtime(STAMP) > oldest:
        return
    os.utime(STAMP)
    now = os.path.getmtime(STAMP)
    if now <= oldest:  # the files are dated ahead, or the disk's dates are too coarse to tell
        just_before = now - 0.01  # which a coarse disk rounds down to its previous tick
        for path in existing:
            os.utime(path, (just_before, just_before), follow_symlinks=False)
