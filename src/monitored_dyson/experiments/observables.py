"""Histograms and curves of means, which several figures make and check."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from monitored_dyson.ensemble.checks import Check, compare
from monitored_dyson.ensemble.estimates import Estimate, histogram as histogram
from monitored_dyson.ensemble.trust import is_well_sampled
from monitored_dyson.shards import Shards
from monitored_dyson.support.arguments import Array

# With a larger relative error, too few rare trajectories carry a mean for it to be Gaussian.
LARGEST_ERROR = 0.02
GAUSSIAN_COUNT = 20  # a count with this standard deviation is near enough to Gaussian


def bin_edges(bins: pd.DataFrame) -> Array:
    return np.append(bins["left"], bins["right"].iloc[-1])


def check_histogram(
    name: str, bins: pd.DataFrame, ntraj: int, each: int = 1, allowance: float = 0
) -> Check:
    """Check `simulated` against `exact` in well-filled bins. A trajectory gives `each` values."""
    bins = bins[bins["stderr"] * (bins["right"] - bins["left"]) * each * ntraj >= GAUSSIAN_COUNT]
    points = [f"at {centre:.3g}" for centre in (bins["left"] + bins["right"]) / 2]
    return compare(name, estimate_of(bins, ntraj), bins["exact"], allowance, points)


def summed(bins: pd.DataFrame, column: str) -> Array:
    """The share of all values that lies in each bin and in those before it."""
    mass = bins[column] * (bins["right"] - bins["left"])
    return mass.cumsum(skipna=False).to_numpy()


def mean_histogram(
    ensemble: Shards, values: Callable[[Any], Array], edges: Array
) -> tuple[Estimate, Estimate]:
    """The density of each trajectory's `values` in each bin, and the running sum of its mass."""

    def density_and_sum(block: Array) -> Array:
        density = histogram(block, edges)
        return np.stack([density, np.cumsum(density * np.diff(edges), axis=1)], axis=1)

    both = ensemble.mean_in_blocks(values, density_and_sum)
    return both[0], both[1]


def check_summed(
    name: str, bins: pd.DataFrame, ntraj: int, each: int = 1, allowance: float = 0
) -> Check:
    """The running sum of a histogram, which shows errors too small for any one bin.

    Its standard error is in the column `summed_stderr`. A trajectory gives `each` values.
    """
    share = Estimate(summed(bins, "simulated"), bins["summed_stderr"].to_numpy(), ntraj)
    is_gaussian = share.stderr * each * ntraj >= GAUSSIAN_COUNT
    points = [f"up to {edge:.3g}" for edge in bins["right"][is_gaussian]]
    return compare(name, share[is_gaussian], summed(bins, "exact")[is_gaussian], allowance, points)


def check_curve(name: str, rows: pd.DataFrame, ntraj: int, allowance: float = 0) -> Check:
    """The column `simulated` against `exact`, at the times `t` where the mean is well sampled."""
    rows = rows[(rows["t"] > 0) & well_sampled(rows) & rows["exact"].notna()]
    points = [f"t = {t:.3g}" for t in rows["t"]]
    return compare(name, estimate_of(rows, ntraj), rows["exact"], allowance, points)


def well_sampled(rows: pd.DataFrame) -> pd.Series:
    """Which rows have a mean that is sampled well enough to check."""
    mean, stderr = rows["simulated"], rows["stderr"]
    # A mean that no sample can give must not escape its check by looking badly sampled.
    impossible = mean.isna() | ((mean == 0) & (stderr > 0))
    return (stderr < LARGEST_ERROR * mean.abs()) | impossible


def estimate_of(rows: pd.DataFrame, ntraj: int) -> Estimate:
    return Estimate(rows["simulated"].to_numpy(), rows["stderr"].to_numpy(), ntraj)


def columns_of(estimate: Estimate) -> dict[str, Array]:
    return {"simulated": np.ravel(estimate.value), "stderr": np.ravel(estimate.stderr)}


def judged_columns(mean: Estimate) -> dict[str, Array]:
    """The columns of a mean, with `trusted` false where a few trajectories carry it."""
    return columns_of(mean) | {"trusted": np.ravel(is_well_sampled(mean))}
