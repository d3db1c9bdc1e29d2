"""What made each file, and whether it is still what a job would make.

A job's *recipe* is its arguments, the content of its code, and the recipes of its inputs. Each
output gets a *receipt* with that recipe and the content of the files read and written. A file is
current if its receipt has today's recipe and today's content. Dates play no part.
"""

import hashlib
import json
import platform
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from monitored_dyson import storage
from monitored_dyson.pipeline.code import PACKAGE, ROOT

LIBRARIES = ("numpy", "scipy", "pandas", "pyarrow", "matplotlib", "flint", "monitored_dyson")


@dataclass(frozen=True)
class Job:
    rule: str
    name: str  # the value of the rule's wildcard, if it has one
    arguments: dict[str, Any]
    code: dict[str, str]  # the hash of each file's content
    inputs: dict[str, str]  # the key of the job that makes each file
    outputs: list[str]
    seconds: float = 0  # a rough guess at the cost, for scheduling

    @property
    def recipe(self) -> dict[str, Any]:
        own = {"rule": self.rule, "name": self.name, "arguments": self.arguments, "code": self.code}
        return own | {"inputs": list(self.inputs.items())}  # a list, because their order counts

    @cached_property
    def key(self) -> str:
        return storage.digest(self.recipe)


def content(path: str | Path) -> str | None:
    """The hash of a file's bytes, or None if it is missing."""
    try:
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except FileNotFoundError:
        return None


def code_name(path: Path) -> str:
    """A name for a file of code that is the same in any checkout and in a wheel."""
    base = ROOT if path.is_relative_to(ROOT / "workflow") else PACKAGE.parent
    return path.relative_to(base).as_posix()


def code_content(name: str) -> str | None:
    """The start of that file's hash, which is enough to tell an edit."""
    found = content((ROOT if name.startswith("workflow/") else PACKAGE.parent) / name)
    return found and found[:16]


def receipt_path(output: str) -> Path:
    return Path(f"results/provenance/{output}.json")


def read_receipt(output: str) -> dict[str, Any] | None:
    try:
        receipt = json.loads(receipt_path(output).read_bytes())
    except (OSError, ValueError):
        return None
    whole = isinstance(receipt, dict) and all(
        isinstance(receipt.get(part), dict) for part in ("recipe", "inputs", "libraries")
    )
    return receipt if whole and receipt.get("sha256") else None


def write_receipts(job: Job, inputs: dict[str, str]) -> None:
    used = {name: sys.modules[name].__version__ for name in LIBRARIES if name in sys.modules}
    libraries = {"python": platform.python_version()} | used
    for output in job.outputs:
        receipt = {"sha256": content(output), "inputs": inputs, "libraries": libraries}
        text = json.dumps(receipt | {"recipe": job.recipe}, indent=1, sort_keys=True)
        storage.write_text(receipt_path(output), text + "\n")


def verified_inputs(job: Job) -> dict[str, str]:
    """The content of each input, provided that the code and the inputs are those of the recipe."""
    again = "Run the build again."
    for name, planned in job.code.items():
        if code_content(name) != planned:
            raise storage.StorageError(f"{name} was edited during the build. {again}")
    found = {}
    for path, key in job.inputs.items():
        receipt = read_receipt(path)
        if not receipt or storage.digest(receipt["recipe"]) != key:
            raise storage.StorageError(f"{path} was made for other parameters or code. {again}")
        if content(path) != receipt["sha256"]:
            raise storage.StorageError(f"{path} has changed since it was made. {again}")
        found[path] = receipt["sha256"]
    return found


class Freshness:
    """Which jobs have to run, and why. Each file is read once, and only if a job asks for it."""

    def __init__(
        self, makers: Mapping[str, Job], forced: Callable[[Job], bool] = lambda job: False
    ) -> None:
        self._makers, self._forced = makers, forced
        self._reasons: dict[str, str | None] = {}
        self._contents: dict[str, str] = {}

    def reason(self, job: Job) -> str | None:
        """Why the job has to run, or None if its outputs are current."""
        if job.key not in self._reasons:
            self._reasons[job.key] = "forced" if self._forced(job) else self._examine(job)
        return self._reasons[job.key]

    def _examine(self, job: Job) -> str | None:
        for output in job.outputs:
            if not Path(output).exists():
                return "new"
            if not (receipt := read_receipt(output)):
                return "no record of what made it"
            if storage.digest(receipt["recipe"]) != job.key:
                return _difference(receipt["recipe"], job.recipe)
            if content(output) != receipt["sha256"]:
                return f"{output} was altered"
            if any(self.reason(self._makers[path]) for path in job.inputs):
                return "its inputs are redone"
            if receipt["inputs"] != {path: self._contents[path] for path in job.inputs}:
                return "other inputs"
            self._contents[output] = receipt["sha256"]
        return None


def _difference(old: dict[str, Any], new: dict[str, Any]) -> str:
    for part, words in [("arguments", "other parameters"), ("code", "other code")]:
        if storage.digest(old.get(part)) != storage.digest(new[part]):
            return words
    return "other inputs"
