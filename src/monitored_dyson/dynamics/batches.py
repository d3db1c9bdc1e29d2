"""Trajectories in batches that fit the processor's cache."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np

from monitored_dyson.support.arguments import integer
from monitored_dyson.support.threads import one_blas_thread

MATRIX_ENTRIES = 2**14  # in one batch
QUIET_SECONDS = 2  # a shorter run shows no progress bar


def resolve_seed(seed: Any) -> int:
    """`seed` as an int. For None a fresh one is drawn, so that every run can be repeated."""
    if isinstance(seed, np.random.Generator):
        return int.from_bytes(seed.bytes(16))
    return integer("seed", np.random.SeedSequence().entropy if seed is None else seed, 0)


def batch_size(n: int) -> int:
    return max(1, MATRIX_ENTRIES // n**2)


def batches(ntraj: int, n: int, seed: int) -> Iterator[tuple[slice, int, np.random.Generator]]:
    """Yield the place, the size and the random generator of each batch."""
    size = batch_size(n)
    rng = np.random.default_rng(seed)
    with one_blas_thread(), progress(ntraj) as advance:
        for first in range(0, ntraj, size):
            count = min(size, ntraj - first)
            yield slice(first, first + count), count, rng
            advance(count)


@contextmanager
def progress(total: int) -> Iterator[Callable[[int], object]]:
    """A bar on a terminal or in a notebook, and nothing in a log."""
    if "ipykernel" in sys.modules or (sys.stderr and sys.stderr.isatty()):
        # Without widgets, the automatic bar warns before it falls back to text.
        tqdm = import_module("tqdm.auto" if find_spec("ipywidgets") else "tqdm").tqdm
        with tqdm(total=total, unit="traj", delay=QUIET_SECONDS) as bar:
            yield bar.update
    else:
        yield lambda count: None
