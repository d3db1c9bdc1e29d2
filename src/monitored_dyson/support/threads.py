"""Settings that belong to the whole process, and that a computation must leave as it found them."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController

# For the environment of a process that has yet to import NumPy. A BLAS would otherwise start a
# thread for each core, which can be more than a cluster's login node allows.
ONE_THREAD = dict.fromkeys(
    ["OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)


def fork_safe_lock() -> Any:
    """A lock that a forked process never inherits while another thread holds it."""
    lock = threading.RLock()
    if hasattr(os, "register_at_fork"):
        release = lock.release
        os.register_at_fork(before=lock.acquire, after_in_parent=release, after_in_child=release)
    return lock


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Limit BLAS to one thread within the block.

    One thread is fastest on small matrices, and keeps round-off the same on any number of cores.
    Only Python's main thread sets the limit, because it holds for the whole process. Two Python
    threads would each save the other's limit as the user's, and restore the wrong one.
    """
    if threading.current_thread() is threading.main_thread():
        with _libraries("scipy.linalg" in sys.modules).limit(limits=1):
            yield
    else:
        yield


@cache  # finding them takes milliseconds
def _libraries(with_scipy: bool) -> ThreadpoolController:
    """The BLAS libraries. `with_scipy` only keys the cache: SciPy brings its own BLAS."""
    return ThreadpoolController().select(user_api="blas")
