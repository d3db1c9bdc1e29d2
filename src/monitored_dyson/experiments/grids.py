"""Points at which to evaluate a curve."""

import math

import numpy as np

from monitored_dyson.support.arguments import Array

PER_DECADE = 7


def crowded_at_ends(low: float, high: float, count: int = 400) -> Array:
    """Chebyshev points, which resolve a square-root edge without touching it."""
    return (high + low) / 2 - (high - low) / 2 * np.cos(np.pi * (np.arange(count) + 0.5) / count)


def geometric(first: float, last: float, at_least: int = 2) -> Array:
    """Equal ratios, near enough for straight segments to follow an entropy to 1% of its peak."""
    count = max(at_least, math.ceil(PER_DECADE * math.log10(last / first)) + 1)
    return np.geomspace(first, last, count)


def with_early_times(times: Array, first: float) -> Array:
    """`times`, with more from `first` on, where its early steps would cut across a curve's bend."""
    if times[1] <= first:
        return times
    positive = times[1:]  # times[0] is 0
    is_fine = np.log10(positive[1:] / positive[:-1]) <= 1 / PER_DECADE
    fine_from = positive[np.argmax(is_fine)]
    return np.union1d(times, geometric(first, fine_from)[:-1])
