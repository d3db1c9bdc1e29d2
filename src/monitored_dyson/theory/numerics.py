"""Shared machinery: laws, broadcasting, and precision that adapts to cancellation."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any, Protocol

import numpy as np
from flint import arb, ctx
from numpy.typing import ArrayLike
from scipy.special import roots_legendre

from monitored_dyson.support.arguments import Array, Refusal, reals, refuse
from monitored_dyson.support.extrapolation import lagrange_weights
from monitored_dyson.support.threads import fork_safe_lock
from monitored_dyson.theory.density import Density

MAX_BITS = 2**17
_flint_lock = fork_safe_lock()


class Law(Protocol):
    """A frozen `scipy.stats` distribution, described for editors and type checkers."""

    def pdf(self, x: ArrayLike) -> Array: ...
    def logpdf(self, x: ArrayLike) -> Array: ...
    def cdf(self, x: ArrayLike) -> Array: ...
    def logcdf(self, x: ArrayLike) -> Array: ...
    def sf(self, x: ArrayLike) -> Array: ...
    def logsf(self, x: ArrayLike) -> Array: ...
    def ppf(self, q: ArrayLike) -> Array: ...
    def isf(self, q: ArrayLike) -> Array: ...
    def rvs(self, size: Any = None, random_state: Any = None) -> Array: ...
    def mean(self) -> float: ...
    def median(self) -> float: ...
    def var(self) -> float: ...
    def std(self) -> float: ...
    def entropy(self) -> float: ...
    def moment(self, order: int) -> float: ...
    def stats(self, moments: str = "mv") -> tuple[float, ...]: ...
    def interval(self, confidence: ArrayLike) -> tuple[Array, Array]: ...
    def support(self) -> tuple[float, float]: ...
    def expect(
        self,
        func: Callable[[float], Any] | None = None,
        lb: float | None = None,
        ub: float | None = None,
        conditional: bool = False,
        **options: Any,
    ) -> float: ...


def make_law(
    build: Callable[..., Density], *arguments: float, loc: float = 0, scale: float = 1
) -> Law:
    """The law of loc + scale × y, where y has the density `build(*arguments)`."""
    from monitored_dyson.theory.law import Tabulated  # scipy.stats is slow to import

    return Tabulated((build, arguments))(loc=loc, scale=scale)


@cache
def legendre(count: int) -> tuple[Array, Array]:
    """Gauss's nodes and weights on (-1, 1), which take longer to find than most integrals."""
    return roots_legendre(count)


def each(function: Callable[..., Any], *arrays: ArrayLike) -> Array:
    """Apply a function of Python floats over broadcast arrays. Scalars give a scalar."""
    together = np.broadcast(*arrays)
    values = [float(function(*map(float, point))) for point in together]
    return np.reshape(values, together.shape)[()] + 0.0  # adding zero turns -0.0 into 0.0


def refuse_where(wrong: Array, name: str, rule: str, values: Array) -> None:
    """Refuse the first of the `values` at which `wrong` is true. They broadcast to its shape."""
    if wrong.any():
        refuse(name, rule, np.broadcast_to(values, wrong.shape)[wrong][0])


def extrapolate(sizes: ArrayLike, values: ArrayLike, n: float = np.inf) -> float:
    """The value at n of the polynomial in 1/n through the `values` at these `sizes`."""
    return float(lagrange_weights(1 / np.array(sizes), at=1 / n) @ values)


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Set the precision of ball arithmetic. flint has one per process, so threads take turns."""
    with _flint_lock, ctx.workprec(bits):
        yield


def certified(
    compute: Callable[[], Sequence[Any]], bits: int = 128, floor: float = 5e-324
) -> Array:
    """Run `compute` in ball arithmetic, doubling the precision until the doubles are right.

    A value that is shown to lie below `floor` counts as zero.
    """
    while bits <= MAX_BITS:
        with precision(bits):
            balls = [arb(0) if abs(ball) < floor else ball for ball in compute()]
            if any(abs(ball) > sys.float_info.max for ball in balls):
                raise Refusal("the result for these arguments is too large for a double")
            if all(ball.rel_accuracy_bits() >= 53 for ball in balls):  # a double has 53 bits
                return np.array([float(ball) for ball in balls])
        bits *= 2
    raise Refusal(f"these arguments need more than {MAX_BITS} bits of precision")


def from_log(value: Array, log: bool) -> Array:
    """`value` if the caller asked for the logarithm, and else its exponential."""
    if log:
        return value
    if np.any(value > 709):  # the largest double is e^709.8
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
