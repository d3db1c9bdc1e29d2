"""Figure 1's line against the bins, which the simulation has checked."""

from collections.abc import Iterator

import pandas as pd

from monitored_dyson.ensemble.checks import Check
from monitored_dyson.experiments.fig1.settings import Settings
from monitored_dyson.experiments.lines import check_areas, check_no_kinks


def check(s: Settings, table: pd.DataFrame, prediction: pd.DataFrame) -> Iterator[Check]:
    curves = prediction[prediction["series"] == "curve"]
    for x, line in curves.groupby("x"):
        name = f"x = {x:.15g}: area under the line of Eq. (35)"
        yield check_areas(name, line["left"], line["density"], table[table["x"] == x], "limit")
    # The points crowd at the square-root edges, so that the density is smooth in their index.
    yield check_no_kinks("lines of Eq. (35)", curves, ["x"], "index", "density", "density")
