"""Joint laws of the exponents under perfect measurements.

Positions lie along the last axis, in any order. Densities are normalised on the ordered sector.
"""

from collections.abc import Callable
from itertools import combinations
from math import prod

import numpy as np
from flint import arb, arb_mat
from numpy.typing import ArrayLike

from monitored_dyson.support.arguments import Array, choice, real
from monitored_dyson.theory.kernel import gaussians
from monitored_dyson.theory.numerics import (
    certified,
    configurations,
    from_log,
    gaps,
    log_two_sinh,
    log_vandermonde,
)


def joint_density(w: ArrayLike, t: float, *, average: str = "born", log: bool = False) -> Array:
    """The law of the exponents from I/n: Eq. (55) if "unbiased", and with Eq. (57) if "born"."""
    w, average = configurations("w", w), choice("average", average, ("born", "unbiased"))
    n = w.shape[-1]
    T = 4 * real("t", t, 1e-100, 1e100) / n
    weight = log_vandermonde(w) + log_two_sinh(gaps(w) / 2).sum(axis=-1) - (w**2).sum(-1) / (2 * T)
    norm = log_vandermonde(T * np.arange(n)) + n / 2 * np.log(2 * np.pi * T) + T * (n**3 - n) / 24
    if average == "born":
        weight += np.logaddexp.reduce(w, axis=-1) - np.log(n) - n * T / 2
    return from_log(weight - norm, log)


def propagator(w: ArrayLike, start: ArrayLike, t: float, *, log: bool = False) -> Array:
    """The Born law of the exponents at time t, from the exponents `start`, Eqs. (52)-(54).

    Starting values may coincide.
    """
    start = configurations("start", start)
    n = start.shape[-1]
    T = 4 * real("t", t, 1e-12, 1e12) / n

    def ground_state(points: list[arb]) -> arb:
        repulsion = prod(((b - a) / 2).sinh() for a, b in combinations(points, 2))
        return repulsion * sum((point.exp() for point in points), arb(0))

    energy = (n**3 + 11 * n) / 12
    density = _non_crossing(configurations("w", w, n=n), start, T, ground_state)
    return from_log(density - T / 2 * energy, log)


def dyson_propagator(x: ArrayLike, start: ArrayLike, s: float, *, log: bool = False) -> Array:
    """The law of Dyson's motion (124) at time s, Eqs. (125)-(127). Starting values may coincide.

    The time argument of G₀ in Eq. (125) should be s/2n.
    """
    start = configurations("start", start)
    n = start.shape[-1]

    def vandermonde(points: list[arb]) -> arb:
        return prod((b - a for a, b in combinations(points, 2)), start=arb(1))

    variance = real("s", s, 1e-12, 1e12) / n
    return from_log(_non_crossing(configurations("x", x, n=n), start, variance, vandermonde), log)


def _non_crossing(
    ends: Array, starts: Array, variance: float, h: Callable[[list[arb]], arb]
) -> Array:
    """The logarithm of Karlin and McGregor's determinant of Gaussians, times h(end)/h(start)."""

    def one(end: Array, start: Array) -> float:
        if (np.diff(end) == 0).any():
            return -np.inf

        def compute() -> list[arb]:
            last = [arb(point) for point in end.tolist()]
            # Splitting ties far below round-off takes the limit.
            first = [point + i * arb(2) ** -100 for i, point in enumerate(start.tolist())]
            G = arb_mat([gaussians(point, first, arb(variance)) for point in last])
            return [(G.det() * h(last) / h(first)).log()]

        return certified(compute, 256)[0]

    return np.vectorize(one, [float], signature="(n),(n)->()")(ends, starts)[()]
