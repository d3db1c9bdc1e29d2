"""What a claim is, and the ways in which it can compare two routes."""

from collections.abc import Callable
from dataclasses import dataclass
from inspect import getdoc, signature
from typing import Any

import numpy as np

from monitored_dyson.ensemble.checks import threshold
from monitored_dyson.ensemble.estimates import Estimate
from monitored_dyson.support.arguments import Array

# Relative tolerances. Each lies some way above the error of the route that it names.
CLOSED_FORM = 1e-10  # formulas whose only error is round-off
QUADRATURE = 1e-8  # exponentially convergent rules
STENCIL = 1e-6  # eighth-order differences
RATE = 0.1  # absolute; the nearest other rate in any of these expansions is 1/3 away

# A route that several sections take.
EXACT_ENTROPY = "our exact determinant formula for the mean entropy, `theory.entropy`"


@dataclass(frozen=True)
class Comparison:
    """A formula's values against an independent route's, and the printed form's if it differs.

    With a `rate`, the first axis runs over two values of the small parameter `h`.
    """

    value: Any
    independent: Any
    printed: Any
    tolerance: Any
    stderr: Any = np.nan
    rate: float = np.nan
    h: Any = None
    approximate: bool = False

    def measured_rate(self, candidate: Any) -> Array:
        coarse, fine = np.abs(np.subtract(candidate, self.independent))  # the errors at the two h
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.log(coarse / fine) / np.log(self.h[0] / self.h[1])

    def misfit(self, candidate: Any) -> Array:
        """For each entry, the deviation in units of the tolerance."""
        if self.h is not None:
            return np.abs(self.measured_rate(candidate) - self.rate) / self.tolerance
        return np.abs(np.subtract(candidate, self.independent)) / self.tolerance

    def accepts(self, candidate: Any) -> bool:
        return bool(np.all(self.misfit(candidate) <= 1))


def equal(
    value: Any, independent: Any, rtol: float = CLOSED_FORM, printed: Any = None
) -> Comparison:
    """Compare the sides of an identity. Entries near 0 get 1% of the largest one's tolerance."""
    size = np.abs(np.asarray(independent) * 1.0)  # * 1.0 turns integers into floats
    return Comparison(value, independent, printed, rtol * np.maximum(size, size.max() / 100 or 1))


def sampled(value: Any, estimate: Estimate, allowance: Any = 0) -> Comparison:
    """Compare a prediction with a simulation, allowing for a known systematic error."""
    tolerance = threshold(estimate) * estimate.stderr + allowance
    return Comparison(value, estimate.value, None, tolerance, estimate.stderr)


def limit(rate: float, h: Any, value: Any, independent: Any, printed: Any = None) -> Comparison:
    """An exact statement about a limit, approached with an error of order h^rate."""
    return Comparison(value, independent, printed, RATE, rate=rate, h=h)


def asymptotic(
    rate: float, h: Any, value: Any, independent: Any, printed: Any = None
) -> Comparison:
    """An approximation, with an error of order h^rate."""
    return Comparison(value, independent, printed, RATE, rate=rate, h=h, approximate=True)


def together(**comparisons: tuple) -> list[Array]:
    """Several named comparisons as one. Each is (value, independent), or has `printed` too."""
    broadcast = [np.broadcast_arrays(*each) for each in comparisons.values()]
    return [np.concatenate(side, axis=None) for side in zip(*broadcast, strict=True)]


def together_at_each_h(**comparisons: tuple) -> list[Array]:
    """Several comparisons as one, for `limit` and `asymptotic`. The first axis runs over h."""
    broadcast = [np.broadcast_arrays(*each) for each in comparisons.values()]
    return [np.column_stack(side) for side in zip(*broadcast, strict=True)]


@dataclass(frozen=True)
class Erratum:
    """A misprint in the equation numbered `where`, or at that place in the running text.

    `printed` quotes the paper, and every explanation goes in `corrected`. The claim's comparison
    has a `printed` value only if it is computed from the paper's own expression.
    """

    where: int | str
    printed: str
    corrected: str
    at: str = ""  # what the quoted numbers are, unless the claim's own "Value:" says that
    # Either of these makes it a minor slip, which misleads no reader.
    typographic: bool = False  # a typing error that is plain on sight
    harmless: bool = False  # it cancels, or it changes no result


@dataclass(frozen=True)
class Claim:
    function: Callable[..., Comparison]
    equations: tuple[int, ...]
    route: str
    erratum: Erratum | None

    @property
    def name(self) -> str:
        return self.function.__name__

    @property
    def description(self) -> dict[str, str]:
        """The three parts of the docstring, by their columns in the table of claims."""
        text = " ".join((getdoc(self.function) or "").split())
        text, _, also_tested = text.partition(" Also tested: ")
        statement, _, quantity = text.partition(" Value: ")
        return {"statement": statement, "quantity": quantity, "also_tested": also_tested}

    def compare(self, seed: int) -> Comparison:
        wants_seed = "seed" in signature(self.function).parameters
        return self.function(seed) if wants_seed else self.function()


def claim(
    *equations: int, route: str, erratum: Erratum | None = None
) -> Callable[[Callable[..., Comparison]], Claim]:
    """Mark a function as the check of `equations`. If it takes `seed`, it gets one of its own.

    Its docstring is published in results/tables/claims.md. It gives the statement, then after
    "Value:" the number that the page shows, and after "Also tested:" whatever else is compared.
    """
    return lambda function: Claim(function, equations, route, erratum)
