"""Means over independent trajectories, with their standard errors."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from monitored_dyson.support.arguments import Array
from monitored_dyson.support.extrapolation import lagrange_weights, limit_of


@dataclass(frozen=True)
class Estimate:
    value: Array
    stderr: Array
    ntraj: int
    effective_ntraj: Any = np.nan  # how many trajectories the variance rests on, from `mean_of`

    def __getitem__(self, index: Any) -> "Estimate":
        return Estimate(self.value[index], self.stderr[index], self.ntraj)


def mean_of(chunks: Iterable[Array]) -> Estimate:
    """The mean along the first axis, one row a trajectory. It holds one chunk at a time."""
    ntraj = 0
    for chunk in chunks:
        if ntraj == 0:
            origin, unit = _origin_and_unit(chunk)
            sums = np.zeros((4, *np.shape(origin)))
        ntraj += len(chunk)
        sums += _sums_of_powers((chunk - origin) / unit)

    # m1 to m4 are the moments about `origin`. `second` and `fourth` are about the mean itself.
    m1, m2, m3, m4 = sums / ntraj
    second = np.maximum(m2 - m1**2, 0)
    with np.errstate(all="ignore"):  # a constant has no variance, and one trajectory has no error
        fourth = m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4
        effective_ntraj = ntraj * second**2 / fourth  # (Σd²)²/Σd⁴ over the deviations d
        variance_of_mean = second / (ntraj - 1) if ntraj > 1 else second * np.nan
    return Estimate(origin + unit * m1, unit * np.sqrt(variance_of_mean), ntraj, effective_ntraj)


def _origin_and_unit(chunk: Array) -> tuple[Array, Array]:
    """An origin and a unit that keep the variance from cancelling and from underflowing."""
    # The mean of a constant can miss it by round-off, which would give it a spread.
    origin = np.clip(chunk.mean(axis=0), chunk.min(axis=0), chunk.max(axis=0))
    largest = np.abs(chunk).max(axis=0)
    return origin, np.where(largest > 0, largest, 1)


def _sums_of_powers(deviation: Array) -> Array:
    """The sums over the trajectories of the deviation's powers 1 to 4."""
    square = deviation**2
    with np.errstate(over="ignore", invalid="ignore"):
        cubes, fourths = (square * deviation).sum(axis=0), (square * square).sum(axis=0)
    return np.array([deviation.sum(axis=0), square.sum(axis=0), cubes, fourths])


def combine(weights: Iterable[float], estimates: Sequence[Estimate]) -> Estimate:
    """A linear combination of independent estimates."""
    pairs = list(zip(weights, estimates, strict=True))
    value = np.sum([weight * each.value for weight, each in pairs], axis=0)
    stderr = np.hypot.reduce([abs(weight) * each.stderr for weight, each in pairs])
    ntraj = min(each.ntraj for each in estimates)
    effective_ntraj = reduce(np.minimum, (each.effective_ntraj for each in estimates))
    return Estimate(value, stderr, ntraj, effective_ntraj)


def extrapolate(h: Sequence[float], estimates: Sequence[Estimate]) -> tuple[Estimate, Array]:
    """The limit h → 0 of independent estimates at small parameters h, and its truncation error."""
    _, truncation = limit_of(h, [each.value for each in estimates])
    return combine(lagrange_weights(h), estimates), truncation


def histogram(values: Array, edges: Array) -> Array:
    """The density of each trajectory's values, of shape (ntraj, bins). Outliers count as mass."""
    values = values.reshape(len(values), -1)
    ntraj, values_each = values.shape
    # Each trajectory has one slot for each bin, and one at either end for its outliers.
    slots = len(edges) + 1
    slot = np.searchsorted(edges, values, side="right") + slots * np.arange(ntraj)[:, None]
    counts = np.bincount(slot.ravel(), minlength=ntraj * slots).reshape(ntraj, slots)
    return counts[:, 1:-1] / (values_each * np.diff(edges))
