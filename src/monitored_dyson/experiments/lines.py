"""Checks of a plotted line of theory. No tolerance here depends on how the line bends."""

from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.integrate import cumulative_trapezoid
from scipy.interpolate import make_interp_spline

from monitored_dyson.ensemble.checks import Check, all_within, skip
from monitored_dyson.experiments.observables import bin_edges
from monitored_dyson.support.arguments import Array

LINE_ERROR = 0.01  # relative. A line has enough points to be this near to the true curve.
ROUND_OFF = 1e-11  # of a line's coordinates
KINK = 0.1  # relative. This is half of a zigzag of 20%, the smallest fault that must be found.
THIN = 0.1  # of its peak. A density below this gets the tolerance that it would have there.


def labelled(symbol: str, values: ArrayLike) -> list[str]:
    """Names for the points of a check, such as "t = 0.5"."""
    return [f"{symbol} = {value:.3g}" for value in np.asarray(values)]


def check_areas(name: str, x: ArrayLike, y: ArrayLike, bins: pd.DataFrame, column: str) -> Check:
    """The area under a density's line, across each bin, against that bin's value in `column`."""
    x, y, edges = np.asarray(x), np.asarray(y), bin_edges(bins)
    knots = np.union1d(x, edges.clip(x[0], x[-1]))
    area_so_far = cumulative_trapezoid(np.interp(knots, x, y), knots, initial=0)
    areas = np.diff(np.interp(edges, knots, area_so_far))

    masses = bins[column].to_numpy() * np.diff(edges)
    # A nearly empty bin is held as tightly as an average one.
    tolerance = LINE_ERROR * (masses + masses.mean())
    labels = [f"from {edge:.3g}" for edge in edges[:-1]]
    return all_within(name, areas, masses, tolerance, labels)


def check_through_points(
    name: str,
    line: pd.DataFrame,
    points: pd.DataFrame,
    along: str,
    scale: Callable[[Array], Array] = np.asarray,
    error: ArrayLike = 0,
) -> Check:
    """Compare a positive line with points that lie between its own, on a logarithmic scale.

    Both have the columns `along` and "exact". The line is smooth in scale(along).
    `error` is the points' relative error. A point that is NaN, or outside the line, is left out.
    """
    line_x, x = scale(line[along].to_numpy()), scale(points[along].to_numpy())
    y = points["exact"].to_numpy()
    if len(line_x) < 3:
        return skip(name, "the line needs three points")
    on_line = x.clip(line_x[0], line_x[-1])
    used = np.isclose(x, on_line, rtol=ROUND_OFF, atol=ROUND_OFF) & (y > 0)
    if not used.any():
        return skip(name, "no known point lies along the line")

    with np.errstate(divide="ignore", invalid="ignore"):  # the NaN of a bad line fails below
        plotted = spline_at(on_line[used], line_x, np.log(line["exact"].to_numpy()))
    tolerance = LINE_ERROR + np.broadcast_to(error, x.shape)[used]
    labels = labelled(along.replace("gamma_t", "γt"), points[along][used])
    return all_within(f"{name}, in its logarithm", plotted, np.log(y[used]), tolerance, labels)


def check_no_kinks(
    name: str,
    rows: pd.DataFrame,
    by: list[str],
    x: str,
    y: str,
    shape: Literal["steep", "density", "other"] = "other",
    error: float = 0,
) -> Check:
    """Compare each inner point of some lines with a spline through its neighbours.

    The columns `by` tell the lines apart. `x` is a pandas expression for a variable in which the
    column `y` is smooth. A "steep" line is positive, and is interpolated in its logarithm.
    `error` is the absolute error of the points. A line may lack values only at its ends.
    """
    if shape != "steep":  # such a line may pass through zero, where only round-off is left
        error += ROUND_OFF
    name += ": no point departs from its neighbours"
    compared = []
    for key, line in rows.groupby(by):
        is_inside = line[y].ffill().notna() & line[y].bfill().notna()
        line = pd.DataFrame({"x": line.eval(x), "y": line[y]})[is_inside].drop_duplicates("x")
        if len(line) < 4:  # a spline through every other point needs two of them
            continue
        line["expected"] = _from_neighbours(line["x"].to_numpy(), line["y"].to_numpy(), shape)
        smallest = THIN * line["y"].max() if shape == "density" else 0
        line["size"] = line[["y", "expected"]].abs().min(axis=1).clip(lower=smallest)
        label = ", ".join(f"{column} = {value}" for column, value in zip(by, key, strict=True))
        line["label"] = [f"{label}, point {number + 1}" for number in range(len(line))]
        compared.append(line.iloc[1:-1])
    if not compared:
        return skip(name, "a line needs four points")
    points = pd.concat(compared)
    tolerance = KINK * points["size"] + error
    return all_within(name, points["y"], points["expected"], tolerance, list(points["label"]))


def _from_neighbours(x: Array, y: Array, shape: str) -> Array:
    """Predict y at odd indices from a spline through the even ones, and the other way round."""
    with np.errstate(all="ignore"):  # the NaN of a bad line fails its check
        values = np.log(y) if shape == "steep" else y
        expected = np.empty(len(x))
        expected[1::2] = spline_at(x[1::2], x[::2], values[::2])
        expected[::2] = spline_at(x[::2], x[1::2], values[1::2])
        return np.exp(expected) if shape == "steep" else expected


def spline_at(x: Array, line_x: Array, line_y: Array) -> Array:
    """Evaluate the spline through a line's points, which is cubic if there are enough of them."""
    degree = min(3, len(line_x) - 1)
    return make_interp_spline(line_x, line_y, degree, check_finite=False)(x)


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
