"""The batches of one run over several processes, with the numbers of a single one.

All batches share one random stream. Each process takes a stretch of them, and reaches its start
by drawing and discarding. It reports back a few times a second, for the progress bar.
"""

import time
from collections.abc import Generator
from concurrent.futures import FIRST_COMPLETED, wait
from itertools import pairwise

import numpy as np

from monitored_dyson.support.arguments import Array
from monitored_dyson.dynamics.batches import batch_size
from monitored_dyson.dynamics.model import Model
from monitored_dyson.dynamics.sampling import allocate, discard, fill
from monitored_dyson.support.threads import one_blas_thread

REPORT_SECONDS = 0.3
DISCARDING = 0.15  # of the cost of sampling; from 0.05 to 0.2 over the methods and sizes
Part = tuple[int, dict[str, Array]]  # its first trajectory, and its arrays


def stretches(model: Model, ntraj: int, workers: int) -> list[tuple[int, int]]:
    """The trajectories of each process. Later ones have more to discard, and so get fewer."""
    size = batch_size(model.n)
    batches = -(-ntraj // size)
    shares = np.cumsum((1 - DISCARDING) ** np.arange(min(workers, batches)))
    ends = np.ceil(batches * shares / shares[-1] - 0.5).astype(int) * size
    return list(pairwise(np.unique([0, *np.minimum(ends, ntraj)]).tolist()))


def in_processes(
    model: Model, plan: list[tuple[int, int]], seed: int
) -> Generator[Part, None, None]:
    """The parts as they come in. The processes end with this generator, however it ends."""
    from loky import ProcessPoolExecutor  # it needs no `if __name__ == "__main__"`

    pool = ProcessPoolExecutor(len(plan))
    streams: dict[int, dict] = {}  # the generator's state before each trajectory that was reached
    try:
        start = np.random.default_rng(seed)
        pending = {pool.submit(_seek, model, first, start): (first, end) for first, end in plan}
        while pending:
            for future in wait(pending, return_when=FIRST_COMPLETED).done:
                (first, end), (rng, parts) = pending.pop(future), future.result()
                reached = first + sum(len(arrays["log_eigenvalues"]) for _, arrays in parts)
                # Where two stretches meet, discarding and sampling must have led to one state.
                if streams.setdefault(reached, rng.bit_generator.state) != rng.bit_generator.state:
                    raise RuntimeError("the workers lost their place in the random stream")
                if reached < end:
                    pending[pool.submit(_advance, model, reached, end, rng)] = reached, end
                yield from parts
    finally:
        pool.shutdown(kill_workers=True)


def _seek(model: Model, first: int, rng: np.random.Generator) -> tuple[np.random.Generator, list]:
    for _ in range(first // batch_size(model.n)):
        discard(model, batch_size(model.n), rng)
    return rng, []


def _advance(
    model: Model, first: int, end: int, rng: np.random.Generator
) -> tuple[np.random.Generator, list[Part]]:
    size, stop, parts = batch_size(model.n), time.monotonic() + REPORT_SECONDS, []
    with one_blas_thread():
        for place in range(first, end, size):
            parts.append((place, allocate(model, min(size, end - place))))
            fill(parts[-1][1], model, rng)
            if time.monotonic() > stop:
                break
    return rng, parts
