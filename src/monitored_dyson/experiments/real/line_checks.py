"""The points that only a curve has, against those that the simulation has checked."""

from collections.abc import Iterator

import pandas as pd

from monitored_dyson.ensemble.checks import Check, from_solver
from monitored_dyson.experiments.lines import check_no_kinks, check_through_points
from monitored_dyson.experiments.real.prediction import is_solved
from monitored_dyson.experiments.real.settings import Settings
from monitored_dyson.theory.solver.refinement import accuracy


def check(s: Settings, table: pd.DataFrame, prediction: pd.DataFrame) -> Iterator[Check]:
    for (n, beta), line in prediction.groupby(["n", "beta"]):
        means = table.query("n == @n and beta == @beta and method == 'spectrum'")
        last_known = means.loc[means["exact"].notna(), "gamma_t"].max()
        has_ended = line["exact"].isna() & (line["gamma_t"] > last_known)  # too small to resolve
        curve_only = line[~line["gamma_t"].isin(s.gamma_t) & ~has_ended]

        name, solved = f"β = {beta}, n = {n}: curve of ⟨S₁⟩", is_solved(n, beta)
        error = 2 * accuracy(n, 0) if solved else 0  # the solver's, in both line and point
        checks = [
            check_through_points(name, curve_only, means, "gamma_t", error=error / means["exact"]),
            check_no_kinks(name, line, ["n"], "gamma_t", "exact", "steep", error),
        ]
        yield from map(from_solver, checks) if solved else checks
