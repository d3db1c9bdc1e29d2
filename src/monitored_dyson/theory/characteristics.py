"""The spectrum of u = nλ as n → ∞, at any time, by the method of characteristics.

The moments m_k of u have the generating function ψ(z) = Σ_{k≥1} m_k z^k, which obeys
∂ψ/∂t = z ∂H/∂z with H = 2ψ² + xz(1 + ψ) - xψ. H is constant on a characteristic, and equals 2a² on
the one that starts at ψ = a. With q = x/4, κ = √(a² + q²), c = cosh 2κt and s = sinh(2κt)/κ,

    ψ = a [c + (a + q)s]/D,    u = 1/z = D²(1 + ψ)/a,    D = c + (a - q)s.

The density is |Im ψ|/πu where u is real. docs/beyond.md has the derivation.
"""

import cmath
import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from monitored_dyson.support.arguments import Array, Refusal

SETTLED = 25  # the slowest rate is 2x, so after this xt nothing changes
STEP = 1e-20  # an imaginary part this small carries a derivative


class Curve(NamedTuple):
    """The support of y = log u, and |Im ψ| at its Chebyshev nodes, from the top down."""

    low: float
    high: float
    angles: Array
    y: Array
    height: Array


@lru_cache(256)
def curve(t: float, x: float, fineness: int = 1) -> Curve:
    """A `fineness` of 1 gives the nodes for an integral of the density to about 1e-7."""
    t = min(t, SETTLED / x) if x else t
    largest = math.log(2 + 2 / math.sqrt(t))
    # At the two edges, u(a) turns round on the real line.
    above = _bisect(lambda w: _slope(math.exp(w), t, x) < 0, -x * t - 60, largest)
    below = _bisect(lambda w: _is_before_lower_edge(-math.exp(w), t, x), -x * t - 60, largest)
    high, low = (_follow(a, t, x)[0].real for a in (math.exp(above), -math.exp(below)))

    half = (high - low) / 2
    count = fineness * math.ceil(20 + 8 * half)
    angles = np.pi * (np.arange(count) + 0.5) / count
    y = high - half * (1 - np.cos(angles))
    # As a function of the angle, w = log a is smooth through the edge, so it can be guessed.
    curvature = (_slope(math.exp(above + 1e-4), t, x) - _slope(math.exp(above - 1e-4), t, x)) / 2e-4
    first = above + 1j * angles[0] * math.sqrt(half / curvature)
    roots, height = [first.conjugate(), first], []
    for i, target in enumerate(y.tolist()):
        w, psi = _secant(target, 2 * roots[-1] - roots[-2] if i else first, t, x)
        roots = [roots[-1], w] if i else [w.conjugate(), w]
        height.append(abs(psi.imag))
    return Curve(low, high, angles, y, np.array(height))


def _follow(a: complex, t: float, x: float) -> tuple[complex, complex, complex]:
    """log u, ψ and D e^{-2κt} on the characteristic from a."""
    q = x / 4
    kappa = cmath.sqrt(a * a + q * q)
    decay = cmath.exp(-4 * kappa * t)

    def cosh_plus_sinh(b: complex, product: complex) -> complex:
        """(c + bs) e^{-2κt}. Of κ ± b, the smaller comes from their product, for its digits."""
        plus, minus = kappa + b, kappa - b
        plus, minus = (plus, product / plus) if abs(plus) > abs(minus) else (product / minus, minus)
        return (plus + minus * decay) / (2 * kappa)

    D = cosh_plus_sinh(a - q, 2 * a * q)
    psi = a * cosh_plus_sinh(a + q, -2 * a * q) / D
    return 4 * kappa * t + 2 * cmath.log(D) + cmath.log((1 + psi) / a), psi, D


def _slope(a: float, t: float, x: float) -> float:
    """d log u/d log a, where u and D are positive."""
    return _follow(a * complex(1, STEP), t, x)[0].imag / STEP


def _is_before_lower_edge(a: float, t: float, x: float) -> bool:
    """As a falls from 0, u rises through zero to the lower edge, and falls until D vanishes."""
    try:
        _, psi, D = _follow(a, t, x)
    except (ZeroDivisionError, ValueError):  # D has underflowed, or else u is exactly zero
        return a >= -1 and not x
    return D.real > 0 and (psi.real > -1 or _slope(a, t, x) > 0)


def _bisect(is_before: Callable[[float], bool], low: float, high: float) -> float:
    while high - low > 1e-12:
        middle = (low + high) / 2
        low, high = (middle, high) if is_before(middle) else (low, middle)
    return low


def _secant(target: float, w: complex, t: float, x: float) -> tuple[complex, complex]:
    """The w = log a near this guess at which log u is `target`, and ψ there."""
    a, step, before = cmath.exp(w), 1e-6j * math.sin(w.imag), 0j
    for count in range(30):
        log_u, psi, _ = _follow(a, t, x)
        miss = complex(log_u.real - target, math.remainder(log_u.imag, 2 * math.pi))
        if count:
            # A small miss that no longer shrinks is round-off.
            stalled = miss == before or (count > 2 and abs(miss) > abs(before) / 2)
            if abs(miss) < (1e-9 if stalled else 1e-15):
                return w, psi
            step *= miss / (before - miss)
        a, w, before = a * cmath.exp(step), w + step, miss  # a keeps more digits than exp(w) would
    raise Refusal(f"the density at t = {t:g} and x = {x:g} could not be found")
