"""The top of the unbiased spectrum as n → ∞: at fixed γt, and Tracy and Widom's law at fixed τ.

At fixed T = 4γt, exponents are ω = w - 2γt(n - 1) - log n. Moments are about w̄_e = 2γtn + log n.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from flint import acb, arb, ctx
from numpy.polynomial import Chebyshev
from numpy.typing import ArrayLike
from scipy.special import airy, gammaln

from monitored_dyson.support.arguments import Array, integer, real, reals, refuse
from monitored_dyson.theory.coulomb_gas import coulomb_gas_edge
from monitored_dyson.theory.density import Density
from monitored_dyson.theory.numerics import (
    Law,
    certified,
    each,
    from_log,
    legendre,
    log_two_sinh,
    make_law,
)
from monitored_dyson.theory.partitions import MAX_ORDER, content_sum, partitions, standard_tableaux

FLOOR = 1e-100  # a kernel below this is returned as zero


def edge_moment(m: ArrayLike, gamma_t: ArrayLike, *, log: bool = False) -> Array:
    """𝔐(m) = lim e^{-m w̄_e} M(m) for real m > 0, Eq. (97), or its logarithm.

    It is (2 sinh 2mγt)^(m - 1)/Γ(m + 1).

    Args:
        m: The order, up to 1e6.
        gamma_t: The time γt = Γt/n, above 0.
        log: Whether to return the logarithm, which does not overflow.

    Returns:
        One value for each broadcast m and γt.

    Example:
        >>> print(edge_moment(m=2, gamma_t=0.25).round(4))
        1.1752
    """
    m, gamma_t = reals("m", m, 1e-100, 1e6), reals("gamma_t", gamma_t, 1e-100, 1e100)
    return from_log((m - 1) * log_two_sinh(2 * m * gamma_t) - gammaln(m + 1), log)


def edge_moment_slope(gamma_t: ArrayLike) -> Array:
    """𝔐'(1), Eq. (105), in which the lone γ is Euler's constant.

    It is log(2 sinh 2γt) - 1, plus Euler's constant.

    Args:
        gamma_t: The time γt = Γt/n, above 0.

    Returns:
        One value for each γt.

    Example:
        >>> print(edge_moment_slope(gamma_t=0.25).round(4))
        -0.3815
    """
    return log_two_sinh(2 * reals("gamma_t", gamma_t, 0, 1e100, strict=True)) + np.euler_gamma - 1


def edge_trace_moment(m: int, gamma_t: ArrayLike, *, log: bool = False) -> Array:
    """𝔒(m) = lim e^{-m w̄_e} Ω(m) for a whole m ≤ 30, Eq. (98), or its logarithm.

    It is the sum of exp(4γt ν(κ)) d²/m! over the partitions κ of m, where d is the number of
    standard tableaux of κ.

    Args:
        m: The order.
        gamma_t: The time γt = Γt/n, from 0 up.
        log: Whether to return the logarithm, which does not overflow.

    Returns:
        One value for each γt.

    Example:
        >>> print(edge_trace_moment(m=2, gamma_t=0.25).round(4))
        1.5431
    """
    m, T = integer("m", m, 0, MAX_ORDER), 4 * reals("gamma_t", gamma_t, 0, 1e100)
    terms = [T * content_sum(k) + 2 * math.log(standard_tableaux(k)) for k in partitions(m)]
    return from_log(np.logaddexp.reduce(terms) - gammaln(m + 1), log)


def edge_kernel(omega: ArrayLike, other: ArrayLike, gamma_t: float) -> Array:
    """J_∞(ω, ω'), Eqs. (145)-(147), for |ω|, |ω'| ≤ 50 and 0.01 ≤ γt ≤ 100.

    Its determinants are the correlations of the top exponents as n → ∞.

    The prefactor in Eq. (145) is exp((ω - ω') log n/4γt). It needs ω ≥ -100√γt, because deeper
    in the bulk its series cancels by more than 500 digits.

    Args:
        omega: An exponent, measured from the edge 2γt(n - 1) + log n.
        other: The second exponent ω', measured likewise.
        gamma_t: The time γt = Γt/n.

    Returns:
        One value for each broadcast ω and ω'.

    Example:
        >>> print(edge_kernel(omega=0, other=0, gamma_t=1).round(4))
        0.2348
    """
    omega, T = _omega_and_T(omega, gamma_t)

    def one(a: float, b: float) -> float:  # at ω = a and ω' = b
        def compute() -> list[arb]:
            # Eq. (146) is one integral over z, of the terms of A(ω), each divided by z + k.
            series = _series_terms(a, T)
            total = _contour_integral(
                b, T, lambda z: sum(c / (z + k) for k, c in enumerate(series))
            )
            return [total * ((arb(b) * b - arb(a) * a) / (2 * T)).exp()]

        return certified(compute, floor=FLOOR)[0]

    return each(one, omega, reals("other", other, -50, 50))


def edge_kernel_factors(omega: ArrayLike, gamma_t: float) -> tuple[Array, Array]:
    """A(ω) and B(ω) of Eq. (148), in the range of `edge_kernel`.

    A is a series and B is a contour integral. The paper writes the kernel in terms of them.

    Args:
        omega: An exponent, measured from the edge as in `edge_kernel`.
        gamma_t: The time γt = Γt/n.

    Returns:
        The two arrays A and B, each in the shape of ω.

    Example:
        >>> print(np.round(edge_kernel_factors(omega=0, gamma_t=1), 4))
        [ 0.8648 -0.0278]
    """
    omega, T = _omega_and_T(omega, gamma_t)

    def A(a: float) -> float:
        return certified(lambda: [sum(_series_terms(a, T))], floor=FLOOR)[0]

    def B(b: float) -> float:
        return certified(lambda: [_contour_integral(b, T, lambda z: 1)], floor=FLOOR)[0]

    return each(A, omega), each(B, omega)


def _omega_and_T(omega: ArrayLike, gamma_t: float) -> tuple[Array, float]:
    omega, T = reals("omega", omega, -50, 50), 4 * real("gamma_t", gamma_t, 0.01, 100)
    if (omega < -50 * math.sqrt(T)).any():  # 50√T is 100√γt
        refuse("omega", "at least -100√γt, below which the series cancels too badly", omega.min())
    return omega, T


def _series_terms(omega: float, T: float) -> list[arb]:
    """The terms of A(ω) of Eq. (148), down to the working precision."""
    terms = [arb(1)]
    while terms[-1].abs_upper() > arb(2) ** -ctx.prec:
        k = len(terms)
        terms.append(-terms[-1] * (-arb(omega) - arb(T) * (k - 0.5)).exp() / k)
    return terms


def _contour_integral(omega: float, T: float, factor: Callable[[acb], acb | int]) -> arb:
    """∫ dz/2πi e^{Tz²/2 - zω} factor(z)/Γ(z), by the trapezoid rule.

    It runs along z = ω/T + iy, where the exponential is exp(-ω²/2T) times a Gaussian in y. The
    terms at ±y are conjugate, so it takes twice the real part of those at y > 0.
    """
    # The rule errs by the integrand's Fourier transform at 2π/step. At this frequency that is below
    # the working precision. The first term is for the Gaussian, and the second is for 1/Γ.
    frequency = 2 * math.sqrt(T * ctx.prec) + 2 * math.log(2 + (abs(omega) + ctx.prec) / T)
    step, centre = arb(2 * math.pi / frequency), arb(omega) / T
    total, largest, y = arb(0), arb(0), step / 2
    while True:
        z = acb(centre, y)
        term = (-y * y * T / 2).exp() * z.rgamma() * factor(z)
        total, largest, y = total + term.real, largest.max(term.abs_upper()), y + step
        if not term.abs_upper() > largest * arb(2) ** -ctx.prec:  # further terms are negligible
            return total * step / arb.pi() * (-centre * centre * T / 2).exp()


def top_exponent_law(n: int, t: float) -> Law:
    """The GUE Tracy-Widom law of the largest unbiased exponent at large n, below Eq. (85).

    Its centre is w_e and its width (πB_τ n)^{-2/3}, with B_τ given below Eq. (93). It needs γt ≪ 1.

    Args:
        n: The dimension, at least 2.
        t: The time Γt, from 1e-12 to 1e12.

    Returns:
        A frozen SciPy distribution.

    Example:
        >>> print(top_exponent_law(n=100, t=0.5).mean().round(4))
        2.9246
    """
    n, tau = integer("n", n, 2, 10**18), 4 * real("t", t, 1e-12, 1e12)
    centre = coulomb_gas_edge(tau)
    width = (n * math.sqrt(2) / (tau**0.75 * (4 + tau) ** 0.25)) ** (-2 / 3)
    return make_law(_tracy_widom_density, loc=float(centre), scale=width)


def _tracy_widom_density() -> Density:
    """The density of the GUE Tracy-Widom law."""
    # The determinant is slow, so we interpolate it from s = -9 to 30, where nearly all mass lies.
    # Above s = 2 the density is tiny, so its logarithm is interpolated there.
    left = Chebyshev.interpolate(lambda s: each(_tracy_widom, s), 80, (-9, 2))
    right = Chebyshev.interpolate(lambda s: np.log(each(_tracy_widom, s)), 40, (2, 30))

    def pdf(s: Array) -> Array:
        inside = np.where(s < 2, left(np.clip(s, -9, 2)), np.exp(right(np.clip(s, 2, 30))))
        return np.where((s > -9) & (s < 30), np.maximum(inside, 0), 0)

    return Density(pdf, bulk=(-9, 14), support=(-np.inf, np.inf), reach=(-8.9, 29.9))


def _tracy_widom(s: float) -> float:
    """The density F₂'(s), to 1e-13 absolute. F₂ is det(1 - K), with Airy's kernel K on (s, ∞)."""
    nodes, weights = legendre(60)
    y = 10 * (nodes + 1)  # the distance above s, which is cut off at 20
    root_weights = np.sqrt(10 * weights)  # a root on each side keeps the matrices symmetric
    root_of_K = root_weights[:, None] * airy(s + y[:, None] + y)[0] * root_weights  # Ai(s + y + y')
    one_minus_K = np.eye(len(y)) - root_of_K @ root_of_K
    Ai = root_weights * airy(s + y)[0]
    # Since dK/ds = -|Ai⟩⟨Ai|, the derivative of the determinant is F₂ ⟨Ai|(1 - K)⁻¹|Ai⟩.
    return np.linalg.det(one_minus_K) * Ai @ np.linalg.solve(one_minus_K, Ai)
