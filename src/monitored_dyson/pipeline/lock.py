"""One build at a time in a folder.

Snakemake's own lock is a file that outlives `kill -9` and must then be removed by hand. This
one is the operating system's, and ends with the process.
"""

import fcntl
import os
import sys
from pathlib import Path


def take_folder() -> bool:
    """Lock the working folder until this process ends. False if another build holds it."""
    Path(".snakemake").mkdir(exist_ok=True)
    try:
        descriptor = os.open(".snakemake/build.lock", os.O_RDWR | os.O_CREAT, 0o666)
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    except OSError as error:
        print(
            f"This folder cannot be locked ({error.strerror}). Run one build at a time.",
            file=sys.stderr,
        )
        return True
    # What a killed job was writing never reached its name.
    for folder in ("results", "figures"):
        for partial in Path(folder).rglob(".*.partial"):
            partial.unlink(missing_ok=True)
    return True
