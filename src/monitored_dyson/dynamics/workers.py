"""The batches of one run over several processes, with the numbers of a single one.

All batches share one random stream. Each process takes a stretch of consecutive trajectories, and
works through it in short tasks. The first task reaches the stretch's start in the stream, by
discarding numbers. Each later one samples for a moment and reports back, for the progress bar.
"""

import math
import multiprocessing
import os
import threading
import time
from collections.abc import Generator, Mapping
from concurrent.futures import FIRST_COMPLETED, wait
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from monitored_dyson.dynamics.batches import batch_size
from monitored_dyson.dynamics.model import Model
from monitored_dyson.dynamics.sampling import allocate, discard, fill
from monitored_dyson.support.arguments import Array
from monitored_dyson.support.threads import ONE_THREAD, one_blas_thread

REPORT_SECONDS = 0.3
MOST_BATCHES = 64  # between two reports, which bounds the states that `extend` sends
DISCARDING = 0.15  # the cost of `discard` over that of sampling: 0.05 to 0.2, by method and size

Stretch = tuple[int, int]  # its first trajectory, and the one after its last
Part = tuple[int, dict[str, Array]]  # one batch: its first trajectory, and its arrays


class Report(NamedTuple):
    """What a task hands back."""

    parts: list[Part]
    reached: int  # the next trajectory to sample
    rng: np.random.Generator  # ready for that trajectory


def stretches(model: Model, ntraj: int, workers: int) -> list[Stretch]:
    """The trajectories of each process. A later process discards more, so it samples fewer."""
    if multiprocessing.current_process().daemon:  # such as a Pool's worker, which can have no child
        workers = 1
    size = batch_size(model.n)
    batches = math.ceil(ntraj / size)
    shares = (1 - DISCARDING) ** np.arange(min(workers, batches))  # so that all finish together
    last_batches = np.round(batches * np.cumsum(shares) / shares.sum()).astype(int)
    ends = np.minimum(last_batches * size, ntraj)
    boundaries = np.unique([0, *ends])  # which leaves out a stretch that has no batch
    return list(pairwise(boundaries.tolist()))


def in_processes(
    model: Model, plan: list[Stretch], seed: int, start: Array | None
) -> Generator[Part, None, None]:
    """The parts as they come in. The processes end with this generator, however it ends.

    `start` has the state of each trajectory, if the run is a continuation.
    """
    from loky import ProcessPoolExecutor  # it needs no `if __name__ == "__main__"`

    pool = ProcessPoolExecutor(
        len(plan), initializer=_end_with, initargs=(os.getpid(),), env=ONE_THREAD
    )
    longest_task = MOST_BATCHES * batch_size(model.n)
    stream_states: dict[int, Mapping] = {}  # by trajectory, to check where stretches meet
    try:
        # Each running task, with the end of its stretch
        running = {pool.submit(_seek, model, first, seed): end for first, end in plan}
        while running:
            finished, _ = wait(running, return_when=FIRST_COMPLETED)
            for task in finished:
                end = running.pop(task)
                parts, reached, rng = task.result()
                _check_the_stream(stream_states, reached, rng)
                if reached < end:  # the stretch is unfinished, so submit its next part
                    stop = min(end, reached + longest_task)
                    states = None if start is None else start[reached:stop]
                    next_task = pool.submit(_advance, model, reached, stop, rng, states)
                    running[next_task] = end
                yield from parts
    finally:
        pool.shutdown(kill_workers=True)


def _check_the_stream(seen: dict[int, Mapping], trajectory: int, rng: np.random.Generator) -> None:
    """Check that discarding and sampling leave `rng` in the same state where stretches meet."""
    state = rng.bit_generator.state
    if trajectory in seen and seen[trajectory] != state:
        raise RuntimeError("the workers lost their place in the random stream: use workers=1")
    seen[trajectory] = state


def _end_with(parent: int) -> None:
    """End this worker when its parent ends. A parent that is killed has no chance to do that."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _seek(model: Model, first: int, seed: int) -> Report:
    """Pass over the random numbers of all trajectories before `first`."""
    rng = np.random.default_rng(seed)
    size = batch_size(model.n)
    for _ in range(first // size):
        discard(model, size, rng)
    return Report([], first, rng)


def _advance(
    model: Model, first: int, end: int, rng: np.random.Generator, start: Array | None
) -> Report:
    """Sample from `first` until `end`, or until a report is due. `start` begins at `first` too."""
    size = batch_size(model.n)
    deadline = time.monotonic() + REPORT_SECONDS
    parts = []
    with one_blas_thread():
        for batch_start in range(first, end, size):
            count = min(size, end - batch_start)
            done = batch_start - first
            states = None if start is None else start[done : done + count]
            arrays = allocate(model, count)
            fill(arrays, model, rng, states)
            parts.append((batch_start, arrays))
            if time.monotonic() > deadline:
                break
    return Report(parts, batch_start + count, rng)
