"""The error of the mean of a user's function f. docs/methods.md says how well it holds.

A fit takes the mean of f over the points z = log λ with weights that imitate the true law, as far
as the trial functions can tell. Its error has six parts, whose factors were calibrated.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import entr

from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.solver.points import BLOCK, Process, stretched

# A cubic through f at these stretches of a spectrum gives f at the spectrum itself, if f is smooth.
STRETCHES = {0.9: -1 / 6, 0.95: 2 / 3, 1.05: 2 / 3, 1.1: -1 / 6}
GROUP = 10  # points with nearly one value of a quantity, among which mere noise cancels
REACH = 25  # how many times further than the stretches a step disturbs the fit
BIAS_PER_BLUR = 0.17  # as a share of the misfit
FEW_POINTS = 30  # too few for the scatter to be known
MOST_BLUR = 1000  # the fit cannot resolve a law that is narrower still
# The trial functions barely see the smallest eigenvalues, so the weights may give those a negative
# variance. That says little about the true law, and counts only as this much blur.
MOST_BLUR_OF_SMALL = 10
UNSEEN_PER_TIME = 0.15  # the bias from unseen eigenvalues, as a share of the misfit, per unit of Γt
MOST_UNSEEN = 3  # about twice the largest share that the calibration needed
EARLY = 0.01  # of Γt. Windows that end later needed no share of the misfit.
EARLY_SHARE = 0.6  # of the misfit. The calibration needed about 0.5.


def from_levels(means: list[Array]) -> Array:
    """The change from coarser fits. Two can agree by chance, so the change before counts too."""
    change, before = np.abs(means[-1] - means[-2]), np.abs(means[-2] - means[-3])
    return np.maximum(2 * change, before / 2) + 1e-13 * np.abs(means[-1])


def from_points(scatter: Array, process: Process) -> Array:
    """The error from the random choice of points."""
    # Both factors are calibrated. At x = 0 the points follow the smallest eigenvalues less well.
    return (6 if process.x else 15) * scatter


def sharp_part(f: Callable[[Array], Array], z: Array, values: Array) -> Array:
    """The steps, kinks and peaks of f, at the first block of points."""
    smooth = sum(share * f(stretched(z[:BLOCK], factor)) for factor, share in STRETCHES.items())
    return values[:BLOCK] - smooth


def blur(quantity: Array, weights: Array, most: float = MOST_BLUR) -> Array:
    """How many times wider the weights spread a quantity than the true law does, at each time.

    At large n the true law is far narrower than the cloud of points. Weights of both signs then
    imitate it, which works for a smooth f and washes out a sharp one.
    """
    # The signed weights, which sum to 1, give the true variance. Their sizes give the apparent one.
    mean = weights @ quantity / weights.sum(axis=1)
    squares = weights * (quantity - mean[:, None]) ** 2
    apparent_variance = np.abs(squares).sum(axis=1) / np.abs(weights).sum(axis=1)
    true_variance = np.maximum(squares.sum(axis=1), apparent_variance / most**2)
    return np.maximum(np.sqrt(apparent_variance / true_variance), 1)


def from_blur(z: Array, weights: Array, sharp: Array, misfit: Array) -> Array:
    """The bias from washing out the sharp part of f. It is small if the fit follows f.

    The entropy depends on the large eigenvalues, log det ρ on all of them alike, and the last
    quantity on the smallest. The law may be narrow in any of them, so the worst one counts.
    """
    quantities = [
        (_entropy(z), MOST_BLUR),
        (z.sum(axis=1), MOST_BLUR_OF_SMALL),  # log det ρ
        (z[:, 0], MOST_BLUR_OF_SMALL),  # the log of the smallest eigenvalue
    ]
    biases = []
    for quantity, most in quantities:
        # Group the first block of points by their value of this quantity.
        groups = np.argsort(quantity[:BLOCK], kind="stable").reshape(-1, GROUP)
        weighted = [np.abs(at_one_time[groups, None]) * sharp[groups] for at_one_time in weights]
        sharp_misfit = np.array([_misfit_of_sharp_part(each) for each in weighted])
        sharp_misfit *= len(z) / BLOCK  # the first block stands for all the points
        excess_blur = blur(quantity, weights, most)[:, None] - 1
        biases.append(BIAS_PER_BLUR * excess_blur * np.minimum(sharp_misfit, misfit))
    return np.max(biases, axis=0)


def _misfit_of_sharp_part(sharp: Array) -> Array:
    """The misfit that a weighted sharp part causes. Its axes are group, point and entry of f.

    A step in f has one sign across a group of like points, so it adds up and disturbs the fit
    widely. Many small steps have mixed signs, cancel within a group, and do little harm.
    """
    size = np.abs(sharp).sum(axis=(0, 1))
    not_cancelled = np.abs(sharp.sum(axis=1)).sum(axis=0)
    coherence = not_cancelled / np.maximum(size, 1e-300)  # about 1/3 for noise, and 1 for a step
    return not_cancelled * np.maximum(REACH * coherence**3, 0.5)  # the 3 and 0.5 are calibrated


def from_unseen_eigenvalues(misfit: Array, times: Array, process: Process) -> Array:
    """The bias at x = 0, where the small eigenvalues fall until no trial function sees them.

    The weights then say nothing about their law. The fit cannot follow an f that depends on them,
    however smooth it is, so the bias is a share of the misfit that grows with time.
    """
    if process.x > 0:
        return np.zeros_like(misfit)
    share = np.minimum(UNSEEN_PER_TIME * times, MOST_UNSEEN)
    return share[:, None] * misfit


def from_the_start(misfit: Array, times: Array, end: float) -> Array:
    """The bias at early times for an f that is not smooth at I/n, such as a distance from it.

    The fit cannot follow such an f. The bias is nearly as large as the misfit, and the change
    between levels does not show it. It is largest at the first times of a window.
    """
    if end > EARLY:
        return np.zeros_like(misfit)
    share = EARLY_SHARE * np.maximum(1 - times / end, 0)
    return share[:, None] * misfit


def from_rare_events(z: Array, weights: Array, values: Array, span: Array, noise: Array) -> Array:
    """The error from an event that may have been missed, where few points show a change in f.

    `values` has f at each point z. Each entry of f has the range `span` and the round-off `noise`.
    """
    off_median = (values != np.median(values, axis=0)).sum(axis=0)
    only_round_off = (span > 0) & (span <= noise)
    rare = (off_median < FEW_POINTS) & ~only_round_off
    # An event of chance 5/points escapes all points with the probability e^-5. Blur adds to that.
    chance = 5 / len(values) * np.sqrt(blur(_entropy(z), weights))
    height = span.max() or 1  # it is taken to be as high as any entry's
    return rare * chance[:, None] * height


def _entropy(z: Array) -> Array:
    return entr(np.exp(z)).sum(axis=1)
