"""Importance sampling of the Born means ⟨λ_α⟩ under perfect measurements.

At late times ⟨λ_α⟩ comes from rare trajectories on which the exponent w_α keeps pace with w_{α+1}.
Raising the drift of w_α makes those typical, and the known law of the spectrum gives the weight
that undoes the change. Weighting by the matrix entries instead would be heavy-tailed.
"""

import numpy as np

from monitored_dyson.dynamics.exact import source
from monitored_dyson.dynamics.linalg import diagonal, gaussian_matrices, log_normalise
from monitored_dyson.support.arguments import Array

# Before this value of T = 4γt nothing is rare, and the determinants below would lose digits.
FIRST_RARE_T = 1.0


def sample(n: int, t: float, count: int, rng: np.random.Generator) -> Array:
    """weight × λ_α, of shape (count, n), whose mean is ⟨λ_α⟩."""
    T = 4 * t / n  # t is Γt, and γ = Γ/n
    drifts = source(n, born=True)  # the true drifts of the exponents w, which give λ = e^w/Σe^w
    if T < FIRST_RARE_T:
        return np.exp(log_normalise(_sample_exponents(drifts, T, count, rng)))
    result = np.empty((count, n))
    for alpha in range(n - 1):
        # Born's ⟨λ_α⟩ is the unbiased ⟨e^{w_α}⟩ over a constant, so we raise w_α's unbiased drift.
        tilted = source(n, born=False)
        tilted[alpha] += max(0.3, 1 - 0.8 / np.sqrt(T))  # 0.3 and 0.8 give near-least variance
        w = _sample_exponents(tilted, T, count, rng)
        log_weight = _log_law(w, drifts, T) - _log_law(w, tilted, T)
        result[:, alpha] = np.exp(log_normalise(w)[:, alpha] + log_weight)
    # What λ_n lacks of 1 comes from the same rare events.
    result[:, -1] = 1 - result[:, :-1].sum(axis=-1)
    return result


def _sample_exponents(drifts: Array, T: float, count: int, rng: np.random.Generator) -> Array:
    W = gaussian_matrices(rng, count, len(drifts), T)
    diagonal(W)[:] += T * drifts
    return np.linalg.eigvalsh(W)


def _log_law(w: Array, a: Array, T: float) -> Array:
    """log[det(e^{a_k w_j}) e^{-T|a|²/2} / Δ(a)]: the factor in w's law that has the drifts a.

    Against overflow, row k is scaled by e^{-u_k} and column j by e^{u_j - a_j w_j},
    with u chosen to make the diagonal 1 and all else smaller. Only the factor e^{a·w} is left over.
    """
    u = np.zeros_like(w)
    u[:, 1:] = np.cumsum(np.diff(a) * (w[:, 1:] + w[:, :-1]) / 2, axis=-1)
    scaled = np.exp((a[:, None] - a) * w[:, None, :] - u[:, :, None] + u[:, None, :])
    log_vandermonde = np.log((a - a[:, None])[np.triu_indices(len(a), 1)]).sum()  # log Δ(a)
    return np.linalg.slogdet(scaled).logabsdet + w @ a - T * (a @ a) / 2 - log_vandermonde
