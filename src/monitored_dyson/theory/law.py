"""A SciPy distribution from a density alone.

SciPy's own integrals and root searches are slow, and miss narrow peaks and long tails. So the
density is tabulated once, in a variable v that crowds exponentially at both ends of its bulk. There
it is smooth whatever its edges and scales, and a spline and the trapezoid rule give all else.
"""

from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from scipy.integrate import quad
from scipy.interpolate import make_interp_spline
from scipy.special import expit
from scipy.stats import norm, rv_continuous

from monitored_dyson.support.arguments import Array, Refusal, refuse
from monitored_dyson.theory.density import Density

GRID = np.linspace(-4.2, 3, 3000)  # of v. It comes within 1e-58 and 1e-17 widths of the ends.
STRETCH = 4  # of v. It sets how fast the grid crowds toward the ends.
DEGREE = 7  # of the splines, which are then right to 1e-9 on this grid

Definition = tuple[Callable[..., Density], tuple]  # a function that builds a density, and its input


class Table:
    """A density on a grid of v, with its integrals from either end.

    A value y of the random variable lies a share expit(logit) of the way through the bulk, where
    logit = STRETCH sinh v.
    """

    def __init__(self, density: Density) -> None:
        self.low, self.high = density.bulk
        self.width = self.high - self.low
        # Near an end, rounding moves a node by much. So v is taken from where it really lies.
        y = np.unique(self.position(GRID))
        y = y[(y > self.low) & (y < self.high)]
        self.v = v = self.variable(y)
        mass = density.pdf(y) * self.slope(v)  # the density of v
        mass /= make_interp_spline(v, mass, DEGREE).integrate(v[0], v[-1])
        self.mass = make_interp_spline(v, mass, DEGREE)
        # Each tail is summed from its own end, and so keeps its digits.
        self.below = self.mass.antiderivative()
        self.above = make_interp_spline(-v[::-1], mass[::-1], DEGREE).antiderivative()
        self.nodes = GRID[(v[0] <= GRID) & (v[-1] >= GRID)]
        self.weights = np.maximum(self.mass(self.nodes), 0) * (GRID[1] - GRID[0])

    def position(self, v: Array) -> Array:
        """y as a function of v."""
        logit = STRETCH * np.sinh(v)
        from_low = self.low + self.width * expit(logit)
        from_high = self.high - self.width * expit(-logit)
        return np.where(logit < 0, from_low, from_high)  # the nearer end keeps more digits

    def slope(self, v: Array) -> Array:
        """dy/dv."""
        logit = STRETCH * np.sinh(v)
        return self.width * expit(logit) * expit(-logit) * STRETCH * np.cosh(v)

    def variable(self, y: Array) -> Array:
        """v as a function of y."""
        y = np.clip(y, self.low, self.high)
        with np.errstate(divide="ignore"):
            return np.arcsinh((np.log(y - self.low) - np.log(self.high - y)) / STRETCH)

    def tails(self, y: Array) -> tuple[Array, Array]:
        """The mass below y and above it."""
        v = np.clip(self.variable(y), self.v[0], self.v[-1])
        below, above = np.maximum(self.below(v), 0), np.maximum(self.above(-v), 0)
        return np.where(below < 0.5, below, 1 - above), np.where(below < 0.5, 1 - below, above)

    def quantile(self, below: Array, above: Array) -> Array:
        """The y with the mass `below` under it and `above` over it. The smaller one is used."""
        lower = _solve(self.below, self.v, np.minimum(below, 0.5))
        upper = -_solve(self.above, -self.v[::-1], np.minimum(above, 0.5))
        return self.position(np.where(below < 0.5, lower, upper))

    @cached_property
    def stats(self) -> tuple[float, ...]:
        """Mean, variance, skewness and excess kurtosis."""
        logit = STRETCH * np.sinh(self.nodes)
        # Distances from the nearer end keep the digits of a law that is pressed against it.
        if self.weights @ logit < 0:
            end, share = self.low, expit(logit)
        else:
            end, share = self.high, -expit(-logit)
        mean = self.weights @ share
        spread = np.sqrt(self.weights @ (share - mean) ** 2)
        skewness, kurtosis = (self.weights @ ((share - mean) / spread) ** k for k in (3, 4))
        return end + self.width * mean, (self.width * spread) ** 2, skewness, kurtosis - 3


def _solve(rising: Any, nodes: Array, level: Array) -> Array:
    """Where the spline `rising` reaches `level`, by Newton's method between two of its nodes."""
    values = np.maximum.accumulate(rising(nodes))  # sorted, even where round-off makes it dip
    cell = np.clip(np.searchsorted(values, level), 1, len(nodes) - 1)
    v = (nodes[cell - 1] + nodes[cell]) / 2
    for _ in range(6):  # which reach round-off, from so near a start
        step = (rising(v) - level) / np.maximum(rising(v, 1), 1e-300)
        v = np.clip(v - step, nodes[cell - 1], nodes[cell])
    return v


@lru_cache(64)
def _density(build: Callable[..., Density], arguments: tuple) -> Density:
    return build(*arguments)


@lru_cache(64)
def _table(build: Callable[..., Density], arguments: tuple) -> Table:
    return Table(_density(build, arguments))


