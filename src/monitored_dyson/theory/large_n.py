"""The spectrum and its entropies as n → ∞ at fixed t and x, for both averages and both β."""

from __future__ import annotations

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.typing import ArrayLike

from monitored_dyson.support.arguments import Array, real, reals, refuse
from monitored_dyson.theory.characteristics import curve
from monitored_dyson.theory.coulomb_gas import coulomb_gas_edge, coulomb_gas_entropy
from monitored_dyson.theory.density import Density
from monitored_dyson.theory.numerics import Law, each, make_law, refuse_where

X_RANGE = (1e-4, 1e8)  # at smaller x, the D of characteristics.py cancels over most of the spectrum
EARLIEST = 1e-8
LATEST_PERFECT = 10  # the spectrum then spans twenty decades
MAX_K = 100


def large_n_law(t: float, x: float) -> Law:
    """The law of u = nλ from I/n as n → ∞. It joins Eq. (92) at x = 0 to Eq. (35) at t = inf.

    Its mean is 1, and its variance is (2/x)(1 - exp(-2xt)). It holds for both averages and both β.

    Args:
        t: The time Γt, from 1e-8 to inf. At x = 0 it is at most 10.
        x: The dephasing rate over Γ: 0, or from 1e-4 to 1e8.

    Returns:
        A frozen SciPy distribution.

    Example:
        >>> print(large_n_law(t=0.3, x=1).var().round(4))
        0.9024
    """
    t, x = real("t", t, EARLIEST, infinite=True), float(_validated_x(real("x", x)))
    if x == 0 and t > LATEST_PERFECT:
        refuse("t", f"at most {LATEST_PERFECT} at x = 0 (coulomb_gas_law goes further)", t)
    return make_law(_density, t, x)


def _density(t: float, x: float) -> Density:
    """The density of u = nλ, interpolated between the nodes of `curve`."""
    spectrum = curve(t, x, fineness=4)  # its `height` is πu times the density
    half_width, count = (spectrum.high - spectrum.low) / 2, len(spectrum.y)
    sines = np.sin(spectrum.angles)  # half_width × sines is √((y - low)(high - y)), at y = log u
    mass = half_width * np.mean(spectrum.height * sines)  # 1, but for round-off

    # Without that root, the log of the height is smooth in y. Find its Chebyshev series.
    log_height = np.log(spectrum.height / (mass * half_width * sines))
    series = np.cos(np.arange(count)[:, None] * spectrum.angles) @ log_height * 2 / count
    series[0] /= 2
    smooth = Chebyshev(series, (spectrum.low, spectrum.high))
    low, high = np.exp([spectrum.low, spectrum.high])

    def pdf(u: Array) -> Array:
        u = np.clip(u, low, high)
        root = np.sqrt(np.log1p((u - low) / low) * np.log1p((high - u) / u))  # the same root again
        return root * np.exp(smooth(np.log(u))) / (np.pi * u)

    return Density(pdf, (low, high))


def large_n_entropy(t: ArrayLike, x: ArrayLike, k: ArrayLike = 1) -> Array:
    """⟨S_k⟩ - log n from I/n as n → ∞. It joins Eq. (102) at x = 0 to Eq. (39) at t = inf.

    This is log⟨u^k⟩/(1 - k) over `large_n_law`. At finite n and β = 2, the Born ⟨S₁⟩ is larger by a
    term of order 1/n², which docs/beyond.md gives.

    Args:
        t: The time Γt, from 0 to inf. At x = 0 it is at most 250,000.
        x: The dephasing rate over Γ: 0, or from 1e-4 to 1e8.
        k: The Rényi index, above 0 and up to 100, or inf.

    Returns:
        One value for each broadcast t, x and k, right to 1e-8.

    Example:
        >>> large_n_entropy([0.3, np.inf], x=1).round(4)
        array([-0.3796, -0.6479])
    """
    t, x = reals("t", t, 0, infinite=True), _validated_x(x)
    k = reals("k", k, 0, strict=True, infinite=True)
    refuse_where((k > MAX_K) & (k < np.inf), "k", f"at most {MAX_K}, or inf", k)
    rule = "at most 250,000 at x = 0, where the entropy falls without end"
    refuse_where((x == 0) & (t > 2.5e5), "t", rule, t)
    return each(_entropy, t, x, k)


def _entropy(t: float, x: float, k: float) -> ArrayLike:
    """S_k - log n = log⟨u^k⟩/(1 - k) over the spectrum of u = nλ. At k = inf it is -log max(u)."""
    if t < 1e-14:  # u = nλ has a semicircle law of variance 4t and radius 4√t
        return -4 * np.sqrt(t) if k == np.inf else -2 * k * t
    if x == 0 and t > LATEST_PERFECT:
        return 2 * t - coulomb_gas_edge(4 * t) if k == np.inf else coulomb_gas_entropy(4 * t, k)
    if k == np.inf:
        return -curve(t, x).high
    spectrum = curve(t, x, fineness=1 if k <= 10 else 2)  # a high power of u needs more nodes
    mass = spectrum.height * np.sin(spectrum.angles)  # of each node, by Chebyshev's rule in log u
    mass /= mass.sum()
    y = spectrum.y - np.log(mass @ np.exp(spectrum.y))  # log u, with ⟨u⟩ = 1 to the last digit
    if k == 1:
        return -mass @ (np.exp(y) * y)
    if abs(k - 1) < 0.1:  # in a form that does not cancel as k → 1
        return np.log1p(mass @ (np.exp(y) * np.expm1((k - 1) * y))) / (1 - k)
    return (k * y[0] + np.log(mass @ np.exp(k * (y - y[0])))) / (1 - k)  # y[0] is the largest


def _validated_x(x: ArrayLike) -> Array:
    x = reals("x", x, 0)
    outside = (x > 0) & ((x < X_RANGE[0]) | (x > X_RANGE[1]))
    refuse_where(outside, "x", "0, or from 1e-4 to 1e8", x)
    return x
