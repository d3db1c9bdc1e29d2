"""Points at which to evaluate a curve."""

import numpy as np

from monitored_dyson.support.arguments import Array


def crowded_at_ends(low: float, high: float, count: int = 400) -> Array:
    """Chebyshev points, which resolve a square-root edge without touching it."""
    return (high + low) / 2 - (high - low) / 2 * np.cos(np.pi * (np.arange(count) + 0.5) / count)
