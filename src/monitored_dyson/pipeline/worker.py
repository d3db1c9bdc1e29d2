"""The start of every script in workflow/scripts.

A script's one argument is the key of its job. The job itself was written down when the build
began, so nothing that is edited later can change what it does.
"""

import json
import sys
import time
from collections.abc import Callable
from pathlib import Path

from monitored_dyson.pipeline.provenance import Job, verified_inputs, write_receipts
from monitored_dyson.storage import StorageError

ORDERS = Path(".snakemake/orders")


def run(main: Callable[..., None]) -> None:
    """Call `main` with the job and its arguments, and then record what made the outputs."""
    start = time.perf_counter()
    try:
        job = Job(**json.loads((ORDERS / f"{sys.argv[1]}.json").read_bytes()))
    except FileNotFoundError:
        sys.exit("The code or the manifest has changed since this build began. Run it again.")
    try:
        inputs = verified_inputs(job)
        main(job, **job.arguments)
    except StorageError as error:
        sys.exit(str(error))
    write_receipts(job, inputs)
    print(f"Done in {time.perf_counter() - start:.2f} s.")
