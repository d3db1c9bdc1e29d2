"""Importance sampling of the Born means ⟨λ_α⟩ under perfect measurements.

At late times ⟨λ_α⟩ comes from rare trajectories on which w_α keeps pace with w_{α+1}. Raising
the source of w_α makes those typical, and the known law of the spectrum gives the weight that
undoes the change. Weighting by the matrix entries instead would be heavy-tailed.
"""

import numpy as np

from monitored_dyson.dynamics.exact import source
from monitored_dyson.dynamics.linalg import diagonal, gaussian_matrices, log_normalise
from monitored_dyson.support.arguments import Array

# Before this T nothing is rare, and the determinants below would lose digits.
FIRST_RARE_T = 1.0


def sample(n: int, t: float, count: int, rng: np.random.Generator) -> Array:
    """weight × λ_α, of shape (count, n), whose mean is ⟨λ_α⟩."""
    T = 4 * t / n
    born = source(n, born=True)
    if T < FIRST_RARE_T:
        return np.exp(log_normalise(_exponents(born, T, count, rng)))
    result = np.empty((count, n))
    for alpha in range(n - 1):
        tilted = source(n, born=False)
        tilted[alpha] += max(0.3, 1 - 0.8 / np.sqrt(T))  # near the least variance
        w = _exponents(tilted, T, count, rng)
        log_weight = _log_law(w, born, T) - _log_law(w, tilted, T)
        result[:, alpha] = np.exp(log_normalise(w)[:, alpha] + log_weight)
    # What λ_n lacks of 1 comes from the same rare events.
    result[:, -1] = 1 - result[:, :-1].sum(axis=-1)
    return result


def _exponents(a: Array, T: float, count: int, rng: np.random.Generator) -> Array:
    W = gaussian_matrices(rng, count, len(a), T)
    diagonal(W)[:] += T * a
    return np.linalg.eigvalsh(W)


def _log_law(w: Array, a: Array, T: float) -> Array:
    """log[det(e^{a_k w_j}) e^{-T|a|²/2} / Δ(a)]: the part of the law of w that depends on a."""
    # With these row and column factors the diagonal is 1 and no entry is larger.
    u = np.zeros_like(w)
    u[:, 1:] = np.cumsum(np.diff(a) * (w[:, 1:] + w[:, :-1]) / 2, axis=-1)
    scaled = np.exp((a[:, None] - a) * w[:, None, :] - u[:, :, None] + u[:, None, :])
    log_vandermonde = np.log((a - a[:, None])[np.triu_indices(len(a), 1)]).sum()
    return np.linalg.slogdet(scaled).logabsdet + w @ a - T * (a @ a) / 2 - log_vandermonde
