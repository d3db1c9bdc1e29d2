"""The eigenvalues alone, Eq. (22), by a splitting of weak order 2.

Up to a common shift, w = log λ obeys

    dw_α = [Σ_μ ½ coth((w_α - w_μ)/2) + (2/β) λ_α + x/(4λ_α)] dT + √(2/β) dB_α,

where T = 4γt = 4Γt/n, and the B_α are Brownian motions in T. The unbiased average drops the term
(2/β) λ_α. The pole 1/(w_α - w_μ) and the noise are Dyson's Brownian motion, which one
diagonalisation solves exactly. So near-collisions, and the degenerate start I/n, need no small
step. What remains is smooth, or is dephasing, which is linear in λ.
"""

import numpy as np

from monitored_dyson.dynamics.linalg import diagonal, gaussian_matrices
from monitored_dyson.dynamics.model import Model
from monitored_dyson.support.arguments import Array

CLOSE = 1e-3  # a gap in w. Computed from λ, a pair's drift has a round-off of 1e-16/gap².
FAR = 600  # a distance below the largest w. A little further down, λ underflows.


def sample(model: Model, count: int, rng: np.random.Generator, start: Array | None = None) -> Array:
    """log λ up to a common shift, of shape (count, times, n). `start` is log λ at the start."""
    if start is None:
        with np.errstate(divide="ignore"):
            start = np.tile(np.log(model.start), (count, 1))
    n_moving = moving_count(model)
    w = _fast_layout(start[:, -n_moving:].copy())
    result = np.full((count, len(model.times), model.n), -np.inf)  # the others stay at λ = 0
    drift = None  # no earlier step offers a guess yet, so the first `flow` computes its own
    for i, (steps, dt) in enumerate(model.intervals()):
        if steps:
            w, drift = flow(w, drift, dt / 2, model)
        for steps_left in reversed(range(steps)):
            w = dyson_step(w, 4 * dt / model.n, model.beta, rng)
            # The half step of `flow` that ends this step merges with the one that starts the next.
            w, drift = flow(w, drift, dt if steps_left else dt / 2, model)
        result[:, i, -n_moving:] = np.sort(w)
    return result


def moving_count(model: Model) -> int:
    """How many eigenvalues move. At x = 0 a zero stays zero, and pushes all the others alike."""
    return model.rank if model.x == 0 else model.n


def dyson_step(w: Array, dT: float, beta: int, rng: np.random.Generator) -> Array:
    """The exponents after Dyson's Brownian motion over dT: the spectrum of diag(w) plus noise."""
    count, n = w.shape
    if n == 2:
        # Half the gap is the length of a Gaussian vector of β + 1 components.
        vector = rng.standard_normal((beta + 1, count)) * np.sqrt(dT / beta)
        vector[0] += (w[:, 1] - w[:, 0]) / 2
        return np.outer([-1, 1], np.sqrt((vector**2).sum(axis=0))).T
    W = gaussian_matrices(rng, count, n, dT, beta)
    diagonal(W)[:] += w
    return _fast_layout(np.linalg.eigvalsh(W))


def flow(w: Array, guess: Array | None, dt: float, model: Model) -> tuple[Array, Array]:
    """Everything but Dyson's motion: a midpoint step between two halves of the dephasing.

    The last step's drift is a good enough `guess` to find the midpoint. That halves the work.
    """
    dT = 4 * dt / model.n
    w = dephase(w, model.x, dt / 2)
    guess = smooth_drift(w, model) if guess is None else guess
    drift = smooth_drift(w + dT / 2 * guess, model)
    return dephase(w + dT * drift, model.x, dt / 2), drift


def smooth_drift(w: Array, model: Model) -> Array:
    """dw/dT without the poles 1/(w_α - w_μ) and without the dephasing. Both branches give it."""
    w = w - w[:, -1:]
    spectrum = _softmax(w)
    if (np.diff(w) > CLOSE).all() and w.min() > -FAR:
        # ½ coth((w_α - w_μ)/2) = λ_α/(λ_α - λ_μ) - ½, which spares a tanh for each pair.
        drift = spectrum * _pole_sums(spectrum) - _pole_sums(w) - (w.shape[1] - 1) / 2
    else:
        z = w[:, :, None] / 2 - w[:, None, :] / 2  # ½ coth z minus its pole is (coth z - 1/z)/2
        z[np.abs(z) < 1e-8] = 1e-8  # here coth z - 1/z rounds to its limit, zero
        drift = (1 / np.tanh(z) - 1 / z).sum(axis=-1) / 2
    return drift + 2 / model.beta * spectrum if model.born else drift


def _pole_sums(y: Array) -> Array:
    """Σ 1/(y_α - y_μ) over μ ≠ α."""
    gaps = y[:, :, None] - y[:, None, :]
    diagonal(gaps)[:] = np.inf
    return np.reciprocal(gaps, out=gaps).sum(axis=-1)


def dephase(w: Array, x: float, t: float) -> Array:
    """λ → 1/n + (λ - 1/n) exp(-xt)."""
    if x == 0:
        return w
    xt = max(x * t, 1e-300)  # underflow must not leave an eigenvalue at zero
    return np.log(_softmax(w) * np.exp(-xt) - np.expm1(-xt) / w.shape[-1])


def _softmax(w: Array) -> Array:
    weights = np.exp(w - w[:, -1:])  # the last is the largest
    return weights / weights.sum(axis=-1, keepdims=True)


def _fast_layout(w: Array) -> Array:
    """The array with its longer axis contiguous, which is fastest in NumPy."""
    return np.asfortranarray(w) if len(w) > w.shape[1] else w
