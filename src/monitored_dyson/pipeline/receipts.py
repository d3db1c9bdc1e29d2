"""What made each file. A script does its work inside `recorded`, which writes that down.

A job's *recipe* is its parameters, the content of its code, and the recipes of its inputs. Each
output gets a *receipt* with that recipe and the content of the files read and written.
"""

import gc
import json
import platform
import sys
import time
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

from monitored_dyson.pipeline.code import Code, code_content, content, watch_code
from monitored_dyson.support import storage

gc.set_threshold(100_000)  # or a short job spends a fifth of its time on collecting, as it imports

LIBRARIES = ("numpy", "scipy", "pandas", "pyarrow", "matplotlib", "flint", "monitored_dyson")
AGAIN = "Run the build again."

Keys = dict[str, str | None]  # for each input, the hash of its recipe. None is a user's own file.


def recipe(params: Mapping[str, Any], inputs: Keys) -> dict[str, Any]:
    arguments = {name: value for name, value in params.items() if name not in ("code", "expected")}
    # The inputs are a list, because their order counts.
    return {"arguments": arguments, "code": params["code"], "inputs": list(inputs.items())}


def receipt_path(output: str) -> Path:
    return Path(f"results/provenance/{output.replace('../', '__/')}.json")


def read_receipt(output: str) -> dict[str, Any] | None:
    try:
        receipt = {"other_code": {}} | json.loads(receipt_path(output).read_bytes())
    except (OSError, ValueError, TypeError):
        return None
    whole = all(isinstance(receipt.get(part), dict) for part in ("recipe", "inputs", "other_code"))
    return receipt if whole and receipt.get("sha256") else None


@contextmanager
def recorded(snakemake: Any) -> Iterator[None]:
    """Send a script's messages to its log, verify its inputs, and write its receipts."""
    start, params = time.perf_counter(), dict(snakemake.params.items())
    log = Path(snakemake.log[0]).open("w", buffering=1, encoding="utf-8")  # noqa: SIM115
    with log, redirect_stdout(log), redirect_stderr(log):
        try:
            loaded = watch_code()
            _verify_code(params["code"], {name: code_content(name) for name in params["code"]})
            inputs = {path: _verified(path, key) for path, key in params["expected"].items()}
            yield
            _verify_code(params["code"], loaded)
        except (Exception, SystemExit) as error:
            explained = isinstance(error, storage.StorageError | SystemExit)
            print(error if explained else traceback.format_exc())
            sys.exit(1)
        used = {name: sys.modules[name].__version__ for name in LIBRARIES if name in sys.modules}
        receipt = {
            "rule": snakemake.rule,
            "recipe": recipe(params, params["expected"]),
            "other_code": {name: loaded[name] for name in loaded.keys() - params["code"].keys()},
            "inputs": inputs,
            "libraries": {"python": platform.python_version()} | used,
        }
        for output in snakemake.output:
            text = json.dumps(receipt | {"sha256": content(output)}, indent=1, sort_keys=True)
            storage.write_text(receipt_path(output), text + "\n")
        print(f"Done in {time.perf_counter() - start:.2f} s.")
    gc.freeze()  # which spares one more collection on the way out


def _verify_code(planned: Code, found: Code) -> None:
    if edited := [name for name in planned if found.get(name, planned[name]) != planned[name]]:
        sys.exit(f"{edited[0]} was edited during the build. {AGAIN}")


def _verified(path: str, key: str | None) -> str | None:
    """The content of an input, provided that it is what the job's recipe expects."""
    found, receipt = content(path), read_receipt(path)
    if key and (not receipt or storage.digest(receipt["recipe"]) != key):
        sys.exit(f"{path} was made for other parameters or code. {AGAIN}")
    if key and receipt and found != receipt["sha256"]:
        sys.exit(f"{path} has changed since it was made. {AGAIN}")
    return found
