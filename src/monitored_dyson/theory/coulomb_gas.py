"""The unbiased exponents as n → ∞ at fixed τ = 4Γt."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.optimize.elementwise import find_root

from monitored_dyson.arguments import Array, real, reals
from monitored_dyson.theory.numerics import Law, make_law

TAU_RANGE = (1e-8, 1e6)


def coulomb_gas_edge(tau: ArrayLike) -> Array:
    """The edge w_e of the limiting density, given below Eq. (93)."""
    tau = reals("tau", tau, 0, 1e100)
    root = np.sqrt(tau * (1 + tau / 4))
    return np.arcsinh(root) + root


def coulomb_gas_law(tau: float) -> Law:
    """The limiting law f_τ of the exponents w, Eqs. (92) and (93), for 1e-8 ≤ τ ≤ 1e6.

    Eq. (92) is printed with a stray plus sign after "log".
    """
    tau = real("tau", tau, *TAU_RANGE)
    edge = float(coulomb_gas_edge(tau))

    def pdf(w: Array) -> Array:
        return _angle(w, tau) / (np.pi * tau)

    def cdf(w: Array) -> Array:
        # The imaginary part of ∫ g dz, which Eq. (91) gives in closed form.
        theta = _angle(w, tau)
        real_part = np.arcsinh(np.sqrt(np.maximum(_b_squared_minus_one(theta, tau), 0)))
        phase = np.angle(np.sinh((real_part + 1j * theta) / 2))
        tail = (phase - theta * (np.abs(w) - real_part) / tau) / np.pi
        return np.where(w > 0, 1 - tail, tail)

    return make_law(pdf, cdf, -edge, edge)


def _b_squared_minus_one(theta: Array, tau: float) -> Array:
    b_minus_one = tau / 2 * np.sinc(theta / np.pi) - 2 * np.sin(theta / 2) ** 2
    return b_minus_one * (b_minus_one + 2)


def _angle(w: Array, tau: float) -> Array:
    """θ = πτ f_τ(w), from Eq. (92). It falls from the first root of b = 1, at w = 0, to zero."""
    top = brentq(lambda a: 2 * a * np.sin(a / 2) - tau * np.cos(a / 2), 0, np.pi, xtol=1e-300)

    def position(theta: Array) -> Array:
        root = np.sqrt(np.maximum(_b_squared_minus_one(theta, tau), 0))
        return np.where(theta < top, np.arcsinh(root) + root / np.sinc(theta / np.pi), 0)

    # Squared, because w(θ) has a square root at w = 0.
    target = np.minimum(np.abs(w), position(np.zeros(1))) ** 2
    return find_root(lambda theta, w2: position(theta) ** 2 - w2, (0, top), args=(target,)).x
