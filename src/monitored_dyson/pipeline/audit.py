"""One more reason for Snakemake to rerun a job of ours: its receipts do not hold.

Each of our rules has the folder STAMP as an input. While a job's receipts hold, that input is
`ancient`. Otherwise it is newer than the job's outputs. It is a folder because Snakemake ignores
the new date of a file whose content has not changed.
"""

import os
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from types import SimpleNamespace
from typing import Any

from monitored_dyson.pipeline.code import ROOT, code_content, content
from monitored_dyson.pipeline.receipts import Keys, read_receipt, receipt_path, recipe
from monitored_dyson.pipeline.undocumented import params_of
from monitored_dyson.support.storage import digest

STAMP = ".snakemake/audit"
MISSING = "it is missing"


@dataclass(frozen=True, eq=False)
class Job:
    """What one of the Snakefile's rules says for one value of its wildcard."""

    outputs: list[str]
    inputs: list[str]
    recipe: dict[str, Any]
    key: str  # the hash of the recipe


class Audit:
    def __init__(self) -> None:
        self.rules: dict[str, Any] = {}  # `rules.NAME` for each rule of ours
        self.faults: dict[Job, str | None] = {}  # of each job that Snakemake has asked about
        self._receipts: dict[Job, int] = {}  # their dates at that time
        self.job, self._maker = cache(self._job), cache(self._find_maker)
        self.doubts = cache(self._doubts)
        self._content, self._code_content = cache(content), cache(code_content)
        os.makedirs(STAMP, exist_ok=True)
        _date(STAMP)
        self._scripts_date = max(map(_date, (ROOT / "workflow/scripts").glob("*.py")))

    def keys(self, inputs: Iterable[str]) -> Keys:
        makers = {str(path): self._maker(str(path)) for path in inputs if path != STAMP}
        return {path: job.key if job else None for path, job in makers.items()}

    def examine(self, job: Job) -> str | None:
        """Why the job has to run, or None. It sets the dates that lead Snakemake to agree."""
        if job in self.faults:
            return self.faults[job]
        for maker in filter(None, map(self._maker, job.inputs)):
            self.examine(maker)
        fault = self.faults[job] = self._fault(job) or self._other_inputs(job)
        self._receipts[job] = _receipt_date(job)
        dates = {path: _date(path) for path in job.outputs if os.path.exists(path)}
        if not fault:
            # A copy or a reinstall shuffles the dates, which is no reason to simulate again.
            latest = max([self._scripts_date + 1e-3, *map(_date, job.inputs)])
            for path in (path for path, date in dates.items() if date < latest):
                _set_date(path, latest)
        elif dates and _date(STAMP) <= min(dates.values()):
            os.utime(STAMP)
            for path in (path for path, date in dates.items() if date >= _date(STAMP)):
                _set_date(path, _date(STAMP) - 2)
        return fault

    def _doubts(self, path: str) -> bool:
        """Whether this build has found a fault in a file, or in any that it was made from."""
        job = self._maker(path)
        return bool(job and (self.faults.get(job) or any(map(self.doubts, job.inputs))))

    def spoilt(self) -> str | None:
        """The first file that was current or has been made, and that is not current now."""
        self._content, self._code_content = cache(content), cache(code_content)
        for job, before in self.faults.items():
            made = _receipt_date(job) != self._receipts[job]
            if (made or not before) and (fault := self._fault(job)):
                return f"{job.outputs[0]} ({fault})"
        return None

    def _job(self, name: str, wildcard: str | None) -> Job:
        rule, wildcards = self.rules[name], SimpleNamespace(name=wildcard)

        def values(items: dict[str, Any], but: str) -> dict[str, Any]:
            return {k: v(wildcards) if callable(v) else v for k, v in items.items() if k != but}

        params = values(params_of(rule), but="expected")
        named = values(dict(rule.input.items()), but="audit").values()
        inputs = [str(p) for each in named for p in ([each] if isinstance(each, str) else each)]
        outputs = [str(path).replace("{name}", wildcard or "") for path in rule.output]
        made = recipe(params, self.keys(inputs))
        return Job(outputs, inputs, made, digest(made))

    def _find_maker(self, path: str) -> Job | None:
        for name, rule in self.rules.items():
            for pattern in rule.output:
                head, wildcard, tail = str(pattern).partition("{name}")
                if path.startswith(head) and path.endswith(tail) and (wildcard or path == head):
                    with suppress(KeyError):  # the config has nothing of that name
                        return self.job(name, path[len(head) : -len(tail)] if wildcard else None)
        return None

    def _fault(self, job: Job) -> str | None:
        if not any(map(os.path.exists, job.outputs)):
            return MISSING
        for output in job.outputs:
            if not (receipt := read_receipt(output)):
                return "no record of what made it"
            old = receipt["recipe"]
            code = (job.recipe["code"] | receipt["other_code"]).items()
            edited = any(self._code_content(name) != then for name, then in code)
            if edited or old.get("code") != job.recipe["code"]:
                return "other code"
            if digest(old) != job.key:
                same = digest(old.get("arguments")) == digest(job.recipe["arguments"])
                return "other inputs" if same else "other parameters"
            if self._content(output) != receipt["sha256"]:
                return f"{output} was altered or removed"
        return None

    def _other_inputs(self, job: Job) -> str | None:
        now = {path: self._content(path) for path in job.inputs}
        receipts = (read_receipt(output) or {} for output in job.outputs if now)
        return "other inputs" if any(each.get("inputs") != now for each in receipts) else None


def _receipt_date(job: Job) -> int:
    with suppress(OSError):
        return receipt_path(job.outputs[0]).stat().st_mtime_ns
    return 0


def _date(path: Any) -> float:
    """Snakemake rejects an output that is older than an input, so no date may lie ahead."""
    if os.path.getmtime(path) > time.time():
        _set_date(path, time.time())
    return os.path.getmtime(path)


def _set_date(path: Any, date: float) -> None:
    with suppress(OSError):  # a read-only file costs a rerun at worst
        os.utime(path, (date, date))
