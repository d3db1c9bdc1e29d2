"""Quantities of one trajectory that several figures average."""

import numpy as np
import pandas as pd

from monitored_dyson.arguments import Array


def histogram(values: Array, edges: Array) -> Array:
    """The density of each trajectory's values, of shape (ntraj, bins). Outliers count as mass."""
    ntraj, slots = len(values), len(edges) + 1
    slot = np.searchsorted(edges, values.reshape(ntraj, -1), side="right")
    counts = np.bincount((slot + slots * np.arange(ntraj)[:, None]).ravel(), None, ntraj * slots)
    return counts.reshape(ntraj, slots)[:, 1:-1] / (slot.shape[1] * np.diff(edges))


def bin_edges(bins: pd.DataFrame) -> Array:
    return np.append(bins["left"], bins["right"].iloc[-1])
