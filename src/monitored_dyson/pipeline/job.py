"""The start of every script in workflow/scripts."""

import json
import sys
import time
from collections.abc import Callable

from monitored_dyson.storage import StorageError


def run(main: Callable[..., None]) -> None:
    """Call `main` with the JSON arguments and then the paths on the command line."""
    arguments = json.loads(sys.argv[1])["arguments"]
    start = time.perf_counter()
    try:
        main(*sys.argv[2:], **arguments)
    except StorageError as error:
        sys.exit(str(error))
    print(f"Done in {time.perf_counter() - start:.2f} s.")