class Tabulated(rv_continuous):
    """A SciPy distribution that pickles, since it holds only a function and its arguments."""

    def __init__(self, definition: Definition, **options: Any) -> None:
        self.definition = definition
        low, high = _density(*definition).support or _density(*definition).bulk
        super().__init__(**options | {"a": low, "b": high})

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "recipe" in state:  # the name of `definition` in the pickles of earlier releases
            state["definition"] = state.pop("recipe")
        super().__setstate__(state)

    def _updated_ctor_param(self) -> dict[str, Any]:
        # Freezing a law copies it through this private method of SciPy's, as in `rv_histogram`.
        return super()._updated_ctor_param() | {"definition": self.definition}

    def _pdf(self, y: Array) -> Array:
        return _density(*self.definition).pdf(np.asarray(y, float))

    def _logpdf(self, y: Array) -> Array:
        logpdf = _density(*self.definition).logpdf
        with np.errstate(divide="ignore", over="ignore"):
            return logpdf(np.asarray(y, float)) if logpdf else np.log(self._pdf(y))

    def _cdf(self, y: Array) -> Array:
        return _table(*self.definition).tails(y)[0]

    def _sf(self, y: Array) -> Array:
        return _table(*self.definition).tails(y)[1]

    def _ppf(self, q: Array) -> Array:
        return _table(*self.definition).quantile(q, 1 - q)

    def _isf(self, q: Array) -> Array:
        return _table(*self.definition).quantile(1 - q, q)

    def _stats(self) -> tuple[float, ...]:
        return _table(*self.definition).stats

    def _munp(self, order: int) -> float:
        table = _table(*self.definition)
        with np.errstate(over="ignore", invalid="ignore"):
            moment = table.weights @ table.position(table.nodes) ** order
        if not np.isfinite(moment):
            refuse("order", "low enough that the moment does not overflow", order)
        return moment

    def _entropy(self) -> float:
        table = _table(*self.definition)
        mass = np.maximum(table.mass(table.nodes), 1e-300)  # the density of y is mass/slope
        return table.weights @ (np.log(table.slope(table.nodes)) - np.log(mass))

    def expect(
        self,
        func: Callable[[float], Any] | None = None,
        args: tuple = (),
        loc: float = 0,
        scale: float = 1,
        lb: float | None = None,
        ub: float | None = None,
        conditional: bool = False,
        **options: Any,
    ) -> float:
        """The mean of `func`, as in SciPy. A mean from beyond the resolved range is refused."""
        if options.get("weight"):
            return super().expect(func, args, loc, scale, lb, ub, conditional, **options)
        limits = np.array([-np.inf if lb is None else lb, np.inf if ub is None else ub])
        points = options.pop("points", None)
        # The limits and the break points, for the law without its loc and scale
        marks = (np.append(limits, [] if points is None else points) - loc) / scale

        def integral(f: Callable[[float], Any]) -> float:
            return _integral(self.definition, lambda y: f(loc + scale * y), marks, options)

        total = integral(func or (lambda y: y))
        if not conditional:
            return total
        if abs(mass := integral(lambda y: 1)) < 1e-20:
            refuse("lb and ub", "the ends of a range with a probability above 1e-20", limits)
        return total / mass


def _integral(
    definition: Definition, f: Callable[[float], Any], marks: Array, options: dict[str, Any]
) -> float:
    """The integral of f times the density, between the first two marks.

    The other marks are break points, and `options` are for SciPy's `quad`.
    """
    density, table = _density(*definition), _table(*definition)

    # The variable u of the integral is y itself, or else the table's v.
    if density.reach:  # a mean may come from far out in a Gaussian tail, beyond the table
        ends = density.reach
        weight, position = density.pdf, lambda y: y
    else:
        ends = (table.v[0], table.v[-1])
        weight, position = table.mass, table.position
        marks = table.variable(marks)
    low, high, *break_points = np.clip(marks, *ends)

    def integrand(u: Any) -> Any:
        mass = weight(np.array(u))
        if not mass:  # f may overflow where the law has no mass
            return mass
        return f(float(position(u))) * mass

    # Even cuts keep `quad` from missing a narrow peak. They also give the integral's rough size.
    cuts = np.linspace(low, high, 60)[1:-1]
    size = abs(high - low) * np.mean([abs(integrand(u)) for u in cuts])

    # Where our range ends but the law goes on, the integrand must have died away.
    true_ends = density.support or ()
    for end in (low, high):
        is_cut_short = end in ends and end not in true_ends
        if is_cut_short and abs(integrand(end) * (high - low)) > 1e-4 * size:
            raise Refusal("this mean diverges, or comes from beyond the law's resolved range")

    points = [*cuts, *break_points]
    # The absolute tolerance lets `quad` finish when the mean cancels to zero.
    options = {"epsabs": 1e-11 * size, "epsrel": 1e-10, "limit": 500} | options
    # A caller's limit on the subintervals knows nothing of our cuts.
    options["limit"] += len(points)
    return quad(integrand, low, high, points=points, **options)[0]


def _standard_normal() -> Density:
    return Density(norm.pdf, (-12, 12), (-np.inf, np.inf), (-36, 36))  # to e^-72 and e^-648


class Normal(type(norm)):  # type: ignore[misc]
    """SciPy's Gaussian law, with an `expect` that finds even very narrow or very wide tails."""

    def expect(self, *arguments: Any, **options: Any) -> float:
        return Tabulated((_standard_normal, ())).expect(*arguments, **options)
