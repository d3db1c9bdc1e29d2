"""Perfect measurements from I/n, with no time step and no bias.

The exponents w give λ = e^w/Σe^w. Unbiased, they are the spectrum of W = √T G + T diag(δ), Eq. (85)
with T = 4γt, a GUE matrix G and the drifts δ. Born's weight Σe^w multiplies det(e^{δ_k w_j}) in
their law, and by Pieri's rule the product is the same determinant with the largest δ raised by one.
Growing √T G as a Brownian motion gives whole trajectories.
"""

import numpy as np

from monitored_dyson.dynamics.linalg import diagonal, gaussian_matrices
from monitored_dyson.dynamics.model import Model
from monitored_dyson.support.arguments import Array


def source(n: int, born: bool) -> Array:
    """The drift δ of each exponent per unit of T, ascending."""
    delta = np.arange(n) - (n - 1) / 2
    delta[-1] += born  # Born's rule raises the largest by one
    return delta


def sample(model: Model, count: int, rng: np.random.Generator) -> Array:
    """The exponents w, of shape (count, times, n)."""
    n = model.n
    drift = source(n, model.born)
    w = np.empty((count, len(model.times), n))
    W = np.zeros((count, n, n), complex)
    for i, (_, span) in enumerate(model.intervals()):
        dT = 4 * span / n  # γ = Γ/n, and `span` is the Γt since the previous time
        W += gaussian_matrices(rng, count, n, dT)
        diagonal(W)[:] += dT * drift
        w[:, i] = np.linalg.eigvalsh(W)
    return w
