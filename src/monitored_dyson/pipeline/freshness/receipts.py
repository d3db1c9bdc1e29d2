"""A receipt is a small file that says what made one output of a build.

A job's *recipe* is its arguments, and a hash of each file of its code. The receipt has that recipe,
and hashes of the output and of the inputs as they were read. docs/data-format.md lists its fields.
"""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypedDict

from monitored_dyson.pipeline.freshness.code import Code, code_content
from monitored_dyson.support import storage

Receipt = dict[str, Any]


class Recipe(TypedDict):
    arguments: dict[str, Any]
    code: Code


def receipt_path(output: str) -> Path:
    return Path(f"results/provenance/{output.replace('../', '__/')}.json")


def write_receipt(output: str, receipt: Receipt) -> None:
    storage.write_text(receipt_path(output), json.dumps(receipt, indent=1, sort_keys=True) + "\n")


def read_receipt(output: str) -> Receipt | None:
    """The receipt of an output, or None if it is missing or damaged."""
    try:
        receipt = json.loads(receipt_path(output).read_bytes())
        mappings = [receipt["recipe"]["code"], receipt["other_code"], receipt["inputs"]]
    except (OSError, ValueError, TypeError, KeyError):
        return None
    is_complete = all(isinstance(mapping, dict) for mapping in mappings) and "sha256" in receipt
    return receipt if is_complete else None


def edited_code(
    receipt: Mapping[str, Any], hash_now: Callable[[str], str | None] = code_content
) -> str | None:
    """The name of a file that the job ran, and that has changed since."""
    ran = receipt["recipe"]["code"] | receipt["other_code"]
    return next((name for name, old_hash in ran.items() if hash_now(name) != old_hash), None)
