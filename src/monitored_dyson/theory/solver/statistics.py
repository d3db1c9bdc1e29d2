"""Smooth sums over a spectrum, from which the trial functions are built. Here z = log λ."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebder, chebvander

from monitored_dyson.support.arguments import Array

# The polynomials are in λ^BEND, which is nearly log λ but stays finite as λ → 0.
BEND = 0.1


class Statistic(NamedTuple):
    """A function F(Σ h(z_α)) at each spectrum, with the derivatives that Itô's rule needs."""

    value: Array  # F
    slope: Array  # F'h', for each eigenvalue α
    curvature: Array  # F'h'', for each α
    outer_curvature: Any  # F''/F'²


@dataclass(frozen=True)
class Observable:
    """The Rényi entropy of order k, which may be negative, or else tr ρ^k itself."""

    k: float
    entropy: bool = True

    def __call__(self, z: Array) -> Statistic:
        k = self.k
        power = np.exp(k * z)  # λ^k
        total = power.sum(axis=1, keepdims=True)
        if not self.entropy:
            return Statistic(total[:, 0], k * power, k**2 * power, 0)
        if k == 1:
            return Statistic(-(power * z).sum(axis=1), -power * (z + 1), -power * (z + 2), 0)

        # The entropy is log(1 + (1 - k) Σh)/(1 - k), where h = (λ^k - λ)/(1 - k) has a limit at 1.
        spectrum = np.exp(z)
        h = spectrum * np.expm1((k - 1) * z) / (1 - k)
        slope = (k * h - spectrum) / total
        curvature = (k**2 * h - (1 + k) * spectrum) / total
        near_one = abs(k - 1) < 0.1  # the logarithm of the total would then lose digits
        log_total = np.log1p((1 - k) * h.sum(axis=1)) if near_one else np.log(total[:, 0])
        return Statistic(log_total / (1 - k), slope, curvature, k - 1)


def impurity_root(z: Array) -> Statistic:
    """The fourth root of the impurity 1 - tr ρ².

    Late means vary as a low power of a nearly pure state's impurity, which polynomials fit badly.
    The offset keeps the impurity above round-off.
    """
    square = np.exp(2 * z)
    offset_impurity = 1 - square.sum(axis=1, keepdims=True) + 1e-11
    root = offset_impurity**0.25
    slope = -square * root / (2 * offset_impurity)
    return Statistic(root[:, 0], slope, 2 * slope, -3 / root)  # F''/F'² is -3/F for a fourth root


class Polynomials:
    """The sums of h_j = λ^power T_j(u), where u is λ^BEND, scaled so that the points span ±1."""

    def __init__(self, z: Array, degree: int, dephased: bool) -> None:
        self.degree = degree  # of the last Chebyshev polynomial T_j
        # Without dephasing λ reaches 0, where S_½ goes as its root.
        self.power = 1 if dephased else 0.5
        self.used = slice(int(dephased), None)  # Σλ is 1, and so is left out
        self.low, self.high = np.expm1(BEND * z.min()), np.expm1(BEND * z.max())
        # dT_j/dz = λ^BEND Σ_i T_i derivative[i, j]
        self.derivative = np.pad(chebder(np.eye(degree + 1)), [(0, 1), (0, 0)])
        self.derivative = self.derivative * 2 * BEND / (self.high - self.low)

    def chebyshev(self, z: Array) -> Array:
        """T_j(u), of shape (points, n, degree + 1)."""
        u = 2 * (np.expm1(BEND * z) - self.low) / (self.high - self.low) - 1
        return chebvander(u, self.degree)

    def sums(self, z: Array) -> Array:
        return (np.exp(self.power * z)[:, None] @ self.chebyshev(z))[:, 0, self.used]
