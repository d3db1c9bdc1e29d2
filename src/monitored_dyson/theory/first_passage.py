"""The time that perfect measurements take to purify I/n. docs/beyond.md has the derivation."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import polygamma

from monitored_dyson.support.arguments import MAX_N, Array, integer, reals
from monitored_dyson.theory.numerics import refuse_where

LARGEST_EPSILON = 1e-4  # docs/beyond.md has the errors on both sides of it


class PurificationTime(NamedTuple):
    mean: Array
    variance: Array


def purification_time(n: int, epsilon: ArrayLike) -> PurificationTime:
    """The Born mean and variance of the first time Γt at which 1 - λ_n falls to ε, at x = 0.

    As ε → 0, the mean is nΛ/8 with Λ = log(1/ε) + 1/2 - 1/n - 1/(n - 1). The variance is
    (n/8)² [Λ - 1 - Σ (1/j² + 1/(j + 2)²)], where j runs from 1 to n - 2.

    Args:
        n: The dimension, from 2 to 4096.
        epsilon: One or more values of ε, up to 1e-4. There the mean is up to 1% too large, and
            the variance up to 10% too small, as measured for n ≤ 24.

    Returns:
        `.mean` and `.variance`, each in the shape of `epsilon`.

    Example:
        >>> print(purification_time(n=4, epsilon=1e-6).mean.round(3))
        6.866
    """
    n, epsilon = integer("n", n, 2, MAX_N), reals("epsilon", epsilon, 0, strict=True)
    rule = f"at most {LARGEST_EPSILON:g}, since the formula is for ε → 0 (simulate larger ones)"
    refuse_where(epsilon > LARGEST_EPSILON, "epsilon", rule, epsilon)
    return unchecked_purification_time(n, epsilon)


def unchecked_purification_time(n: int, epsilon: Array) -> PurificationTime:
    """The formulas of `purification_time`, with no bound on ε."""
    Lambda = -np.log(epsilon) + 1 / 2 - 1 / n - 1 / (n - 1)
    # Σ 1/j² + 1/(j + 2)² for j from 1 to n - 2, as the infinite sum π²/3 - 5/4 less its two tails
    squares = np.pi**2 / 3 - 5 / 4 - polygamma(1, [n - 1.0, n + 1.0]).sum()
    return PurificationTime(n / 8 * Lambda, (n / 8) ** 2 * (Lambda - 1 - squares))
