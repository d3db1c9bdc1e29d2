"""Shared machinery: laws, broadcasting, and precision that adapts to cancellation."""

from collections.abc import Callable, Sequence
from typing import Any, Protocol

import numpy as np
from flint import arb, ctx
from numpy.typing import ArrayLike

from monitored_dyson.arguments import Array

MAX_BITS = 2**17


class Law(Protocol):
    """A frozen `scipy.stats` distribution. These are the methods that most uses need."""

    def pdf(self, x: ArrayLike) -> Array: ...
    def cdf(self, x: ArrayLike) -> Array: ...
    def ppf(self, q: ArrayLike) -> Array: ...
    def support(self) -> tuple[float, float]: ...


def make_law(
    pdf: Callable[[Array], Array], cdf: Callable[[Array], Array], low: float, high: float
) -> Law:
    from scipy.stats import rv_continuous  # slow to import

    class Distribution(rv_continuous):
        _pdf = staticmethod(lambda x: pdf(np.asarray(x, float)))
        _cdf = staticmethod(lambda x: np.clip(cdf(np.asarray(x, float)), 0, 1))

    return Distribution(a=low, b=high, shapes="")()


def each(function: Callable[..., Any], *arrays: ArrayLike) -> Array:
    """Apply a function of Python floats over broadcast arrays. Scalars give a scalar."""
    together = np.broadcast(*arrays)
    values = [float(function(*map(float, point))) for point in together]
    return np.reshape(values, together.shape)[()]


def certified(compute: Callable[[], Sequence[arb]], bits: int = 128) -> Array:
    """Run `compute` in ball arithmetic, doubling the precision until the doubles are right."""
    while bits <= MAX_BITS:
        with ctx.workprec(bits):
            balls = compute()
            if all(ball.rel_accuracy_bits() >= 53 or abs(ball) < 5e-324 for ball in balls):
                return np.array([float(ball) for ball in balls]) + 0.0
        bits *= 2
    raise ValueError(f"these arguments need more than {MAX_BITS} bits of precision")
