"""The unbiased exponents w as n → ∞ at fixed τ = 4Γt."""

from __future__ import annotations

import numpy as np
from flint import arb
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.optimize.elementwise import find_root

from monitored_dyson.support.arguments import Array, real, reals, refuse
from monitored_dyson.theory.density import Density
from monitored_dyson.theory.numerics import (
    Law,
    certified,
    configurations,
    each,
    from_log,
    gaps,
    log_two_sinh,
    log_vandermonde,
    make_law,
)

TAU_RANGE = (1e-8, 1e6)


def coulomb_gas_edge(tau: ArrayLike) -> Array:
    """The edge w_e of the limiting density, given below Eq. (93).

    It is r + arcsinh r, where r = √(τ + τ²/4).

    Args:
        tau: The time τ = 4Γt, from 0 up.

    Returns:
        One value for each τ.

    Example:
        >>> print(coulomb_gas_edge(tau=5).round(4))
        5.2789
    """
    tau = reals("tau", tau, 0, 1e100)
    root = np.sqrt(tau * (1 + tau / 4))
    return np.arcsinh(root) + root


def coulomb_gas_law(tau: float) -> Law:
    """The limiting law f_τ of the exponents w, Eqs. (92) and (93), for 1e-8 ≤ τ ≤ 1e6.

    It goes from a semicircle at small τ to a uniform law at large τ. Its variance is τ + τ²/12.

    Eq. (92) is printed with a stray plus sign after "log".

    Args:
        tau: The time τ = 4Γt.

    Returns:
        A frozen SciPy distribution.

    Example:
        >>> print(coulomb_gas_law(tau=6).var().round(4))
        9.0
    """
    return make_law(_density, real("tau", tau, *TAU_RANGE))


def _density(tau: float) -> Density:
    edge = float(coulomb_gas_edge(tau))
    return Density(lambda w: _angle(w, tau) / (np.pi * tau), (-edge, edge))


def coulomb_gas_resolvent(z: ArrayLike, tau: float) -> Array:
    """The limiting resolvent g(z), the root of Eq. (91), for z off the real axis.

    It is the mean of 1/(z - w), and it obeys z = τg + (τ/2) coth(τg/2).

    Args:
        z: Complex points.
        tau: The time τ = 4Γt, from 1e-8 to 1e6.

    Returns:
        One complex value for each z.

    Example:
        >>> print(coulomb_gas_resolvent(z=1 + 1j, tau=2).round(4))
        (0.1442-0.444j)
    """
    tau = real("tau", tau, *TAU_RANGE)
    given = _off_axis(z)
    # Far out, the next term after 1/z is below round-off.
    remote = np.abs(given) > 1e9 * coulomb_gas_edge(tau)
    points = np.where(remote, 1j, given)
    # Newton's method follows the root from far above, where g = 1/z, so it keeps to that branch.
    highest = 10 * (coulomb_gas_edge(tau) + np.abs(points))
    lowest = np.maximum(np.abs(points.imag), 1e-18 * highest)  # a lower point differs by round-off
    h = tau / (points.real + 1j * highest)  # h stands for τg
    for height in np.geomspace(highest, lowest, 200):  # the steps are so short that 4 rounds do
        target = points.real + 1j * height
        for _ in range(4):
            coth = 1 / np.tanh(h / 2)
            h = h - (h + tau / 2 * coth - target) / (1 + tau / 4 * (1 - coth**2))
    g = np.where(points.imag > 0, h, np.conj(h)) / tau  # g(z*) is g(z)*
    return np.where(remote, 1 / np.where(remote, given, 1), g)[()]


def coulomb_gas_moment(m: ArrayLike, tau: ArrayLike, *, log: bool = False) -> Array:
    """μ(m) = lim M(m)/n for real m, Eqs. (94) and (95), or its logarithm.

    It is exp(mτ/2) L(-mτ)/m, where L is the Laguerre function of degree m - 1 and order 1.

    The limit in Eq. (94) is at Γt = τ/4, as in Eq. (89). By Eq. (96), Ω(m)/n^m tends to μ(1)^m.

    Args:
        m: The order, from -1000 to 1000.
        tau: The time τ = 4Γt, from 0 to 1e6.
        log: Whether to return the logarithm, which does not overflow.

    Returns:
        One value for each broadcast m and τ.

    Example:
        >>> print(coulomb_gas_moment(m=1, tau=2).round(4))
        2.7183
    """

    def one(m: float, tau: float) -> float:
        order = arb(abs(m))  # μ is even in m
        return certified(lambda: [log_laguerre(order, tau) + order * tau / 2])[0]

    m, tau = reals("m", m, -1e3, 1e3), reals("tau", tau, 0, 1e6)
    return from_log(each(one, m, tau), log)


