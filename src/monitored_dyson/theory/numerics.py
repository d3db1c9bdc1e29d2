"""Shared machinery: laws, broadcasting, and precision that adapts to cancellation."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, Protocol

import numpy as np
from flint import arb, ctx
from numpy.typing import ArrayLike
from scipy.special import roots_legendre

from monitored_dyson.arguments import Array, reals, refuse

MAX_BITS = 2**17


class Law(Protocol):
    """A frozen `scipy.stats` distribution. These are the methods that most uses need."""

    def pdf(self, x: ArrayLike) -> Array: ...
    def cdf(self, x: ArrayLike) -> Array: ...
    def ppf(self, q: ArrayLike) -> Array: ...
    def stats(self) -> tuple[float, float]: ...
    def support(self) -> tuple[float, float]: ...


def make_law(
    pdf: Callable[[Array], Array],
    cdf: Callable[[Array], Array],
    low: float,
    high: float,
    bulk: tuple[float, float] | None = None,
    moment: Callable[[int], float] | None = None,
) -> Law:
    """A law on (low, high), whose mass lies within `bulk`.

    SciPy's own moments are slow, and miss narrow peaks and long tails. These come from `moment`,
    or else from the distribution function on nodes that crowd at the ends of the bulk.
    """
    from scipy.stats import rv_continuous  # slow to import

    def by_parts(k: int) -> float:
        start, end = bulk or (low, high)
        nodes, weights = legendre(500)
        y = start + (end - start) * np.sin(np.pi / 4 * (nodes + 1)) ** 2
        dy = (end - start) * np.pi / 4 * np.cos(np.pi / 2 * nodes) * weights
        return start**k + k * y ** (k - 1) * (1 - cdf(y)) @ dy

    class Distribution(rv_continuous):
        _pdf = staticmethod(lambda x: pdf(np.asarray(x, float)))
        _cdf = staticmethod(lambda x: np.clip(cdf(np.asarray(x, float)), 0, 1))
        _munp = staticmethod(lambda k: (moment or by_parts)(int(k)))

    return Distribution(a=low, b=high, shapes="")()


@cache
def legendre(count: int) -> tuple[Array, Array]:
    """Gauss's nodes and weights on (-1, 1), which take longer to find than most integrals."""
    return roots_legendre(count)


def each(function: Callable[..., Any], *arrays: ArrayLike) -> Array:
    """Apply a function of Python floats over broadcast arrays. Scalars give a scalar."""
    together = np.broadcast(*arrays)
    values = [float(function(*map(float, point))) for point in together]
    return np.reshape(values, together.shape)[()] + 0.0


def certified(
    compute: Callable[[], Sequence[Any]], bits: int = 128, floor: float = 5e-324
) -> Array:
    """Run `compute` in ball arithmetic, doubling the precision until the doubles are right.

    A value that is shown to lie below `floor` counts as zero.
    """
    while bits <= MAX_BITS:
        with ctx.workprec(bits):
            balls = [arb(0) if abs(ball) < floor else ball for ball in compute()]
            if all(ball.rel_accuracy_bits() >= 53 for ball in balls):
                return np.array([float(ball) for ball in balls])
        bits *= 2
    raise ValueError(f"these arguments need more than {MAX_BITS} bits of precision")


def from_log(value: Array, log: bool) -> Array:
    """`value` if the caller asked for the logarithm, and else its exponential."""
    if log:
        return value
    if np.any(value > 709):
        refuse("log", "True here, where the result overflows", log)
    return np.exp(value)


def configurations(name: str, value: ArrayLike, low: float = -1e100, n: int | None = None) -> Array:
    """Points with n coordinates each along the last axis, sorted and all above `low`."""
    points = reals(name, value, low, 1e100, strict=True)
    if points.ndim == 0 or points.shape[-1] == 0 or n not in (None, points.shape[-1]):
        refuse(name, f"an array with {n or 'n'} values along its last axis", value)
    return np.sort(points)


def gaps(points: Array) -> Array:
    """The differences of all pairs, later minus earlier, along the last axis."""
    earlier, later = np.triu_indices(points.shape[-1], 1)
    return points[..., later] - points[..., earlier]


def log_vandermonde(points: Array) -> Array:
    with np.errstate(divide="ignore"):
        return np.log(gaps(points)).sum(axis=-1)


def log_two_sinh(z: Array) -> Array:
    with np.errstate(divide="ignore"):
        return z + np.log(-np.expm1(-2 * z))
