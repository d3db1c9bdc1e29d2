"""Figure 1: the inverse Marchenko-Pastur density, as a curve and averaged over each bin."""

import numpy as np
import pandas as pd

from monitored_dyson.experiments.fig1.settings import Theory
from monitored_dyson.experiments.grids import crowded_at_ends
from monitored_dyson.theory.stationary import stationary_law


def predict(s: Theory) -> pd.DataFrame:
    return pd.concat([_rows_of_panel(x, s.bins) for x in s.x], ignore_index=True)


def _rows_of_panel(x: float, bins: int) -> pd.DataFrame:
    law = stationary_law(x)  # of the rescaled eigenvalue 2nλ/x, Eq. (35)
    low, high = law.support()
    # At small x the support is nearly all thin tail, so the paper stops at 4/x, twice the mean.
    # The power 2.5 then makes the bins narrow at the peak, near 0, and wide in the tail.
    shares = np.linspace(0, 1, bins + 1)
    edges = 4 / x * shares**2.5 if x < 1 else np.linspace(low, high, bins + 1)
    # The peak lies near the lower edge, and at small x the tail is many decades longer.
    points = np.exp(crowded_at_ends(np.log(low), np.log(edges[-1])))
    curve = {"series": "curve", "left": points, "right": points, "density": law.pdf(points)}
    means = np.diff(law.cdf(edges)) / np.diff(edges)
    averages = {"series": "bins", "left": edges[:-1], "right": edges[1:], "density": means}
    return pd.concat([pd.DataFrame({"x": x} | series) for series in (curve, averages)])
