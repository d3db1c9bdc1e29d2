"""The spectrum of u = nλ as n → ∞, at any time t and dephasing x, by characteristics.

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
from scipy.optimize import bisect

from monitored_dyson.support.arguments import Array, Refusal

SETTLED = 25  # the slowest rate is 2x, so after this xt nothing changes
STEP = 1e-20  # an imaginary part this small carries a derivative
DEEPEST = 60  # the search for an edge starts at log|a| = -xt - 60, which is far below any edge
EDGE_TOLERANCE = 1e-12  # in log|a|
DIFFERENCE = 1e-4  # the step for a curvature that only serves as a first guess
# A wider support needs more Chebyshev nodes. These reach the accuracy that `curve` states.
FEWEST_NODES, NODES_PER_WIDTH = 20, 4


class Curve(NamedTuple):
    """The support of y = log u, and |Im ψ| at its Chebyshev nodes, from the top down."""

    low: float
    high: float
    angles: Array  # y is the middle of the support plus half its width times their cosines
    y: Array
    height: Array  # |Im ψ|, which is πu times the density


@lru_cache(256)
def curve(t: float, x: float, fineness: int = 1) -> Curve:
    """The spectrum at t and x, on nodes that integrate it to about 1e-7 at a `fineness` of 1."""
    t = min(t, SETTLED / x) if x else t
    upper_start, lower_start = _starts_of_edges(t, x)
    high = _log_u_psi_and_D(upper_start, t, x)[0].real
    low = _log_u_psi_and_D(lower_start, t, x)[0].real

    count = fineness * math.ceil(FEWEST_NODES + NODES_PER_WIDTH * (high - low))
    angles = np.pi * (np.arange(count) + 0.5) / count
    half_width = (high - low) / 2
    y = high - half_width * (1 - np.cos(angles))

    # Near the upper edge, log u is a parabola in w = log a, which gives a guess for the first node.
    at_edge = math.log(upper_start)
    slopes = [_slope(math.exp(at_edge + sign * DIFFERENCE), t, x) for sign in (1, -1)]
    curvature = (slopes[0] - slopes[1]) / (2 * DIFFERENCE)
    guess = at_edge + 1j * angles[0] * math.sqrt(half_width / curvature)

    # As a function of the angle, w is smooth, so a straight line guesses each further node.
    roots: list[complex] = []
    heights = []
    for target in y.tolist():
        w, psi = _secant(target, guess, t, x)
        previous_root = roots[-1] if roots else w.conjugate()  # its mirror image in the edge
        guess = 2 * w - previous_root
        roots.append(w)
        heights.append(abs(psi.imag))
    return Curve(low, high, angles, y, np.array(heights))


def _starts_of_edges(t: float, x: float) -> tuple[float, float]:
    """The real a > 0 and a < 0 at which u(a) turns round. They lead to the upper and lower edge."""
    log_smallest = -x * t - DEEPEST
    log_largest = math.log(2 + 2 / math.sqrt(t))  # the edges start near 1/2√t at early times

    def size_at_edge(is_before: Callable[[float], bool]) -> float:  # the |a| where it turns false
        def side(log_size: float) -> int:
            return -1 if is_before(math.exp(log_size)) else 1

        return math.exp(bisect(side, log_smallest, log_largest, xtol=EDGE_TOLERANCE))

    upper = size_at_edge(lambda size: _slope(size, t, x) < 0)
    lower = size_at_edge(lambda size: _is_before_lower_edge(-size, t, x))
    return upper, -lower


def _log_u_psi_and_D(a: complex, t: float, x: float) -> tuple[complex, complex, complex]:
    """log u, ψ and D e^{-2κt} on the characteristic from a."""
    q = x / 4
    kappa = cmath.sqrt(a * a + q * q)
    decay = cmath.exp(-4 * kappa * t)

    def cosh_plus_sinh(b: complex, product: complex) -> complex:
        """(c + bs) e^{-2κt}, which is [(κ + b) + (κ - b) e^{-4κt}]/2κ. `product` is κ² - b²."""
        plus, minus = kappa + b, kappa - b
        # The smaller of the two has lost digits to cancellation, so it is found from their product.
        if abs(plus) > abs(minus):
            minus = product / plus
        else:
            plus = product / minus
        return (plus + minus * decay) / (2 * kappa)

    D = cosh_plus_sinh(a - q, 2 * a * q)
    psi = a * cosh_plus_sinh(a + q, -2 * a * q) / D
    return 4 * kappa * t + 2 * cmath.log(D) + cmath.log((1 + psi) / a), psi, D


def _slope(a: float, t: float, x: float) -> float:
    """d log u/d log a, from the imaginary part that a tiny imaginary step in log a gives."""
    return _log_u_psi_and_D(a * complex(1, STEP), t, x)[0].imag / STEP


def _is_before_lower_edge(a: float, t: float, x: float) -> bool:
    """Whether this a < 0 lies between 0 and the start of the lower edge."""
    # As a falls from 0, u rises through zero to the lower edge, and falls until D vanishes.
    try:
        _, psi, D = _log_u_psi_and_D(a, t, x)
    except (ZeroDivisionError, ValueError):  # D has underflowed, or else u is exactly zero
        return x == 0 and a >= -1  # at x = 0, u is zero at a = -1. Any other failure is past it.
    is_u_negative = psi.real > -1  # since u = D²(1 + ψ)/a, and a < 0
    return D.real > 0 and (is_u_negative or _slope(a, t, x) > 0)


def _secant(target: float, w: complex, t: float, x: float) -> tuple[complex, complex]:
    """The w = log a near this guess at which log u is `target`, and ψ there.

    SciPy's secant method would compute `a` anew as exp(w) at each step, and so lose digits.
    """
    a, last_miss = cmath.exp(w), 0j
    step = 1e-6j * math.sin(w.imag)  # small beside the distance of a from the real line
    for iteration in range(30):
        log_u, psi, _ = _log_u_psi_and_D(a, t, x)
        phase = math.remainder(log_u.imag, 2 * math.pi)  # which is 0 where u is real
        miss = complex(log_u.real - target, phase)
        if iteration > 0:
            # A small miss that no longer shrinks is round-off.
            has_stalled = miss == last_miss or (iteration > 2 and abs(miss) > abs(last_miss) / 2)
            if abs(miss) < (1e-9 if has_stalled else 1e-15):
                return w, psi
            if miss == last_miss:
                break  # a level secant leads nowhere
            step *= miss / (last_miss - miss)
        w += step
        a *= cmath.exp(step)  # which keeps more digits than exp(w) would
        last_miss = miss
    raise Refusal(f"the density at t = {t:g} and x = {x:g} could not be found")
