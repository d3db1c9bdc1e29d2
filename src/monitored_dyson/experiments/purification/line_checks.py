"""The curves against the checked points, and each asymptote against its curve.

Here τ = 4Γt and T = 4γt. The *deficit* is log n - ⟨S₁⟩, and the series "102" is Eq. (102).
The asymptotes' next terms are not in the paper. They were read off the exact curves far inside
each regime, and tests/experiments/test_plotted_lines.py tests them there.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from monitored_dyson.ensemble.checks import Check, skip
from monitored_dyson.experiments.lines import (
    check_asymptote,
    check_no_kinks,
    check_through_points,
    labelled,
)
from monitored_dyson.experiments.purification.settings import Settings
from monitored_dyson.support.extrapolation import limit_of

ACCURACY = 1e-6  # relative, of the curves for n → ∞


def check(s: Settings, table: pd.DataFrame, prediction: pd.DataFrame) -> Iterator[Check]:
    series = dict(list(prediction.groupby("series")))
    for (average, n), means in table.groupby(["average", "n"]):
        curve = series["curve"].query("average == @average and n == @n")
        label = f"n = {n}, {average}: curve of"
        yield check_through_points(f"{label} ⟨S₁⟩", curve, means, "t")
        if average == "born":
            yield _check_deficit(f"{label} log n - ⟨S₁⟩", curve, means)

    born = table[table["average"] == "born"]
    yield _check_universal(series["universal"], born, s.n[-3:])
    largest = born[born["n"] == s.n[-1]]
    # A finite n lowers the deficit by 1/n² relative at first, and by under τ²/4n² later.
    finite_size = (1 + 2 * largest["t"].to_numpy()) ** 2 / (s.n[-1] ** 2 - 1)
    name = f"line of Eq. (102), near n = {s.n[-1]}"
    yield _check_deficit(name, series["102"], largest, finite_size)

    yield from _check_short_times(series["102"], series["104 small"], series["104 large"])
    if "106" in series:
        yield _check_early(series["universal"], series["106"])
    yield _check_late(series["universal"], series["111"])
    yield from _check_no_kinks(prediction)


def _check_no_kinks(prediction: pd.DataFrame) -> Iterator[Check]:
    falling = prediction.query("series in ['curve', 'universal', '111']")
    by = ["series", "average", "n"]
    yield check_no_kinks("curves of ⟨S₁⟩", falling, by, "sqrt(gamma_t)", "exact", "steep")
    rising = prediction.query("series in ['curve', '102', '104 small'] and average == 'born'")
    yield check_no_kinks("curves of log n - ⟨S₁⟩", rising, by, "log(t)", "deficit", "steep")
    large = prediction.query("series == '104 large'")
    yield check_no_kinks("line of Eq. (104) for τ ≫ 1", large, ["n"], "log(t)", "deficit")
    early = prediction.query("series == '106'")
    if not early.empty:
        yield check_no_kinks("line of Eq. (106)", early, ["n"], "log(gamma_t)", "exact")


def _check_deficit(
    name: str, curve: pd.DataFrame, means: pd.DataFrame, error: np.ndarray | float = 0
) -> Check:
    line = curve.assign(exact=curve["deficit"])
    points = means.assign(exact=np.log(means["n"]) - means["exact"])
    return check_through_points(name, line, points, "t", np.log, error)


def _check_universal(line: pd.DataFrame, born: pd.DataFrame, sizes: list[int]) -> Check:
    name = f"line for n → ∞, from n = {', '.join(map(str, sizes))}"
    entropies = born.pivot(index="gamma_t", columns="n", values="exact")[sizes]
    # The expansion is in 1/τ, so even the smallest size must be well past τ = 1.
    entropies = entropies[4 * sizes[0] * entropies.index >= 4]  # τ = 4nγt
    if len(sizes) < 3 or entropies.empty:
        return skip(name, "needs three sizes, and a time with τ ≥ 4")
    limit, truncation = limit_of(1 / np.array(sizes), entropies.T)
    points = pd.DataFrame({"gamma_t": entropies.index, "exact": limit})
    return check_through_points(name, line, points, "gamma_t", error=truncation / limit)


def _check_short_times(
    curve: pd.DataFrame, small: pd.DataFrame, large: pd.DataFrame
) -> Iterator[Check]:
    tau, exact = 4 * curve["t"].to_numpy(), curve["deficit"].to_numpy()  # Eq. (102)
    for regime, line, next_term in [("τ ≪ 1", small, -(tau**2) / 12), ("τ ≫ 1", large, 1 / tau)]:
        name = f"line of Eq. (104) for {regime}"
        labels = labelled("τ", tau)
        yield check_asymptote(name, line["deficit"], next_term, exact, ACCURACY * exact, labels)


def _check_early(curve: pd.DataFrame, line: pd.DataFrame) -> Check:
    curve = curve[curve["gamma_t"] <= line["gamma_t"].max()]
    gamma_t, exact = curve["gamma_t"].to_numpy(), curve["exact"].to_numpy()
    plotted = np.interp(np.log(gamma_t), np.log(line["gamma_t"]), line["exact"])
    next_term = 5 / 24 * (4 * gamma_t) ** 2  # 5T²/24, read off the exact curve
    labels = labelled("γt", gamma_t)
    return check_asymptote("line of Eq. (106)", plotted, next_term, exact, ACCURACY * exact, labels)


def _check_late(curve: pd.DataFrame, line: pd.DataFrame) -> Check:
    late = curve["gamma_t"].to_numpy() >= 0.375  # before this, further terms outweigh the next
    T, exact = 4 * curve["gamma_t"].to_numpy()[late], curve["exact"].to_numpy()[late]
    plotted = line["exact"].to_numpy()[late]
    next_term = -np.exp(-T) / np.sqrt(np.pi * T) / T  # read off the exact curve
    labels = labelled("γt", T / 4)
    return check_asymptote("line of Eq. (111)", plotted, next_term, exact, ACCURACY * exact, labels)
