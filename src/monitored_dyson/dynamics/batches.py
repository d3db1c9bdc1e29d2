"""Trajectories in batches that fit the processor's cache."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from monitored_dyson.support.arguments import integer
from monitored_dyson.support.progress import progress
from monitored_dyson.support.threads import one_blas_thread

MATRIX_ENTRIES = 2**14  # in one batch


def resolve_seed(seed: Any) -> int:
    """`seed` as an int. None gives a fresh one, so that every run can be repeated."""
    if isinstance(seed, np.random.Generator):
        return int.from_bytes(seed.bytes(16))
    return integer("seed", np.random.SeedSequence().entropy if seed is None else seed, 0)


def batch_size(n: int) -> int:
    return max(1, MATRIX_ENTRIES // n**2)


def batches(ntraj: int, n: int, seed: int) -> Iterator[tuple[slice, int, np.random.Generator]]:
    """Yield each batch's slice of the trajectories, its size, and the shared random generator."""
    size = batch_size(n)
    rng = np.random.default_rng(seed)
    with one_blas_thread(), progress(ntraj) as advance:
        for first in range(0, ntraj, size):
            count = min(size, ntraj - first)
            yield slice(first, first + count), count, rng
            advance(count)
