"""Richardson's extrapolation: the polynomial in a small parameter h through a few known values."""

import numpy as np
from numpy.typing import ArrayLike

from monitored_dyson.support.arguments import Array


def lagrange_weights(h: ArrayLike, at: float = 0) -> Array:
    """The weights that turn the values at each h into their polynomial's value at h = `at`."""
    h = np.asarray(h, float)
    weights = []
    for i, own in enumerate(h):
        others = np.delete(h, i)
        weights.append(np.prod((at - others) / (own - others)))
    return np.array(weights)


def limit_of(h: ArrayLike, values: ArrayLike) -> tuple[Array, Array]:
    """The limit h → 0 of values that are ordered by falling h, and a bound on its error.

    That bound is how far the limit moves when the value at the largest h is left out.
    """
    h, values = np.asarray(h), np.asarray(values)
    limit = np.tensordot(lagrange_weights(h), values, axes=1)
    order_below = np.tensordot(lagrange_weights(h[1:]), values[1:], axes=1)
    return limit, np.abs(limit - order_below)
