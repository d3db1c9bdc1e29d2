"""The eigenvalues alone, Eq. (22), by a splitting of weak order 2.

Up to a common shift, w = log λ obeys

    dw_α = [Σ_β ½ coth((w_α - w_β)/2) + (2/β) λ_α + x/(4λ_α)] dT + √(2/β) dB_α,

where the unbiased average drops the term in λ_α. The pole 1/(w_α - w_β) and the noise together
are Dyson's Brownian motion, which one diagonalisation solves exactly. So near-collisions, and
the degenerate start I/n, need no small step. What remains is smooth, or is dephasing, which
is linear in λ.
"""

import numpy as np

from monitored_dyson.arguments import Array
from monitored_dyson.dynamics.linalg import diagonal, gaussian_matrices, log_normalise
from monitored_dyson.dynamics.model import Model


def sample(model: Model, count: int, rng: np.random.Generator) -> Array:
    """log λ up to a common shift, of shape (count, times, n)."""
    with np.errstate(divide="ignore"):
        start = np.log(model.start)
    if model.x == 0:
        # Perfect measurements keep the rank, and zeros push all other exponents alike.
        start = start[np.isfinite(start)]
    w = np.tile(start, (count, 1))
    result = np.full((count, len(model.times), model.n), -np.inf)
    for i, (steps, dt) in enumerate(model.intervals()):
        if steps:
            w = flow(w, dt / 2, model)
        for left in reversed(range(steps)):
            w = dyson_step(w, 4 * dt / model.n, model.beta, rng)
            # Neighbouring half steps merge.
            w = flow(w, dt if left else dt / 2, model)
        result[:, i, -len(start) :] = np.sort(w)
    return result


def dyson_step(w: Array, dT: float, beta: int, rng: np.random.Generator) -> Array:
    W = gaussian_matrices(rng, len(w), w.shape[1], dT, beta)
    diagonal(W)[:] += w
    return np.linalg.eigvalsh(W)


def flow(w: Array, dt: float, model: Model) -> Array:
    """Everything but Dyson's motion: a midpoint step between two halves of the dephasing."""
    dT = 4 * dt / model.n
    w = dephase(w, model.x, dt / 2)
    w = w + dT * smooth_drift(w + dT / 2 * smooth_drift(w, model), model)
    return dephase(w, model.x, dt / 2)


def smooth_drift(w: Array, model: Model) -> Array:
    z = w[:, :, None] / 2 - w[:, None, :] / 2
    z[np.abs(z) < 1e-8] = 1e-8  # here coth z - 1/z rounds to its limit, zero
    drift = (1 / np.tanh(z) - 1 / z).sum(axis=-1) / 2
    if model.born:
        drift += 2 / model.beta * np.exp(log_normalise(w))
    return drift


def dephase(w: Array, x: float, t: float) -> Array:
    """λ → 1/n + (λ - 1/n) exp(-xt), in logarithms."""
    if x == 0:
        return w
    xt = max(x * t, 5e-324)  # underflow must not leave a zero eigenvalue at -inf
    return np.logaddexp(log_normalise(w) - xt, np.log(-np.expm1(-xt)) - np.log(w.shape[-1]))
