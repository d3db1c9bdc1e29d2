"""Trajectories in batches that fit the processor's cache."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits
from tqdm.auto import tqdm

from monitored_dyson.arguments import integer

MATRIX_ENTRIES = 2**15  # in one batch


def resolve_seed(seed: Any) -> int:
    """`seed` as an int. For None a fresh one is drawn, so that every run can be repeated."""
    return integer("seed", np.random.SeedSequence().entropy if seed is None else seed, 0)


def batches(ntraj: int, n: int, seed: int) -> Iterator[tuple[slice, int, np.random.Generator]]:
    """Yield the place, the size and the random generator of each batch."""
    size = max(1, MATRIX_ENTRIES // n**2)
    rng = np.random.default_rng(seed)
    # One BLAS thread is fastest on small matrices, and keeps round-off the same on any core count.
    with threadpool_limits(1), tqdm(total=ntraj, unit="traj", delay=2, disable=None) as progress:
        for first in range(0, ntraj, size):
            count = min(size, ntraj - first)
            yield slice(first, first + count), count, rng
            progress.update(count)
