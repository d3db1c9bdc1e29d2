"""The mean entropy as n → ∞ at fixed γt, without dephasing. T stands for 4γt."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from monitored_dyson.support.arguments import Array, choice, reals
from monitored_dyson.theory.asymptotes import coulomb_gas_entropy_limit
from monitored_dyson.theory.edge import edge_moment_slope
from monitored_dyson.theory.entropy_and_purity import MAX_GAMMA_T, entropy
from monitored_dyson.theory.lognormal import lognormal_entropy
from monitored_dyson.theory.moments import born_mean_exponent
from monitored_dyson.theory.numerics import each, extrapolate
from monitored_dyson.theory.solver.refinement import ORDERS

EARLY = 0.002  # before this γt, the entropy's series in γt needs only its first term


def universal_entropy(gamma_t: ArrayLike, k: ArrayLike = 1, *, average: str = "born") -> Array:
    """⟨S_k⟩ as n → ∞ at fixed γt ≤ 1000, for ½ ≤ k ≤ 3, to 1e-6. It joins (106) to (111).

    It is extrapolated from exact values at finite n. The Born ⟨S₁⟩ is right to 1e-6 relative too.

    Args:
        gamma_t: The time γt = Γt/n, above 0.
        k: The Rényi index.
        average: "born" or "unbiased".

    Returns:
        One value for each broadcast γt and k.

    Example:
        >>> universal_entropy(gamma_t=0.25, k=[1, 2]).round(6)
        array([0.5854  , 0.377994])
    """
    average = choice("average", average, ("born", "unbiased"))

    def one(gamma_t: float, k: float) -> float:
        if (k, average) == (1, "born"):
            return _born_von_neumann(gamma_t)
        if gamma_t >= EARLY:
            return _any_order(gamma_t, k, average)
        # Earlier, S is Eq. (103) plus a term in (γt)², whose size comes from the value at EARLY.
        leading, at_early = coulomb_gas_entropy_limit([4 * gamma_t, 4 * EARLY], "large", k)
        return leading + (_any_order(EARLY, k, average) - at_early) * (gamma_t / EARLY) ** 2

    return each(one, reals("gamma_t", gamma_t, 0, MAX_GAMMA_T, strict=True), reals("k", k, *ORDERS))


# Early on, S is a series in 1/(nT), which converges too slowly. So a part of it that is known at
# every n and in the limit is taken out, and only the rest is extrapolated.


def _born_von_neumann(gamma_t: float) -> float:
    """The limit of the Born ⟨S₁⟩, with M'(1) of Eq. (63) as the known part."""
    sizes, T = np.arange(6, 24, 2), 4 * gamma_t
    values = np.array([entropy(n, n * gamma_t) for n in sizes.tolist()])
    if T > 3:  # late enough to extrapolate the entropy itself
        return extrapolate(sizes, values)
    # Eq. (63) has the term -M'(1)/M(1). Measured from the edge, that tends to -𝔐'(1).
    known = [np.log(n) + n * T / 2 - born_mean_exponent(n, T) for n in sizes.tolist()]
    return extrapolate(sizes, values - known) - float(edge_moment_slope(gamma_t))


def _any_order(gamma_t: float, k: float, average: str) -> float:
    """The limit of any ⟨S_k⟩, with the log-normal approximation as the known part."""
    sizes, T, born = np.arange(12, 48, 4), 4 * gamma_t, average == "born"
    values = np.array([entropy(n, n * gamma_t, k=k, average=average) for n in sizes.tolist()])
    if T * k > 1.2:  # late enough to extrapolate the entropy itself
        return extrapolate(sizes, values)
    known = [lognormal_entropy(n, T, k, born) for n in sizes.tolist()]
    return extrapolate(sizes, values - known) + lognormal_entropy(np.inf, T, k, born)
