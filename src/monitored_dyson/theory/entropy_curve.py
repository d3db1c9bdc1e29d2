"""The mean entropy or purity at many times, interpolated between a few that are computed once."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.interpolate import make_interp_spline

from monitored_dyson.support.arguments import Array, Refusal
from monitored_dyson.support.progress import progress
from monitored_dyson.theory.entropy_and_purity import entropy, error_of_entropy, has_formula, purity

NODES_PER_DECADE = 8  # with a spline of degree 5, the error is about a millionth of log n - S
DEGREE = 5
MARGIN = 3  # nodes beyond each end, where the spline is less accurate
DRAWN_ERROR = 0.01  # relative. A line stops where the solver's error could be more of it than this.
SMALLEST = 1e-290  # an entropy that is not yet near underflow


@dataclass(frozen=True)
class EntropyCurve:
    """⟨S_k⟩ from I/n. Its nodes are numbered, and the node 0 is at t = 1."""

    n: int
    x: float
    average: str
    beta: int
    k: float = 1

    def time_of(self, node: float) -> float:
        return 10 ** (node / NODES_PER_DECADE)

    def at_time(self, t: float) -> float:
        return float(entropy(self.n, t, k=self.k, x=self.x, average=self.average, beta=self.beta))

    @lru_cache(4096)  # noqa: B019  (a curve is a few numbers, and equal curves share their nodes)
    def at_node(self, node: int) -> float:
        return self.at_time(self.time_of(node))

    def __call__(self, t: Array, derivative: int = 0) -> Array:
        """The curve at t > 0, to an absolute accuracy, or its derivative with respect to log t."""
        nodes = _nodes_around(t)
        with progress(len(nodes), "time") as advance:
            values = []
            for node in nodes:
                values.append(self.at_node(node))
                advance(1)
        log_times = np.log([self.time_of(node) for node in nodes])
        return make_interp_spline(log_times, values, k=DEGREE)(np.log(t), derivative)

    def for_drawing(self, t: Array) -> Array:
        """The curve to the relative accuracy that a log axis needs, and NaN where that ends."""
        floor = SMALLEST  # the curve ends where it falls below this
        if not has_formula(self.n, self.x, self.average, self.beta):
            floor = error_of_entropy(self.n, self.x, self.average, self.beta) / DRAWN_ERROR

        nodes = _nodes_around(t)
        times, values = [], []
        with progress(len(nodes), "time") as advance:
            for node in nodes:
                try:
                    value = self.at_node(node)
                except Refusal:
                    break
                if value < floor:
                    break
                times.append(self.time_of(node))
                values.append(value)
                advance(1)
        if len(times) <= DEGREE:
            return np.full(len(t), np.nan)
        spline = make_interp_spline(np.log(times), np.log(values), k=DEGREE)
        return np.exp(spline(np.log(t), extrapolate=False))


class PurityCurve(EntropyCurve):
    """⟨tr ρ²⟩ from I/n, on the nodes of `EntropyCurve`."""

    def at_time(self, t: float) -> float:
        return float(purity(self.n, t, self.x, average=self.average, beta=self.beta))


def _nodes_around(t: Array) -> range:
    position = NODES_PER_DECADE * np.log10(t)
    return range(math.floor(position.min()) - MARGIN, math.ceil(position.max()) + MARGIN + 1)
