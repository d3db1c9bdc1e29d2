"""The stationary state with dephasing, as n → ∞ at fixed x."""

import numpy as np
from numpy.typing import ArrayLike

from monitored_dyson.arguments import Array, real, reals
from monitored_dyson.theory.numerics import Law, make_law


def stationary_law(x: float) -> Law:
    """The inverse Marchenko-Pastur law of λ̃ = 2nλ/x, Eqs. (35) and (36), for 1e-8 ≤ x ≤ 1e8."""
    x = real("x", x, 1e-8, 1e8)
    root = np.sqrt(1 + x / 2)
    low, high = 1 / (root + 1) ** 2, 4 * (root + 1) ** 2 / x**2

    def pdf(y: Array) -> Array:
        return x / (4 * np.pi * y**2) * np.sqrt((y - low) * (high - y))

    def cdf(y: Array) -> Array:
        left, right = np.sqrt(y - low), np.sqrt(high - y)
        angle = 2 * np.arctan2(left, right)
        stretched = 2 * np.arctan2(left * np.sqrt(high / low), right)
        return x / (4 * np.pi) * ((1 + 4 / x) * stretched - angle - left * right / y)

    return make_law(pdf, cdf, low, high)


def stationary_entropy(x: ArrayLike) -> Array:
    """⟨S₁⟩ - log n in the stationary state, Eq. (39), for x > 0."""
    x = reals("x", x, 1e-300)
    y = 2 / np.maximum(x, 1e3)
    series = y * np.polyval([1 / 42, -1 / 30, 1 / 20, -1 / 12, 1 / 6, -1 / 2], y)
    # At large x the closed form cancels against its leading 1.
    return np.where(x > 1e3, series, 1 - (1 + x / 2) * np.log1p(2 / x))[()]
