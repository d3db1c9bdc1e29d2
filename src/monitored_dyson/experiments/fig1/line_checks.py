"""Figure 1's line against the bins, which the simulation has checked."""

from collections.abc import Iterator

import pandas as pd

from monitored_dyson.ensemble.checks import Check
from monitored_dyson.experiments.fig1.settings import Settings
from monitored_dyson.experiments.lines import check_areas


def check(s: Settings, table: pd.DataFrame, prediction: pd.DataFrame) -> Iterator[Check]:
    for x, line in prediction[prediction["series"] == "curve"].groupby("x"):
        name = f"x = {x:.15g}: area under the line of Eq. (35)"
        yield check_areas(name, line["left"], line["density"], table[table["x"] == x], "limit")
