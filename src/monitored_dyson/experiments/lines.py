"""Checks of a line as it is drawn, which is straight between its points."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.integrate import cumulative_trapezoid

from monitored_dyson.ensemble.checks import Check, all_within, skip
from monitored_dyson.experiments.observables import bin_edges
from monitored_dyson.support.arguments import Array

LINE_ERROR = 0.01  # relative. A line has enough points to be this near to the true curve.
ROUND_OFF = 1e-11  # by which a point at the end of a line may seem to lie outside it


def labelled(symbol: str, values: ArrayLike) -> list[str]:
    """Names for the points of a check, such as "t = 0.5"."""
    return [f"{symbol} = {value:.3g}" for value in np.asarray(values)]


def check_areas(name: str, x: ArrayLike, y: ArrayLike, bins: pd.DataFrame, column: str) -> Check:
    """The area under a density's line, across each bin, against that bin's value in `column`."""
    x, y, edges = np.asarray(x), np.asarray(y), bin_edges(bins)
    corners = np.union1d(x, edges.clip(x[0], x[-1]))
    area_so_far = cumulative_trapezoid(np.interp(corners, x, y), corners, initial=0)
    areas = np.diff(np.interp(edges, corners, area_so_far))

    masses = bins[column].to_numpy() * np.diff(edges)
    # A nearly empty bin is held as tightly as an average one.
    tolerance = LINE_ERROR * (masses + masses.mean())
    labels = [f"from {edge:.3g}" for edge in edges[:-1]]
    return all_within(name, areas, masses, tolerance, labels)


def check_through_points(
    name: str,
    line: tuple[ArrayLike, ArrayLike],
    points: tuple[ArrayLike, ArrayLike],
    labels: Sequence[str],
    error: ArrayLike = 0,
) -> Check:
    """A positive line against points that lie between its own, on a logarithmic scale.

    Both are given as (x, y). `error` is the relative error of the points. A point that is NaN,
    or outside the line, is left out.
    """
    line_x, line_y = map(np.asarray, line)
    x, y = map(np.asarray, points)
    if len(line_x) < 3:
        return skip(name, "the line needs three points")
    on_line = x.clip(line_x[0], line_x[-1])
    used = np.isclose(x, on_line, rtol=ROUND_OFF, atol=ROUND_OFF) & (y > 0)
    x = on_line
    if not used.any():
        return skip(name, "no known point lies along the line")

    with np.errstate(divide="ignore", invalid="ignore"):  # the NaN of a bad line fails below
        log_line = np.log(line_y)
        drawn = np.interp(x[used], line_x, log_line)
        tolerance = LINE_ERROR + _bend(x[used], line_x, log_line)
    tolerance += np.broadcast_to(error, x.shape)[used]
    labels = np.array(labels)[used].tolist()
    return all_within(f"{name}, in its logarithm", drawn, np.log(y[used]), tolerance, labels)


def _bend(x: Array, line_x: Array, line_y: Array) -> Array:
    """How far the true curve can be from the straight segments at `x`.

    A curve that bends one way lies between a segment and the continuation of either neighbour.
    """
    slopes = np.diff(line_y) / np.diff(line_x)
    change_of_slope = np.pad(np.abs(np.diff(slopes)), 1)  # at each point of the line
    right = np.searchsorted(line_x, x).clip(1)
    left = right - 1
    from_left = change_of_slope[left] * (x - line_x[left])
    from_right = change_of_slope[right] * (line_x[right] - x)
    return np.maximum(from_left, from_right)


def check_asymptote(
    name: str,
    line: ArrayLike,
    next_term: ArrayLike,
    exact: ArrayLike,
    accuracy: ArrayLike,
    labels: Sequence[str],
) -> Check:
    """An asymptote against the exact curve, which is known to within `accuracy`.

    Adding the next term of the expansion must leave an error that is smaller than that term.
    """
    line, next_term, exact = np.asarray(line), np.asarray(next_term), np.asarray(exact)
    near = np.abs(next_term) < exact / 4  # elsewhere the asymptote says little
    if not near.any():
        return skip(name, "the curve does not reach its regime")
    improved = line + next_term
    tolerance = np.abs(next_term) + accuracy
    labels = np.array(labels)[near].tolist()
    name += ", with its next term"
    return all_within(name, improved[near], exact[near], tolerance[near], labels)
