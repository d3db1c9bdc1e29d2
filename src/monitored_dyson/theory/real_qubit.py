"""One qubit under perfect real (β = 1) measurements.

ω = ½ log(λ₂/λ₁) is the radius of a Brownian motion on the hyperbolic plane, whose heat kernel is

    K(ω) = √2 e^{-t/4} (4πt)^{-3/2} ∫_ω^∞ u e^{-u²/4t} (cosh u - cosh ω)^{-1/2} du,

with the measure 2π sinh ω dω. Born's rule weights it by e^{-2t} cosh ω.
"""

from collections.abc import Callable

import numpy as np

from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.numerics import legendre, log_two_sinh

NODES = 300
PURE = 200  # from this time on, the mean is below 1e-20


def real_qubit_mean(f: Callable[[Array], Array], t: float, born: bool) -> float:
    """The mean of an f(ω) that falls at least as fast as e^{-ω}, as an integral over u and ω."""
    if t > PURE:
        return 0.0
    nodes, weights = legendre(NODES)
    end = t + 13 * np.sqrt(2 * t)  # of u. The Gaussian e^{-u²/4t} has the deviation √(2t).

    # With u outside and ω = u sin φ inside, nothing is singular. Then dω is u cos φ dφ.
    u, phi = end * (nodes[:, None] + 1) / 2, np.pi * (nodes + 1) / 4
    omega, u_minus_omega = u * np.sin(phi), 2 * u * np.sin(np.pi / 4 - phi / 2) ** 2

    # The root is that of cosh u - cosh ω = 2 sinh((u + ω)/2) sinh((u - ω)/2).
    log_root = (log_two_sinh((u + omega) / 2) + log_two_sinh(u_minus_omega / 2) - np.log(2)) / 2
    log_weight = log_two_sinh(omega) - log_root - u**2 / (4 * t) - t / 4
    if born:
        log_weight += np.logaddexp(omega, -omega) - np.log(2) - 2 * t  # e^{-2t} cosh ω
    integral = weights @ (u**2 * np.cos(phi) * np.exp(log_weight) * f(omega)) @ weights
    jacobian = end / 2 * np.pi / 4  # from Gauss's nodes to u and φ
    return float(integral * jacobian * np.pi * np.sqrt(2) / (4 * np.pi * t) ** 1.5)
