"""The mean of an observable g, by least squares over the points.

Stationary: fit g = c + Lf. Since ⟨Lf⟩ = 0, the mean is c.
At a time t: fit (s - L)f = g. Then f at I/n is the Laplace transform of the mean. One hyperbola of
values of s inverts it for a whole window of times (Weideman and Trefethen, Math. Comp. 76, 1341).
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular
from scipy.linalg.lapack import dgeqrt, ztpqrt

from monitored_dyson.support.arguments import Array
from monitored_dyson.support.threads import one_blas_thread
from monitored_dyson.theory.solver.generator import Observable, trial_functions
from monitored_dyson.theory.solver.points import Process, cover

ORDERS = (0.5, 3)  # the Rényi indices for which the accuracy was probed
MIN_NX = 0.1
WINDOW = 5  # the ratio of its last time to its first
RIDGE = 1e-13  # at small n, many trial functions are sums of others

Curve = Callable[[Array], Array]


class Level(NamedTuple):
    degree: int
    weight: int
    factors: int
    points: int
    nodes: int  # on the hyperbola


LEVELS = [
    Level(14, 7, 4, 1000, 12),
    Level(20, 10, 5, 2000, 13),
    Level(24, 12, 6, 3500, 14),
    Level(28, 14, 6, 6000, 15),
    Level(32, 16, 7, 10_000, 16),
    Level(36, 18, 7, 16_000, 17),
]


def accuracy(n: int, x: float) -> float:
    """The absolute error that is promised, unless a call asks for another."""
    return 1e-5 if n * x >= 1 - 1e-12 else 1e-4


def mean(process: Process, g: Observable, t: float, tolerance: float | None = None) -> float:
    """⟨g⟩ at the time t from I/n, which may be inf. It depends on no other call."""
    tolerance = tolerance or accuracy(process.n, process.x)
    if t > 1e6 * process.n / min(1, process.n * process.x or 1):
        # Long settled, and the contour would lie within round-off of zero.
        t = np.inf if process.x else 1e6 * process.n
    end = t if t == np.inf else float(WINDOW) ** math.ceil(math.log(t, WINDOW))
    curve, error = _refined(process, g, end, tolerance)
    if not error <= tolerance:
        raise ValueError(
            f"the solver's error at n = {process.n}, x = {process.x:g}, t = {t:g} may be "
            f"{error:.1g}, where it promises {tolerance:g}. Simulate this case."
        )
    return float(curve(np.array([t]))[0])


@lru_cache(4096)
def _refined(process: Process, g: Observable, end: float, tolerance: float) -> tuple[Curve, float]:
    """The first level whose error over the window is within the tolerance, or else the last.

    A level is some three to thirty times better than the one before, so their difference is the
    earlier one's error. Two can agree by chance, so the difference before that counts too.
    """
    times = end * np.geomspace(1 / WINDOW, 1, 7)
    with one_blas_thread():
        previous, before = fit(process, g, end, LEVELS[0])(times), None
        for level in LEVELS[1:]:
            curve = fit(process, g, end, level)
            change = np.abs(curve(times) - previous).max()
            error = 20 * change if before is None else max(2 * change, before / 5)
            if error <= tolerance:
                break
            previous, before = curve(times), change
    return curve, error


def fit(process: Process, g: Observable, end: float, level: Level) -> Curve:
    """The mean as a function of time, in the window that ends at `end`."""
    z = cover(process, end, level.points)
    f, Lf = trial_functions(process, g, z, level.degree, level.weight, level.factors)
    start, f, Lf = f[:, -1], f[:, :-1], Lf[:, :-1]
    size = len(f)
    # Far out, products are large and states are rare. Those points should not rule the fit.
    scale = np.linalg.norm(f, axis=0) ** -0.6
    if end == np.inf:
        Lf[0] = 1
        R = _triangle((np.r_[Lf, [g(z)[0]]] * scale).T)
        constant = _solution(_with_ridge(R, np.linalg.norm(R, axis=0)))[0]
        return lambda times: np.full_like(times, constant)

    # Fitting the change from the start makes the error vanish with t.
    initial = g(np.full((1, process.n), -np.log(process.n)))[0]
    R = _triangle((np.r_[f, Lf, [g(z)[0] - initial]] * scale).T)
    # Only the first rows depend on s. The others are triangular already.
    of_f, rest = np.pad(R[:size, :size], [(0, 0), (0, 1)]), np.c_[-R[:, size:-1], R[:, -1]]
    s, weights = _hyperbola(end, level.nodes)
    norms = np.linalg.norm(rest, axis=0) + abs(s[0]) * np.linalg.norm(of_f, axis=0)
    lower = _with_ridge(rest[size:], norms)
    transform = [
        start @ _solution(ztpqrt(0, min(32, size), lower, q * of_f + rest[:size])[0]) for q in s
    ]
    return lambda times: initial + (np.exp(times[:, None] * s) @ (weights * transform)).imag


def _hyperbola(end: float, nodes: int) -> tuple[Array, Array]:
    """Nodes and weights above the real axis. The error falls as exp(-1.26 nodes)."""
    step, size = 2.4578 / nodes, 1.5013 * nodes / end
    angle = 1j * step * (np.arange(nodes) + 0.5) - 1.0791
    return size * (1 + np.sin(angle)), 1j * size * np.cos(angle) * step / np.pi


def _triangle(matrix: Array) -> Array:
    """R of its QR factors."""
    return np.triu(dgeqrt(min(32, *matrix.shape), matrix, overwrite_a=True)[0][: matrix.shape[1]])


def _with_ridge(R: Array, norms: Array) -> Array:
    return _triangle(np.r_[R, np.diag(RIDGE * norms)])


def _solution(R: Array) -> Array:
    """The least-squares coefficients of the last column in terms of the others."""
    return solve_triangular(R[:-1, :-1], R[:-1, -1], check_finite=False)
