"""Trajectories in batches that fit the processor's cache."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from monitored_dyson.arguments import integer
from monitored_dyson.threads import one_blas_thread

MATRIX_ENTRIES = 2**14  # in one batch
QUIET_SECONDS = 2  # a shorter run shows no progress bar


def resolve_seed(seed: Any) -> int:
    """`seed` as an int. For None a fresh one is drawn, so that every run can be repeated."""
    return integer("seed", np.random.SeedSequence().entropy if seed is None else seed, 0)


def batches(ntraj: int, n: int, seed: int) -> Iterator[tuple[slice, int, np.random.Generator]]:
    """Yield the place, the size and the random generator of each batch."""
    size = max(1, MATRIX_ENTRIES // n**2)
    rng = np.random.default_rng(seed)
    with one_blas_thread(), _progress(ntraj) as advance:
        for first in range(0, ntraj, size):
            count = min(size, ntraj - first)
            yield slice(first, first + count), count, rng
            advance(count)


@contextmanager
def _progress(total: int) -> Iterator[Callable[[int], object]]:
    """A bar on a terminal or in a notebook, and nothing in a log."""
    if "ipykernel" in sys.modules or (sys.stderr and sys.stderr.isatty()):
        from tqdm.auto import tqdm  # slow to import

        with tqdm(total=total, unit="traj", delay=QUIET_SECONDS) as bar:
            yield bar.update
    else:
        yield lambda count: None
