"""The paper's limiting forms of the mean entropy. Each is good only in its regime."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import digamma, gammaln

from monitored_dyson.support.arguments import Array, choice, integer, real, reals

REGIMES = ("small", "large")


def qubit_stationary_entropy_limit(x: ArrayLike, regime: str) -> Array:
    """The qubit's stationary ⟨S₁⟩ at "small" or "large" x, Eq. (17).

    The first is -(x/4) log x. The second is log 2 - 3/4x.

    Args:
        x: The dephasing rate over Γ, above 0.
        regime: "small" or "large".

    Returns:
        One value for each x.

    Example:
        >>> print(qubit_stationary_entropy_limit(x=20, regime="large").round(4))
        0.6556
    """
    x = reals("x", x, 1e-300, 1e300)
    small = choice("regime", regime, REGIMES) == "small"
    return -x * np.log(x) / 4 if small else np.log(2) - 3 / (4 * x)


def qubit_late_entropy(t: ArrayLike) -> Array:
    """The qubit's ⟨S₁⟩ at x = 0 and t ≫ 1, Eq. (18).

    It is ½ exp(-2t) [1 + (1 - (π² + 6)/24t)/√(2πt)].

    Args:
        t: The time Γt, above 0.

    Returns:
        One value for each t.

    Example:
        >>> print(qubit_late_entropy(t=2).round(4))
        0.0109
    """
    t = reals("t", t, 1e-100, 1e300)
    return np.exp(-2 * t) / 2 * (1 + (1 - (np.pi**2 + 6) / (24 * t)) / np.sqrt(2 * np.pi * t))


def stationary_entropy_limit(x: ArrayLike, regime: str) -> Array:
    """The stationary ⟨S₁⟩ - log n at "small" x ≫ 1/n or at "large" x, Eq. (40).

    The first is 1 + log(x/2). The second is -1/x.

    The small branch is printed as -log x. It is +log x, and here it has its constant too.

    Args:
        x: The dephasing rate over Γ, above 0.
        regime: "small" or "large".

    Returns:
        One value for each x.

    Example:
        >>> print(stationary_entropy_limit(x=0.1, regime="small").round(4))
        -1.9957
    """
    x = reals("x", x, 1e-300)
    return 1 + np.log(x / 2) if choice("regime", regime, REGIMES) == "small" else -1 / x


def coulomb_gas_entropy_limit(tau: ArrayLike, regime: str, k: float = 1) -> Array:
    """⟨S_k⟩ - log n at "small" τ or at "large" τ ≪ n, Eqs. (103) and (104).

    The first is -kτ/2. The second is log Γ(k + 1)/(k - 1) - log kτ.

    Args:
        tau: The time τ = 4Γt, above 0.
        regime: "small" or "large".
        k: The Rényi index, above 0.

    Returns:
        One value for each τ.

    Example:
        >>> print(coulomb_gas_entropy_limit(tau=50, regime="large", k=2).round(4))
        -3.912
    """
    tau, k = reals("tau", tau, 0, 1e200, strict=True), real("k", k, 0, 1e100, strict=True)
    if choice("regime", regime, REGIMES) == "small":
        return -k * tau / 2
    # Near k = 1 the quotient is 0/0. It is then the slope of log Γ midway between 2 and k + 1.
    constant = digamma((k + 3) / 2) if abs(k - 1) < 1e-5 else gammaln(k + 1) / (k - 1)
    return constant - np.log(k) - np.log(tau)


def early_universal_entropy(gamma_t: ArrayLike) -> Array:
    """⟨S₁⟩ for 1/n ≪ γt ≪ 1, Eq. (106).

    It is 1 - log 4γt, less Euler's constant.

    Args:
        gamma_t: The time γt = Γt/n, above 0.

    Returns:
        One value for each γt.

    Example:
        >>> print(early_universal_entropy(gamma_t=0.01).round(4))
        3.6417
    """
    return 1 - np.euler_gamma - np.log(4 * reals("gamma_t", gamma_t, 0, 1e100, strict=True))


def late_entropy(n: int, t: ArrayLike) -> Array:
    """The Born ⟨S₁⟩ for γt ≫ 1, Eqs. (110) and (111).

    It is (1 - 1/n) exp(-4γt) (1 + 1/√(4πγt)).

    Args:
        n: The dimension, at least 2.
        t: The time Γt, above 0.

    Returns:
        One value for each t.

    Example:
        >>> print(late_entropy(n=4, t=4).round(4))
        0.0176
    """
    n = integer("n", n, 2, 10**100)
    T = 4 * reals("t", t, 1e-100, 1e100) / n  # 4γt
    return (n - 1) / n * np.exp(-T) * (1 + 1 / np.sqrt(np.pi * T))
