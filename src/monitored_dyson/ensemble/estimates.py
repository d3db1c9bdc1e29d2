"""Means over independent trajectories, with their standard errors."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from monitored_dyson.support.arguments import Array


@dataclass(frozen=True)
class Estimate:
    value: Array
    stderr: Array
    ntraj: int
    carriers: Any = np.nan  # how many trajectories the variance rests on, from `mean_of`

    def __getitem__(self, index: Any) -> "Estimate":
        return Estimate(self.value[index], self.stderr[index], self.ntraj)


def mean_of(chunks: Iterable[Array]) -> Estimate:
    """The mean along the first axis, one row a trajectory. It holds one chunk at a time."""
    ntraj = 0
    for chunk in chunks:
        if not ntraj:
            # The shift stops cancellation in the variance, and the scale its underflow.
            # The mean of a constant can miss it by round-off, which would give it a spread.
            shift = np.clip(chunk.mean(axis=0), chunk.min(axis=0), chunk.max(axis=0))
            scale = np.abs(chunk).max(axis=0)
            scale = np.where(scale > 0, scale, 1)
            total = squares = cubes = fourths = np.zeros_like(shift)
        deviation = (chunk - shift) / scale
        ntraj += len(chunk)
        total = total + deviation.sum(axis=0)
        square = deviation**2
        squares = squares + square.sum(axis=0)
        with np.errstate(over="ignore", invalid="ignore"):
            cubes = cubes + (square * deviation).sum(axis=0)
            fourths = fourths + (square * square).sum(axis=0)
    spread = np.maximum(squares - total**2 / ntraj, 0)
    variance = spread / (ntraj - 1) if ntraj > 1 else spread * np.nan
    with np.errstate(all="ignore"):
        m = total / ntraj
        carriers = spread**2 / (fourths - 4 * m * cubes + 6 * m**2 * squares - 3 * ntraj * m**4)
    return Estimate(
        shift + scale * total / ntraj, scale * np.sqrt(variance / ntraj), ntraj, carriers
    )


def combine(weights: Iterable[float], estimates: Sequence[Estimate]) -> Estimate:
    """A linear combination of independent estimates."""
    terms = [(w * e.value, w * e.stderr) for w, e in zip(weights, estimates, strict=True)]
    values, errors = np.swapaxes(terms, 0, 1)
    ntraj = min(e.ntraj for e in estimates)
    carriers = reduce(np.minimum, (e.carriers for e in estimates))
    return Estimate(values.sum(axis=0), np.hypot.reduce(errors), ntraj, carriers)


def extrapolate(h: Sequence[float], estimates: Sequence[Estimate]) -> tuple[Estimate, Array]:
    """Richardson's limit h → 0 of independent estimates, ordered by falling h.

    The second result bounds the truncation error: it is the change from the order below.
    """

    def limit(first: int) -> Estimate:
        weights = np.linalg.inv(np.vander(h[first:], increasing=True))[0]
        return combine(weights, estimates[first:])

    return limit(0), np.abs(limit(0).value - limit(1).value)


def histogram(values: Array, edges: Array) -> Array:
    """The density of each trajectory's values, of shape (ntraj, bins). Outliers count as mass."""
    values = values.reshape(len(values), -1)
    ntraj, each = values.shape
    # Each trajectory has one slot for each bin, and one at either end for its outliers.
    slots = len(edges) + 1
    slot = np.searchsorted(edges, values, side="right") + slots * np.arange(ntraj)[:, None]
    counts = np.bincount(slot.ravel(), minlength=ntraj * slots).reshape(ntraj, slots)
    return counts[:, 1:-1] / (each * np.diff(edges))