def coulomb_gas_entropy(tau: ArrayLike, k: ArrayLike = 1) -> Array:
    """⟨S_k⟩ - log n as n → ∞ at fixed τ, Eq. (102), for both averages and 0 < k ≤ 1000.

    It is log[L(-kτ)/k]/(1 - k), where L is the Laguerre function of degree k - 1 and order 1.

    Args:
        tau: The time τ = 4Γt, from 0 to 1e6.
        k: The Rényi index.

    Returns:
        One value for each broadcast τ and k.

    Example:
        >>> print(coulomb_gas_entropy(tau=2, k=2).round(4))
        -1.0986
    """

    def one(tau: float, k: float) -> float:
        def compute() -> list[arb]:
            order = arb(k) + (k == 1) * 2.0**-80  # steps over the removable singularity at k = 1
            return [log_laguerre(order, tau) / (1 - order)]

        return certified(compute)[0]

    return each(one, reals("tau", tau, 0, 1e6), reals("k", k, 0, 1e3, strict=True))


def log_laguerre(m: arb, tau: float) -> arb:
    """log[L¹_{m-1}(-mτ)/m]."""
    return (-m * tau).hypgeom_1f1(1 - m, 2).log()


def coulomb_gas_energy(w: ArrayLike, t: float) -> Array:
    """The functional (88) at the density (87) of the points `w`, without their self-energy.

    It is the mean of w²/8t, less the sum of log(d sinh(d/2))/n² over all gaps d.

    Args:
        w: The n exponents, along the last axis.
        t: The time Γt, above 0.

    Returns:
        One value for each set of exponents.

    Example:
        >>> print(coulomb_gas_energy([-1, 0, 1], t=1).round(4))
        0.1332
    """
    w, t = configurations("w", w), real("t", t, 1e-100)
    repulsion = log_vandermonde(w) + (log_two_sinh(gaps(w) / 2) - np.log(2)).sum(axis=-1)
    return (w**2).mean(axis=-1) / (8 * t) - repulsion / w.shape[-1] ** 2


def dyson_law(s: float) -> Law:
    """The limiting density μ_s of Dyson's motion in inverse time s = 1/τ, Eqs. (128)-(134).

    It is the law of sw, where w has `coulomb_gas_law` at τ = 1/s.

    In Eq. (134), ±s multiplies the bracket.

    Args:
        s: The inverse time, from 1e-6 to 1e8.

    Returns:
        A frozen SciPy distribution.

    Example:
        >>> print(dyson_law(s=1).var().round(4))
        1.0833
    """
    s = real("s", s, 1 / TAU_RANGE[1], 1 / TAU_RANGE[0])
    return make_law(_density, 1 / s, scale=s)


def dyson_resolvent(z: ArrayLike, s: float) -> Array:
    """The resolvent h(z, s) of `dyson_law`, Eq. (132), for z off the real axis.

    It is g(z/s)/s, where g is `coulomb_gas_resolvent` at τ = 1/s.

    Args:
        z: Complex points.
        s: The inverse time, from 1e-6 to 1e8.

    Returns:
        One complex value for each z.

    Example:
        >>> print(dyson_resolvent(z=1 + 1j, s=1).round(4))
        (0.2452-0.5233j)
    """
    s = real("s", s, 1 / TAU_RANGE[1], 1 / TAU_RANGE[0])
    return coulomb_gas_resolvent(_off_axis(z) / s, 1 / s) / s


def _off_axis(z: ArrayLike) -> Array:
    points = np.asarray(z)
    is_off_axis = points.dtype.kind == "c" and (points.imag != 0).all()
    if points.size and not (is_off_axis and (np.abs(points) < 1e300).all()):
        refuse("z", "finite and off the real axis, with a size under 1e300", z)
    return points.astype(complex)


def _angle(w: Array, tau: float) -> Array:
    """θ = πτ f_τ(w), where f_τ is the density. Eq. (92) gives w(θ), which this inverts."""
    # Eq. (93) is b = cos θ + (τ/2θ) sin θ. The density peaks at w = 0, where b = 1, and by the
    # half-angle formulas that means 2θ sin(θ/2) = τ cos(θ/2).
    peak = brentq(lambda a: 2 * a * np.sin(a / 2) - tau * np.cos(a / 2), 0, np.pi, xtol=1e-300)

    def position(theta: Array) -> Array:
        sinc = np.sinc(theta / np.pi)  # sin θ/θ
        b_minus_one = tau / 2 * sinc - 2 * np.sin(theta / 2) ** 2
        root = np.sqrt(np.maximum(b_minus_one * (b_minus_one + 2), 0))  # √(b² - 1)
        return np.where(theta < peak, np.arcsinh(root) + root / sinc, 0)  # |w| by Eq. (92)

    # w(θ) has a square root at the peak, so we solve for w², which is smooth there.
    edge = position(np.zeros(1))
    target = np.minimum(np.abs(w), edge) ** 2
    return find_root(lambda theta, w2: position(theta) ** 2 - w2, (0, peak), args=(target,)).x
