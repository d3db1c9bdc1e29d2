"""The densities and variances as they are plotted, against checked points and exact relations."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.integrate import trapezoid

from monitored_dyson.ensemble.checks import Check, all_within, from_solver, within
from monitored_dyson.experiments.large_n.prediction import WIDTH
from monitored_dyson.experiments.large_n.settings import Settings
from monitored_dyson.experiments.lines import (
    LINE_ERROR,
    check_no_kinks,
    check_through_points,
    labelled,
    spline_at,
)
from monitored_dyson.support.extrapolation import limit_of
from monitored_dyson.theory.stationary import stationary_law

LARGEST_SIZES = np.array([16, 24, 32, 48])  # of the variance's curve
WEIGHTS_SIZE = 6  # a bound on the sum of |weights| in the extrapolation from those sizes
ROUND_OFF = 1e-12  # relative


def check(s: Settings, table: pd.DataFrame, prediction: pd.DataFrame) -> Iterator[Check]:
    lines, checked = dict(list(prediction.groupby("series"))), dict(list(table.groupby("series")))
    for (t, n), line in lines["density"].groupby(["t", "n"]):
        if t < np.inf:  # relaxing, as n → ∞
            means = checked["density"].query("t == @t")
            yield _check_density(f"t = {t:.15g}: line of the density", line, means)
        elif n < np.inf:  # stationary, at a small n
            means = checked["density"].query("t == @t and n == @n")
            yield from_solver(_check_density(f"n = {n:g}: line of the density", line, means))
        else:
            yield _check_stationary_density(s.x, line)

    line, means = lines["variance curve"], checked["variance"]
    variance = check_through_points("curve of the purity's variance", line, means, "n", np.log)
    yield from_solver(variance)
    yield from_solver(check_no_kinks("curve of the variance", line, ["t"], "log(n)", "exact"))
    kinks = check_no_kinks("densities", lines["density"], ["t", "n"], "log_u", "exact", "density")
    yield from_solver(kinks)
    yield from_solver(_check_limiting_variance(lines["variance"].set_index("n")))
    for name, variance_of_eq33 in _wishart_variances(s.x).items():
        plotted = lines[name]["exact"].item()
        tolerance = ROUND_OFF * variance_of_eq33
        yield within(f"line of Eq. (33), {name}", plotted, variance_of_eq33, tolerance)


def _check_density(name: str, line: pd.DataFrame, means: pd.DataFrame) -> Check:
    """Compare the checked points with a spline through the points that only the line has."""
    added = line[~line["log_u"].isin(means["log_u"])]
    means = means.iloc[1:-1]  # the inner ones, which have neighbours on both sides
    plotted = spline_at(means["log_u"], added["log_u"], added["exact"])
    tolerance = LINE_ERROR * means["exact"].max()
    return all_within(name, plotted, means["exact"], tolerance, labelled("log nλ", means["log_u"]))


def _check_stationary_density(x: float, line: pd.DataFrame) -> Check:
    """Check the area of the line, and the sum rule that the mean of 1/nλ is 1 + 2/x."""
    log_u, density = line["log_u"].to_numpy(), line["exact"].to_numpy()  # u = nλ
    smoothing = np.exp(WIDTH**2 / 2)  # the factor by which the smoothing raises ⟨1/nλ⟩
    plotted = [trapezoid(density, log_u), trapezoid(density * np.exp(-log_u), log_u) / smoothing]
    exact = np.array([1, 1 + 2 / x])
    name = "line of the stationary density for n → ∞"
    return all_within(name, plotted, exact, LINE_ERROR * exact, ["area", "mean of 1/nλ"])


def _check_limiting_variance(variances: pd.DataFrame) -> Check:
    solved = variances.loc[LARGEST_SIZES]
    inverse_n2, values = 1 / LARGEST_SIZES**2, solved["exact"].to_numpy()
    limit, last_change = limit_of(inverse_n2, values)
    # The last order's term changes sign as x varies, so near that x it cannot stand for the error.
    _, change_before = limit_of(inverse_n2[1:], values[1:])
    tolerance = max(last_change, change_before) + WEIGHTS_SIZE * solved["error"].max()
    name = "solved at n = 16, 24, 32, 48 → ∞: line of the purity's variance"
    return within(name, variances["exact"][np.inf], float(limit), tolerance)


def _wishart_variances(x: float) -> dict[str, float]:
    """The variance of Σ(nλ)² in Eq. (33), from the support of Eq. (35) alone.

    On that support, nλ = centre + radius cos θ. In any such ensemble at large n, the sums of
    cos kθ over the spectrum are independent, and have the variances k/4.
    """
    low, high = x / 2 * np.array(stationary_law(x).support())
    centre, radius = (high + low) / 2, (high - low) / 2
    # (nλ)² is a constant, plus 2 centre radius cos θ, plus radius²/2 times cos 2θ.
    second_mode = (radius**2 / 2) ** 2 * 2 / 4  # its coefficient squared, times k/4 at k = 2
    # A fixed trace freezes cos θ. Dividing by the trace instead subtracts 2⟨(nλ)²⟩ nλ.
    first_mode = (2 * (centre - (1 + 2 / x)) * radius) ** 2 / 4  # ⟨(nλ)²⟩ = 1 + 2/x
    return {"fixed trace": second_mode, "normalised": first_mode + second_mode}
