"""The CPU time of Figure 2's prediction, from a fit to timings at n = 50 to 1000."""

from itertools import product

from monitored_dyson.experiments.fig2.prediction import nodes_in_a_bin
from monitored_dyson.experiments.fig2.settings import Theory

EARLY = 0.01  # a τ. Below it, the density needs a second try at a higher precision.


def seconds(s: Theory) -> float:
    total = 0.0
    for n, tau in product(s.n, s.tau):
        points = s.bins * nodes_in_a_bin(n, tau, s.bins)
        per_point = 1.7e-8 * n**2.5 * (3 if tau < EARLY else 1)  # the fit, in seconds
        total += per_point * points / 2  # the density is even, so half of the points suffice
    return total
