"""Which run each trajectory of an ensemble comes from, so that none is counted twice.

Runs with one seed share their random numbers, whatever their ntraj. So a trajectory is known by
its run's seed and its number in that run.
"""

import hashlib
import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from monitored_dyson.support.arguments import Array


@dataclass(frozen=True, eq=False)
class Origins:
    seeds: list[str]  # as text, because a seed can have any number of digits
    run: Array  # for each trajectory, the position of its seed in `seeds`
    number: Array  # and its number in that run
    calls: frozenset[tuple[str, int]] = frozenset()  # each seed with its ntraj. No file keeps it.

    def __getitem__(self, which: Array | slice) -> "Origins":
        used, run = np.unique(self.run[which], return_inverse=True)
        seeds = [self.seeds[i] for i in used]
        still_used = set(seeds)
        calls = frozenset(call for call in self.calls if call[0] in still_used)
        return Origins(seeds, run, self.number[which], calls)

    def seed_of_two_calls(self) -> str | None:
        """A seed that was used with two values of ntraj, if there is one."""
        counts = Counter(seed for seed, _ in self.calls)
        return min((seed for seed, count in counts.items() if count > 1), default=None)

    def keys(self) -> Array:
        """One integer for each trajectory, which only a repeat of it shares."""
        keys = self.run.astype(np.int64)
        keys *= 2**32  # the run takes the upper 32 bits, and the number the lower 32
        keys += self.number
        return keys

    def first_repeat(self) -> str | None:
        """Words that name a trajectory which occurs twice, or None if there is no such one."""
        keys = self.keys()
        keys.sort()
        repeats = keys[1:][keys[1:] == keys[:-1]]
        if not repeats.size:
            return None
        run, number = divmod(repeats[0], 2**32)  # which undoes `keys`
        seed = self.seeds[run]
        return f"trajectory {number} of " + (f"the seed {seed}" if seed.isdigit() else seed)

    def fingerprint(self) -> str:
        """A hash that is the same for the same trajectories in the same order."""
        tidy = joined([self])  # which sorts the seeds
        data = repr(tidy.seeds).encode() + tidy.keys().astype("<i8").tobytes()
        return hashlib.sha256(data).hexdigest()


def joined(parts: Sequence[Origins]) -> Origins:
    """The trajectories of one part after those of another, with the seeds in order."""
    seeds = sorted({seed for part in parts for seed in part.seeds})
    position = {seed: i for i, seed in enumerate(seeds)}
    runs = []
    for part in parts:
        new_positions = np.array([position[seed] for seed in part.seeds], np.int32)
        runs.append(new_positions[part.run])
    numbers = [part.number for part in parts]
    calls = frozenset(call for part in parts for call in part.calls)
    return Origins(seeds, np.concatenate(runs), np.concatenate(numbers), calls)


def of_whole_run(seed: int | str, ntraj: int) -> Origins:
    run, number = np.zeros(ntraj, np.int32), np.arange(ntraj, dtype=np.int32)
    return Origins([str(seed)], run, number, frozenset([(str(seed), ntraj)]))


def from_stretches(stretches: Sequence[Sequence[int]]) -> Origins:
    """Origins from file format 2's rows: a seed, its run's ntraj, a first trajectory, a count."""
    seeds, _, first, count = zip(*stretches, strict=True)
    starts = np.cumsum(count) - count  # of each stretch, in the ensemble
    number = np.arange(sum(count)) + np.repeat(first - starts, count)
    stretch = np.repeat(np.arange(len(count)), count)  # of each trajectory
    # Several stretches can have one seed, and joining lists it once.
    return joined([Origins([str(seed) for seed in seeds], stretch, number)])


def not_repeated(parts: Sequence[Origins]) -> list[int]:
    """The positions of the parts whose trajectories are not all in larger parts."""
    if joined(parts).first_repeat() is None:  # the usual case, which needs far less memory
        return list(range(len(parts)))
    sizes = np.array([len(part.run) for part in parts])
    largest_first = np.argsort(-sizes, kind="stable")
    keys = joined([parts[i] for i in largest_first]).keys()
    owner = np.repeat(largest_first, sizes[largest_first])  # the part that each key comes from
    _, first_seen = np.unique(keys, return_index=True)
    return np.unique(owner[first_seen]).tolist()


def warn_of_repeats(spectra: Array) -> None:
    """Warn of equal trajectories among a user's own, which have no seed by which to know them."""
    distinct = len({hashlib.sha256(trajectory.tobytes()).digest() for trajectory in spectra})
    has_moved = np.ptp(spectra[0, -1]) > 0 or distinct > 1  # copies that are still I/n do no harm
    if distinct < len(spectra) and has_moved:
        warnings.warn(
            f"Only {distinct} of these {len(spectra)} trajectories are distinct. If jobs shared a "
            "seed or a checkpoint, every error bar will be too small. A model with few outcomes "
            "can repeat by chance, which does no harm.",
            stacklevel=3,
        )
