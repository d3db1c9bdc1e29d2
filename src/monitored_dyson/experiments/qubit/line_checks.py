"""The qubit's lines against the checked points and bins."""

from collections.abc import Iterator

import pandas as pd
from scipy.integrate import trapezoid
from scipy.special import entr

from monitored_dyson.ensemble.checks import Check, within
from monitored_dyson.experiments.lines import (
    LINE_ERROR,
    check_areas,
    check_no_kinks,
    check_through_points,
)
from monitored_dyson.experiments.qubit.settings import Settings


def check(s: Settings, table: pd.DataFrame, prediction: pd.DataFrame) -> Iterator[Check]:
    lines, checked = dict(list(prediction.groupby("series"))), dict(list(table.groupby("series")))
    for t, bins in checked["omega"].groupby("t"):
        line = lines["omega curve"].query("t == @t")
        name = f"t = {t:.15g}: area under the line of Eq. (15)"
        yield check_areas(name, line["left"], line["exact"], bins, "exact")

    for x, bins in checked["radius"].groupby("x"):
        line = lines["radius curve"].query("x == @x")
        name = f"x = {x:.15g}: area under the line of Eq. (14)"
        yield check_areas(name, line["left"], line["exact"], bins, "exact")

    for x, means in checked["entropy"].groupby("x"):
        line = lines["entropy curve"].query("x == @x")
        curve, level = line.iloc[:-1], line["exact"].iloc[-1]  # the last row is for t = ∞
        yield check_through_points(f"x = {x:.15g}: curve of ⟨S₁⟩", curve, means, "t")
        # Without dephasing the state ends pure.
        stationary = _mean_entropy(lines["radius curve"].query("x == @x")) if x > 0 else 0
        name = f"x = {x:.15g}: line of ⟨S₁⟩ at t = ∞"
        yield within(name, level, stationary, LINE_ERROR * stationary)

    densities = prediction.query("series in ['omega curve', 'radius curve']")
    yield check_no_kinks("densities", densities, ["x", "t"], "left", "exact", "density")
    curves = lines["entropy curve"].query("t < inf")
    yield check_no_kinks("curves of ⟨S₁⟩", curves, ["x"], "t", "exact", "steep")


def _mean_entropy(density: pd.DataFrame) -> float:
    """⟨S₁⟩ over the plotted law of the Bloch radius r. The eigenvalues are (1 ± r)/2."""
    r = density["left"].to_numpy()
    entropy = entr((1 + r) / 2) + entr((1 - r) / 2)
    return trapezoid(entropy * density["exact"].to_numpy(), r)
