"""Making a working folder ready for a build."""

import fcntl
import os
import shlex
import sys
import warnings
from pathlib import Path

from monitored_dyson.support.storage import atomic


def take_folder() -> bool:
    """Lock the working folder until this process ends. False if another build holds it.

    Snakemake's own lock is a file that outlives `kill -9`, and must then be removed by hand.
    """
    try:
        descriptor = os.open(".snakemake/build.lock", os.O_RDWR | os.O_CREAT, 0o666)
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    except OSError as error:
        warnings.warn(f"Run one build at a time: the lock failed ({error.strerror}).", stacklevel=1)
        return True
    # What a killed job was writing never reached its name.
    for folder in ("results", "figures"):
        for partial in Path(folder).rglob(".*.partial"):
            partial.unlink(missing_ok=True)
    return True


def python_at_a_plain_path() -> str:
    """Snakemake gives the interpreter's path to a shell unquoted, where a space would break it."""
    quoted = shlex.quote(sys.executable)
    if quoted == sys.executable:
        return sys.executable
    with atomic(".snakemake/python") as partial:
        partial.write_text(f'#!/bin/sh\nexec {quoted} "$@"\n', encoding="utf-8")
        partial.chmod(0o755)
    return ".snakemake/python"
