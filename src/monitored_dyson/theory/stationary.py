"""The stationary state with dephasing, as n → ∞ at fixed x."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from monitored_dyson.support.arguments import Array, real, reals, refuse
from monitored_dyson.theory.finite_size import entropy_coefficient
from monitored_dyson.theory.numerics import Law, configurations, each, from_log, make_law
from monitored_dyson.theory.wishart import inverse_marchenko_pastur, inverse_wishart_joint_density


def stationary_law(x: float) -> Law:
    """The inverse Marchenko-Pastur law of λ̃ = 2nλ/x, Eqs. (35) and (36), for 1e-8 ≤ x ≤ 1e8.

    The density is x √((λ̃ - a)(b - λ̃))/4πλ̃², between a and b = (√(1 + x/2) ± 1)⁻².

    Args:
        x: The dephasing rate over Γ.

    Returns:
        A frozen SciPy distribution.

    Example:
        >>> print(stationary_law(x=5).mean().round(4))
        0.4
    """
    x = real("x", x, 1e-8, 1e8)
    return make_law(inverse_marchenko_pastur, x / 2)  # the Wishart ratio m/n is 1 + x/2


def stationary_joint_density(spectrum: ArrayLike, x: float, *, log: bool = False) -> Array:
    """The inverse Wishart law of λ̃, Eqs. (32) and (33), normalised on the ordered sector.

    It is proportional to Δ(λ̃)² Π exp(-n/λ̃) λ̃^(-2n - nx/2), where Δ is the product of all gaps.

    The last axis of `spectrum` holds the n values of λ̃. The law is stationary for the large-n
    equation (29), and not for Eq. (22). As n → ∞ it has the measured system's density, but not its
    fluctuations.

    Args:
        spectrum: Positive values of λ̃ = 2nλ/x.
        x: The dephasing rate over Γ, above 0 and up to 1e8.
        log: Whether to return the logarithm, which does not overflow.

    Returns:
        The density at each set of points. It is normalised over ascending points.

    Example:
        >>> print(stationary_joint_density([0.5, 1.5], x=2).round(4))
        0.5787
    """
    spectrum, x = configurations("spectrum", spectrum, 1e-90), real("x", x, 0, 1e8, strict=True)
    n = spectrum.shape[-1]
    log_density = inverse_wishart_joint_density(spectrum / (2 * n), n * (1 + x / 2), log=True)
    return from_log(log_density - n * np.log(2 * n), log)  # with the Jacobian of λ̃/2n


def stationary_entropy(x: ArrayLike, *, n: ArrayLike | None = None) -> Array:
    """⟨S₁⟩ - log n in the stationary state, Eq. (39), for x > 0.

    As n → ∞ it is 1 - (1 + x/2) log(1 + 2/x).

    Args:
        x: The dephasing rate over Γ.
        n: If given, the term c(x)/n² of the Born average at β = 2 is added. It needs nx ≥ 4. The
            error that remains is about 0.1 at nx = 4, where the term hardly helps. It is 0.01 at
            nx = 8, and falls as (nx)⁻⁴ beyond 16.

    Returns:
        One value for each broadcast x and n.

    Example:
        >>> print(stationary_entropy(x=1).round(4), stationary_entropy(x=1, n=32).round(4))
        -0.6479 -0.6443
    """
    x = reals("x", x, 1e-300)
    y = 2 / np.maximum(x, 1e3)  # the next line is the closed form's Taylor series in y
    series = y * np.polyval([1 / 42, -1 / 30, 1 / 20, -1 / 12, 1 / 6, -1 / 2], y)
    # At large x the closed form cancels against its leading 1.
    at_infinite_n = np.where(x > 1e3, series, 1 - (1 + x / 2) * np.log1p(2 / x))[()]
    if n is None:
        return at_infinite_n
    sizes, x = reals("n", n, 2, 1e18), reals("x", x, 1e-18, 1e18)
    if (sizes % 1).any() or (sizes * x < 4 - 1e-12).any():
        refuse("n", "whole and at least 4/x, for the term c(x)/n² to help", n)
    return at_infinite_n + each(entropy_coefficient, x) / sizes**2
