"""Which trajectories of which runs an ensemble holds, so that none is counted twice."""

from collections.abc import Hashable

import numpy as np

from monitored_dyson.support.arguments import Array

# Stretches of consecutive trajectories: a run's seed and ntraj, the first, and how many.
Origins = tuple[tuple[int, int, int, int], ...]


def select(origins: Origins, index: Array) -> Origins:
    """The origins of the trajectories at these positions."""
    counts = np.array([count for *_, count in origins])
    starts = np.cumsum(counts) - counts
    stretch = np.searchsorted(starts, index, side="right") - 1
    breaks = np.flatnonzero(np.r_[True, (np.diff(index) != 1) | (np.diff(stretch) != 0)])
    chosen = []
    for at, count in zip(breaks, np.diff(breaks, append=len(index)), strict=True):
        seed, ntraj, first, _ = origins[stretch[at]]
        chosen.append((seed, ntraj, int(first + index[at] - starts[stretch[at]]), int(count)))
    return tuple(chosen)


def first_repeat(origins: Origins) -> str | None:
    """Runs with one seed share their random numbers, whatever their ntraj."""
    ends: dict[int, int] = {}
    for seed, first, count in sorted((seed, first, count) for seed, _, first, count in origins):
        if first < ends.get(seed, 0):
            return f"trajectory {first} of the seed {seed}"
        ends[seed] = first + count
    return None


def without_repeats(ensembles: list[tuple[Hashable, Origins]]) -> list[int]:
    """The positions of those whose trajectories are not all in larger ones of the same model."""
    seen: dict[tuple, Array] = {}  # for each model and seed, which trajectories
    kept = []
    for i in sorted(range(len(ensembles)), key=lambda i: -sum(o[3] for o in ensembles[i][1])):
        model, origins = ensembles[i]
        new = False
        for seed, ntraj, first, count in origins:
            has = seen.get((model, seed), np.zeros(0, bool))
            has = seen[model, seed] = (
                has if len(has) >= ntraj else np.pad(has, (0, ntraj - len(has)))
            )
            new |= not has[first : first + count].all()
            has[first : first + count] = True
        kept += [i] * new
    return sorted(kept)
