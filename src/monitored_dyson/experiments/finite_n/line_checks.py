"""The solver's curves against the checked points, and the limits against those curves."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from monitored_dyson.ensemble.checks import Check, all_within, from_solver, skip, within
from monitored_dyson.experiments.finite_n.settings import Settings
from monitored_dyson.experiments.lines import (
    LINE_ERROR,
    check_asymptote,
    check_no_kinks,
    check_through_points,
    labelled,
)
from monitored_dyson.support.extrapolation import limit_of
from monitored_dyson.theory.solver.refinement import accuracy
from monitored_dyson.theory.stationary import stationary_law

QUADRATURE_ERROR = 1e-8  # of a mean over Eq. (35)


def check(s: Settings, table: pd.DataFrame, prediction: pd.DataFrame) -> Iterator[Check]:
    lines, checked = dict(list(prediction.groupby("series"))), dict(list(table.groupby("series")))
    yield _check_eq39(s.relaxation_x, plotted=lines["relaxation curve"]["eq39"].iloc[-1])
    if len(s.nx) > 1:  # one value of nx gives no line
        yield from map(from_solver, _check_stationary(s, prediction, checked["stationary"]))
    for n, means in checked["relaxation"].groupby("n"):
        line = lines["relaxation curve"].query("n == @n")
        line = line.assign(exact=line["exact_minus_log_n"] + np.log(n))
        check = check_through_points(f"n = {n}: curve of the relaxation", line, means, "t")
        yield from_solver(check)
    for x, solved in lines["convergence"].groupby("x"):
        yield from_solver(_check_coefficient(x, solved))
    yield from map(from_solver, _check_no_kinks(s, prediction))


def _check_no_kinks(s: Settings, prediction: pd.DataFrame) -> Iterator[Check]:
    if len(s.nx) > 1:
        curves = prediction.query("series in ['curve', 'eq40']")
        yield check_no_kinks("stationary ⟨S₁⟩", curves, ["series", "n"], "log(nx)", "exact")

    curves = prediction.query("series == 'relaxation curve'")
    error = 2 * accuracy(s.n[0], s.relaxation_x)  # a point's own, and its neighbours'
    yield check_no_kinks("relaxation", curves, ["n"], "t", "exact_minus_log_n", error=error)
    solved = prediction.query("series == 'convergence'")
    yield check_no_kinks("excess over Eq. (39)", solved, ["x"], "log(n)", "exact_excess", "steep")
    yield check_no_kinks("lines c(x)/n²", solved, ["x"], "log(n)", "leading_excess", "steep")


def _check_eq39(x: float, plotted: float) -> Check:
    """Compare Eq. (39) with the mean of -nλ log nλ over Eq. (35), which Figure 1 checks."""

    def entropy_density(scaled: float) -> float:
        n_lambda = x / 2 * scaled  # Eq. (35) is the law of scaled = 2nλ/x
        return -n_lambda * np.log(n_lambda)

    integral = stationary_law(x).expect(entropy_density)
    return within(f"x = {x:.15g}: line of Eq. (39)", plotted, integral, QUADRATURE_ERROR)


def _check_stationary(
    s: Settings, prediction: pd.DataFrame, table: pd.DataFrame
) -> Iterator[Check]:
    curves = prediction[prediction["series"] == "curve"]
    for n, means in table.groupby("n"):
        name = f"n = {n}: curve of the stationary ⟨S₁⟩"
        yield check_through_points(name, curves[curves["n"] == n], means, "nx", np.log)
    limit = curves[curves["n"] == np.inf]
    yield _check_limit(s, limit, table)
    yield _check_eq40(limit, prediction[prediction["series"] == "eq40"])


def _check_limit(s: Settings, line: pd.DataFrame, table: pd.DataFrame) -> Check:
    """Compare the line for n → ∞ with an extrapolation of the finite sizes.

    At fixed nx, Eq. (39) plus log n tends to 1 + log(nx/2), and the rest is a series in 1/n.
    """
    sizes, nx = s.n[-3:], np.array(s.nx)
    name = f"line for n → ∞, from n = {', '.join(map(str, sizes))}"
    if len(sizes) < 3:
        return skip(name, "needs three sizes")
    excess = table["exact"] - np.log(table["n"]) - table["eq39"]
    excess_at_each_size = [excess[table["n"] == n] for n in sizes]
    limit, truncation = limit_of(1 / np.array(sizes), excess_at_each_size)
    entropy = 1 + np.log(nx / 2) + limit
    points = pd.DataFrame({"nx": nx, "exact": entropy})
    return check_through_points(name, line, points, "nx", np.log, truncation / entropy)


def _check_eq40(limit: pd.DataFrame, line: pd.DataFrame) -> Check:
    nx, exact = limit["nx"].to_numpy(), limit["exact"].to_numpy()
    plotted = np.interp(np.log(nx), np.log(line["nx"]), line["exact"])
    next_term = 2.58 / nx**2  # the excess c(x)/n² over Eq. (39), as x² c(x) → 2.58 at small x
    name = "line of Eq. (40), corrected"
    return check_asymptote(name, plotted, next_term, exact, LINE_ERROR * exact, labelled("nx", nx))


def _check_coefficient(x: float, solved: pd.DataFrame) -> Check:
    """Check c(x), of the dotted line c(x)/n², against n² times the excess of ⟨S₁⟩ over Eq. (39)."""
    # The series is in 1/(nx)², so it needs a large nx. But n² magnifies the solver's error.
    chosen = solved.query("nx >= 8 and n >= 4").head(3)
    n = chosen["n"].to_numpy()
    limit, truncation = limit_of(1 / n**2, n**2 * chosen["exact_excess"])
    # Extrapolating magnifies the solver's error by the sum of |weights|, which is under 2.
    tolerance = truncation + 2 * n[-1] ** 2 * accuracy(n[-1], x)

    plotted = solved["n"] ** 2 * solved["leading_excess"]
    name = f"x = {x:.15g}: n² times the line c(x)/n², and the solver's limit"
    return all_within(name, plotted, limit, tolerance, labelled("n", solved["n"]))
