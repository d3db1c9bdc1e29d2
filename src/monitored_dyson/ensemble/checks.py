"""One comparison of two independent routes, and its verdict."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from monitored_dyson.ensemble.estimates import Estimate

# The chance that one check of Gaussian means fails by bad luck: 5.7 standard errors. For a thousand
# checks it is still only 1e-5, which leaves room for skewed samples.
FALSE_ALARM = 1e-8
MIN_TRAJECTORIES = 50  # with fewer, a skewed sample's standard error cannot be trusted that far

# The kinds of evidence, from the strongest to the weakest. docs/checks.md explains them.
DYNAMICS = "integrated dynamics"
SAMPLE = "sample of the solution"
THEORY = "theory against theory"
LINE = "plotted line"


@dataclass(frozen=True)
class Check:
    check: str
    value: float = np.nan
    expected: float = np.nan
    stderr: float = np.nan
    tolerance: float = np.nan
    verdict: str = "skipped"
    worst: float = np.nan  # of several points: the largest deviation, as a share of its tolerance
    solved: bool = False  # whether one of its numbers comes from the numerical solver
    evidence: str = ""  # one of the four kinds, if it is stated


def within(name: str, value: float, expected: float, tolerance: float, stderr: float = 0) -> Check:
    verdict = "pass" if abs(value - expected) <= tolerance else "FAIL"
    return Check(name, float(value), float(expected), float(stderr), float(tolerance), verdict)


def threshold(estimate: Estimate) -> float:
    """How many standard errors fail, by Student's t. All entries share FALSE_ALARM equally."""
    from scipy.special import stdtrit  # slow to import, and jobs that plot do not need it

    return -stdtrit(estimate.ntraj - 1, FALSE_ALARM / 2 / estimate.value.size)  # two tails


def compare(
    name: str,
    estimate: Estimate,
    expected: ArrayLike,
    allowance: ArrayLike = 0,
    points: Sequence[str] = (),
) -> Check:
    """Compare an estimate with its expectation, allowing for a known systematic error."""
    if estimate.ntraj < MIN_TRAJECTORIES:
        return skip(name, f"needs {MIN_TRAJECTORIES} trajectories")
    if not estimate.value.size:
        return skip(name, "no point has enough data")
    tolerance = threshold(estimate) * estimate.stderr + np.asarray(allowance)
    return all_within(name, estimate.value, expected, tolerance, points, estimate.stderr)


def all_within(
    name: str,
    value: ArrayLike,
    expected: ArrayLike,
    tolerance: ArrayLike,
    points: Sequence[str] = (),
    stderr: ArrayLike = 0,
) -> Check:
    """Check that each of several values is within its tolerance. A NaN fails.

    `points` names the values. A check that fails shows the worst, and one that passes the middle,
    because round-off could choose between two that are nearly the worst.
    """
    arrays = np.broadcast_arrays(value, expected, tolerance, stderr)
    value, expected, tolerance, stderr = (array.ravel() for array in arrays)
    with np.errstate(over="ignore"):
        shares = np.abs(value - expected) / np.maximum(tolerance, 1e-320)  # the floor avoids 0/0
    shown = len(shares) // 2 if shares.max() <= 1 else int(np.argmax(shares))
    if len(points) == 1:
        name += f" ({points[0]})"
    elif len(points):
        name += f" (one of {len(points)} points: {points[shown]})"
    check = within(name, value[shown], expected[shown], tolerance[shown], stderr[shown])
    return replace(check, worst=float(shares.max())) if len(shares) > 1 else check


def from_solver(check: Check) -> Check:
    """Mark a check that has a number from the numerical solver, so that its checksum allows it."""
    return replace(check, solved=True)


def as_evidence(kind: str, checks: Iterable[Check]) -> Iterator[Check]:
    """State what kind of evidence some checks are."""
    return (replace(check, evidence=kind) for check in checks)


def skip(name: str, reason: str) -> Check:
    return Check(f"{name} ({reason})")
