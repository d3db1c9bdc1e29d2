"""One BLAS thread while a computation runs, however many of the user's threads run them."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController


def fork_safe_lock() -> Any:
    """A process that forks while another thread holds a lock would inherit it for ever."""
    lock = threading.RLock()
    if hasattr(os, "register_at_fork"):
        release = lock.release
        os.register_at_fork(before=lock.acquire, after_in_parent=release, after_in_child=release)
    return lock


_lock = fork_safe_lock()
_users: list[object] = []
_limits: dict[ThreadpoolController, Any] = {}


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """It is fastest on small matrices, and keeps round-off the same on any number of cores.

    The setting belongs to the process, so the first to come makes it and the last restores it.
    """
    with _lock:
        libraries = _libraries("scipy.linalg" in sys.modules)
        if libraries not in _limits:
            _limits[libraries] = libraries.limit(limits=1)
        _users.append(None)
    try:
        yield
    finally:
        with _lock:
            _users.pop()
            while _limits and not _users:
                _limits.popitem()[1].restore_original_limits()


@cache  # finding them takes milliseconds
def _libraries(with_scipy: bool) -> ThreadpoolController:
    """SciPy brings a BLAS of its own, and may be imported after the first call."""
    return ThreadpoolController()
