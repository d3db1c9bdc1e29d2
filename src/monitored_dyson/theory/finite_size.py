"""The stationary state at large n and fixed x, to order 1/n². docs/beyond.md has the derivations.

Write nλ = (1 + q² + 2q cos θ)/(1 - q²), with q² = p = 2/(x + 2). The means φ_k of cos kθ over the
spectrum are the modes of the linearised drift, and mode k relaxes at the rate kx.
"""

import numpy as np

from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.numerics import legendre


def purity_variance(x: float) -> float:
    """The limit of n² Var(n tr ρ²) at β = 2."""
    return 8 * (x + 2) * (x + 4) / x**4


def wishart_purity_variances(x: float) -> tuple[float, float]:
    """The limits of n² Var(n tr ρ²) under Eq. (33): at a fixed trace, and once normalised."""
    return 8 * (x + 2) ** 2 / x**4, 8 * (x + 2) * (x + 6) / x**4


def entropy_coefficient(x: float) -> float:
    """c(x), the factor of 1/n² in the Born ⟨S₁⟩ at β = 2.

    The 1/n² shifts of the ⟨φ_k⟩ have a closed generating function F(z). Summing them with the
    cosine coefficients of the entropy is one integral of F(-qs), over s from 0 to 1.
    """
    p, one_minus_p = 2 / (x + 2), x / (x + 2)

    # Gauss's rule, on panels that halve toward s = 1 until they resolve a width of about 1 - p
    edges = np.r_[0, 2.0 ** -np.arange(np.ceil(2 - np.log2(one_minus_p)), -1, -1)]
    nodes, weights = legendre(12)
    widths = np.diff(edges)[:, None]
    gap = (edges[:-1, None] + widths * (nodes + 1) / 2).ravel()  # 1 - s
    s = 1 - gap

    # At z = -qs: r = -qz and z², and their distances from 1 in forms that do not cancel
    r, one_minus_r = p * s, one_minus_p + p * gap
    z2, one_minus_z2 = p * s**2, one_minus_p + p * gap * (1 + s)

    # The fluctuations of the modes, Σ n² Cov(φ_j, φ_k) z^{j+k}, are the source of their shifts.
    covariance = z2**2 * (2 - z2) / (4 * one_minus_z2**2) + _common_noise(r, one_minus_r) / (2 * p)
    source = 2 * p * (gap * one_minus_r / one_minus_z2) ** 2 * covariance
    F = (source - z2 * (0.5 + p - 2 * r) / one_minus_z2) / one_minus_p
    return float(-((widths * weights).ravel() @ (gap * one_minus_r * F / s**2)) / one_minus_p)


def _common_noise(r: Array, one_minus_r: Array) -> Array:
    """Σ r^{j+k} jk/(j + k) over j, k ≥ 2."""
    # The terms with j + k = m add up to r^m [(m² - 1)/6 - 2 + 2/m], and that series has a closed
    # form. Below r = 0.4 the closed form cancels, and the series reaches round-off by m = 60.
    m = np.arange(4, 60)
    series = r[:, None] ** m @ ((m**2 - 1) / 6 - 2 + 2 / m)
    closed = r * (1 + r) / (6 * one_minus_r**3) - 13 * r / (6 * one_minus_r)
    return np.where(r < 0.4, series, closed - 2 * np.log(one_minus_r) + r**2 / 2)
