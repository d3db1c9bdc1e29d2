"""Keeping two builds out of one working folder."""

import fcntl
import warnings
from pathlib import Path
from typing import BinaryIO

_held: list[BinaryIO] = []  # the open file of this process's lock, if it has one


def take_folder() -> bool:
    """Lock the working folder. False if another build holds it.

    This lock ends with its process. Snakemake's own is a file that outlives `kill -9`, and must
    then be removed by hand.
    """
    release_folder()  # an interrupted build of this process may have left it
    try:
        _held.append(open(".snakemake/build.lock", "ab"))  # noqa: SIM115
        fcntl.flock(_held[0], fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        release_folder()
        return False
    except OSError as error:
        warnings.warn(f"Run one build at a time: the lock failed ({error.strerror}).", stacklevel=1)
        return True
    # Remove the half-written files that a killed job has left.
    for folder in ("results", "figures"):
        for partial in Path(folder).rglob(".*.partial"):
            partial.unlink(missing_ok=True)
    return True


def release_folder() -> None:
    while _held:
        _held.pop().close()
