"""What every job of ours does around its work. A script does that work inside `recorded`."""

import gc
import platform
import sys
import time
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from functools import cache
from pathlib import Path
from typing import Any

from monitored_dyson.pipeline.freshness import receipts
from monitored_dyson.pipeline.freshness.code import Code, code_content, content, watch_code
from monitored_dyson.pipeline.freshness.verdicts import remove_verdicts_on
from monitored_dyson.support import storage

LIBRARIES = ("numpy", "scipy", "pandas", "pyarrow", "matplotlib", "flint", "monitored_dyson")
AGAIN = "Run the build again."


@contextmanager
def recorded(snakemake: Any) -> Iterator[dict[str, Any]]:
    """Run the body of a rule's `script:` as a job of ours, and give it its recipe's arguments."""
    recipe = snakemake.params.recipe
    with run_job(snakemake.rule, recipe, snakemake.input, snakemake.output, snakemake.log[0]):
        yield recipe["arguments"]


@contextmanager
def run_job(
    rule: str, recipe: receipts.Recipe, inputs: Iterable[str], outputs: list[str], log: str
) -> Iterator[None]:
    """Check the job's code and inputs, let it work, and write a receipt for each output."""
    start = time.perf_counter()
    gc.set_threshold(100_000)  # or a short job spends a fifth of its time on collecting garbage
    with _messages_to(log):
        remove_verdicts_on(outputs)
        loaded = watch_code()
        # The code could have been edited before this job started, and again before it imports it.
        _verify_code(recipe["code"], {name: code_content(name) for name in recipe["code"]})
        hashes = _verified_inputs(inputs)
        yield
        _verify_code(recipe["code"], loaded)

        receipt = {
            "rule": rule,
            "recipe": recipe,
            "other_code": {name: loaded[name] for name in loaded.keys() - recipe["code"].keys()},
            "inputs": hashes,
            "libraries": _library_versions(),
        }
        for output in outputs:
            receipts.write_receipt(output, receipt | {"sha256": content(output)})
        print(f"Done in {time.perf_counter() - start:.2f} s.")
    gc.freeze()  # which spares one more collection on the way out


@contextmanager
def _messages_to(log: str) -> Iterator[None]:
    """Send all output to the log. An error gets its traceback, unless it explains itself."""
    file = Path(log).open("w", buffering=1, encoding="utf-8")  # noqa: SIM115
    with file, redirect_stdout(file), redirect_stderr(file):
        try:
            yield
        except (storage.StorageError, SystemExit) as error:
            print(error)
            sys.exit(1)
        except Exception:
            print(traceback.format_exc())
            sys.exit(1)


def _verify_code(planned: Code, found: Code) -> None:
    for name in planned:
        if name in found and found[name] != planned[name]:
            sys.exit(f"{name} was edited during the build. {AGAIN}")


def _verified_inputs(inputs: Iterable[str]) -> dict[str, str]:
    """The hashes of the inputs that our jobs made. Any other input is left to Snakemake."""
    hashes, hash_now = {}, cache(code_content)
    for path in map(str, inputs):
        receipt = receipts.read_receipt(path)
        if receipt is None:
            continue
        if content(path) != receipt["sha256"]:
            sys.exit(f"{path} has changed since it was made. {AGAIN}")
        if edited := receipts.edited_code(receipt, hash_now):
            sys.exit(f"{edited} was edited after it made {path}. {AGAIN}")
        hashes[path] = receipt["sha256"]
    return hashes


def _library_versions() -> dict[str, str]:
    used = {name: sys.modules[name].__version__ for name in LIBRARIES if name in sys.modules}
    return {"python": platform.python_version()} | used
