"""The error of the mean of a user's function f. docs/methods.md says how well it holds.

A fit takes the mean of f over the points with weights that imitate the true law, as far as the
trial functions can tell. Its error has three parts, whose factors were calibrated.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import entr

from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.solver.points import BLOCK, Process, stretched

# A cubic through f at these stretches of a spectrum gives f at the spectrum itself, if f is smooth.
STRETCHES = {0.9: -1 / 6, 0.95: 2 / 3, 1.05: 2 / 3, 1.1: -1 / 6}
GROUP = 10  # points of nearly one entropy, among which mere noise cancels
MOST_BLUR = 1000  # the fit cannot resolve a law that is narrower still


def from_levels(means: list[Array]) -> Array:
    """The change from coarser fits. Two can agree by chance, so the change before counts too."""
    change, before = np.abs(means[-1] - means[-2]), np.abs(means[-2] - means[-3])
    return np.maximum(2 * change, before / 2) + 1e-13 * np.abs(means[-1])


def from_points(scatter: Array, process: Process) -> Array:
    """Without dephasing the points follow the smallest eigenvalues less well."""
    return (6 if process.x else 15) * scatter


def sharp_part(f: Callable[[Array], Array], z: Array, values: Array) -> Array:
    """What a smooth function would not do, at the first block of points: steps, kinks and peaks."""
    smooth = sum(share * f(stretched(z[:BLOCK], factor)) for factor, share in STRETCHES.items())
    return values[:BLOCK] - smooth


def blur(z: Array, weights: Array) -> Array:
    """How many times wider the weights lie than the true law does, at each time.

    At large n the true law is far narrower than the cloud of points. Weights of both signs then
    imitate it, which works for a smooth f and washes out a sharp one.
    """
    entropy = _entropy(z)
    mean = weights @ entropy / weights.sum(axis=1)
    squares = weights * (entropy - mean[:, None]) ** 2
    apparent = np.abs(squares).sum(axis=1) / np.abs(weights).sum(axis=1)
    true = np.maximum(squares.sum(axis=1), apparent / MOST_BLUR**2)
    return np.maximum(np.sqrt(apparent / true), 1)


def from_blur(z: Array, weights: Array, sharp: Array, misfit: Array) -> Array:
    """The bias from washing out the sharp part of f. It is small if the fit follows f."""
    by_entropy = np.argsort(_entropy(z[:BLOCK]))
    groups = by_entropy.reshape(-1, GROUP)
    sizes = np.abs(weights[:, groups]) * len(z) / BLOCK
    # The axes are time, group, point of the group, and entry of f.
    grouped = np.abs(np.einsum("tgp,gpe->tge", sizes, sharp[groups])).sum(axis=1)
    ungrouped = np.einsum("tgp,gpe->te", sizes, np.abs(sharp[groups]))
    # A feature that all points of a group share spoils the fit far beyond the stretches' reach.
    # The many small steps of a histogram's bin are not shared, and do little harm.
    shared = grouped / np.maximum(ungrouped, 1e-300)
    spoilt = grouped * np.maximum(25 * shared**3, 0.5)
    return 0.17 * (blur(z, weights)[:, None] - 1) * np.minimum(spoilt, misfit)


def _entropy(z: Array) -> Array:
    return entr(np.exp(z)).sum(axis=1)
