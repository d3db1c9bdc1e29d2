"""The mean entropy at many times, interpolated between a few that are computed once."""

import math
from functools import lru_cache

import numpy as np
from scipy.interpolate import make_interp_spline

from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.purification import entropy

NODES_PER_DECADE = 8  # with a spline of degree 5, the error is about a millionth of log n - S
MARGIN = 3  # nodes beyond each end, where the spline is less accurate


class EntropyCurve:
    """⟨S_k⟩ from I/n. Its nodes are numbered, and the node 0 is at t = 1."""

    def __init__(self, n: int, x: float, average: str, beta: int, k: float = 1) -> None:
        self._case = n, x, average, beta, k

    def time_of(self, node: float) -> float:
        return 10 ** (node / NODES_PER_DECADE)

    def at_node(self, node: int) -> float:
        return _entropy(self.time_of(node), *self._case)

    def __call__(self, t: Array, derivative: int = 0) -> Array:
        """At positive times. A derivative is with respect to log t."""
        position = NODES_PER_DECADE * np.log10(t)
        nodes = range(math.floor(position.min()) - MARGIN, math.ceil(position.max()) + MARGIN + 1)
        log_times = np.log([self.time_of(node) for node in nodes])
        spline = make_interp_spline(log_times, [self.at_node(node) for node in nodes], k=5)
        return spline(np.log(t), derivative)


@lru_cache(4096)
def _entropy(t: float, n: int, x: float, average: str, beta: int, k: float) -> float:
    return float(entropy(n, t, k=k, x=x, average=average, beta=beta))
