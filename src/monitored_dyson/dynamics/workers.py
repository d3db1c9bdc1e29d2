"""The batches of one run over several processes, with the numbers of a single one.

All batches share one random stream. Each process takes a stretch of them, and reaches its start
by drawing and discarding. It reports back a few times a second, for the progress bar.
"""

import multiprocessing
import os
import threading
import time
from collections.abc import Generator
from concurrent.futures import FIRST_COMPLETED, wait
from itertools import pairwise

import numpy as np

from monitored_dyson.dynamics.batches import batch_size
from monitored_dyson.dynamics.model import Model
from monitored_dyson.dynamics.sampling import allocate, discard, fill
from monitored_dyson.support.arguments import Array
from monitored_dyson.support.threads import ONE_THREAD, one_blas_thread

REPORT_SECONDS = 0.3
MOST_BATCHES = 64  # between two reports, which bounds the states that `extend` sends
DISCARDING = 0.15  # of the cost of sampling; from 0.05 to 0.2 over the methods and sizes
Part = tuple[int, dict[str, Array]]  # its first trajectory, and its arrays


def stretches(model: Model, ntraj: int, workers: int) -> list[tuple[int, int]]:
    """The trajectories of each process. Later ones have more to discard, and so get fewer."""
    if multiprocessing.current_process().daemon:  # as in a Pool, which forbids it children
        workers = 1
    size = batch_size(model.n)
    batches = -(-ntraj // size)
    shares = np.cumsum((1 - DISCARDING) ** np.arange(min(workers, batches)))
    ends = np.ceil(batches * shares / shares[-1] - 0.5).astype(int) * size
    return list(pairwise(np.unique([0, *np.minimum(ends, ntraj)]).tolist()))


def in_processes(
    model: Model, plan: list[tuple[int, int]], seed: int, start: Array | None
) -> Generator[Part, None, None]:
    """The parts as they come in. The processes end with this generator, however it ends."""
    from loky import ProcessPoolExecutor  # it needs no `if __name__ == "__main__"`

    pool = ProcessPoolExecutor(
        len(plan), initializer=_end_with, initargs=(os.getpid(),), env=ONE_THREAD
    )
    streams: dict[int, dict] = {}  # the generator's state before each trajectory that was reached
    try:
        fresh = np.random.default_rng(seed)
        pending = {pool.submit(_seek, model, first, fresh): (first, end) for first, end in plan}
        while pending:
            for future in wait(pending, return_when=FIRST_COMPLETED).done:
                (first, end), (rng, parts) = pending.pop(future), future.result()
                reached = first + sum(len(arrays["log_eigenvalues"]) for _, arrays in parts)
                # Where two stretches meet, discarding and sampling must have led to one state.
                if streams.setdefault(reached, rng.bit_generator.state) != rng.bit_generator.state:
                    raise RuntimeError(
                        "the workers lost their place in the random stream: use workers=1"
                    )
                if reached < end:
                    stop = min(end, reached + MOST_BATCHES * batch_size(model.n))
                    states = None if start is None else start[reached:stop]
                    future = pool.submit(_advance, model, reached, stop, rng, states)
                    pending[future] = reached, end
                yield from parts
    finally:
        pool.shutdown(kill_workers=True)


def _end_with(parent: int) -> None:
    """A parent that is killed has no chance to end its workers, so each watches for that."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _seek(model: Model, first: int, rng: np.random.Generator) -> tuple[np.random.Generator, list]:
    for _ in range(first // batch_size(model.n)):
        discard(model, batch_size(model.n), rng)
    return rng, []


def _advance(
    model: Model, first: int, end: int, rng: np.random.Generator, start: Array | None
) -> tuple[np.random.Generator, list[Part]]:
    size, stop, parts = batch_size(model.n), time.monotonic() + REPORT_SECONDS, []
    with one_blas_thread():
        for place in range(first, end, size):
            parts.append((place, allocate(model, min(size, end - place))))
            fill(parts[-1][1], model, rng, None if start is None else start[place - first :][:size])
            if time.monotonic() > stop:
                break
    return rng, parts
