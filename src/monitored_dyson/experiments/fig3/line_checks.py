"""Figure 3's curves against the checked means, and its dashed lines against their decay."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from monitored_dyson.ensemble.checks import Check, all_within, skip, within
from monitored_dyson.experiments.fig3.settings import Settings
from monitored_dyson.experiments.fig3.weighted import EXACT_ERROR, time_labels
from monitored_dyson.experiments.lines import check_no_kinks, check_through_points

LATE = 4  # the T = 4γt from which the means follow their expansion in 1/T


def check(s: Settings, table: pd.DataFrame, prediction: pd.DataFrame) -> Iterator[Check]:
    traces = prediction.groupby("gamma_t")["exact"].agg(np.add.reduce)  # which keeps a NaN
    worst_trace = 1 + abs(traces - 1).max(skipna=False)
    yield within("curves: 1 + largest |trace - 1|", worst_trace, 1, EXACT_ERROR)

    # The means leave 1/n as the square root of the time.
    yield check_no_kinks("curves", prediction, ["alpha"], "sqrt(gamma_t)", "exact", "steep")
    yield check_no_kinks("dashed lines", prediction, ["alpha"], "gamma_t", "slope", "steep")
    for alpha, line in prediction.groupby("alpha"):
        means = table[table["alpha"] == alpha]
        added = line[~line["gamma_t"].isin(s.gamma_t)]  # the points that only the curve has
        yield check_through_points(f"curve of ⟨λ_{alpha}⟩", added, means, "gamma_t", np.sqrt)
        yield _check_dashed(f"dashed line of α = {alpha}, Eq. (107)", line, is_top=alpha == s.n)


def _check_dashed(name: str, line: pd.DataFrame, is_top: bool) -> Check:
    """Check that the line starts at 1, and falls at the rate that the curve has at its end.

    With T = 4γt, ⟨λ_α⟩ goes at late times as exp(-rate T) (1 - c/T)/√T, for a constant c below 1.
    The top eigenvalue tends to 1, since the trace is 1. The column "slope" holds the dashed line.
    """
    T = 4 * line["gamma_t"].to_numpy()
    if T[-2] < LATE:
        return skip(name, "the curves end too early to show their rate")
    T_before, T_last = T[-2:]
    exponential = line["exact"].to_numpy()[-2:] * np.sqrt([T_before, T_last])
    rate = 0 if is_top else np.log(exponential[0] / exponential[1]) / (T_last - T_before)
    rate_error = 1 / (T_before * T_last)  # from the term c/T

    tolerance = rate_error * T + EXACT_ERROR
    plotted = np.log(line["slope"])
    return all_within(f"{name}, in its logarithm", plotted, -rate * T, tolerance, time_labels(line))
