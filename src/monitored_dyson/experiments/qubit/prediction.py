"""One qubit: its entropy at any time, and the laws (14) and (15). t = inf is stationary."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import expit

from monitored_dyson.experiments.grids import with_early_times
from monitored_dyson.experiments.qubit.settings import Theory
from monitored_dyson.theory.entropy_and_purity import entropy
from monitored_dyson.theory.numerics import Law
from monitored_dyson.theory.qubit import qubit_law, qubit_stationary_law


def predict(s: Theory) -> pd.DataFrame:
    frames = []
    curve_times = with_early_times(s.times[-1] * np.linspace(0, 1, 50) ** 2, first=0.005)
    for x in [0, *s.x]:
        for series, t in [("entropy", s.times), ("entropy curve", [*curve_times, np.inf])]:
            frames.append({"series": series, "x": x, "t": t, "exact": entropy(2, t, x=x)})
    for time in s.density_times:  # late on, ω is 2t ± √t, so the bins end four widths above 2t
        frames += _density_rows("omega", 0, time, qubit_law(time), 2 * time + 4 * time**0.5, s.bins)
    for x in s.x:
        frames += _density_rows("radius", x, np.inf, qubit_stationary_law(x), 1, s.bins)
    return pd.concat(map(pd.DataFrame, frames), ignore_index=True)


def _density_rows(name: str, x: float, t: float, law: Law, end: float, bins: int) -> Iterator[dict]:
    edges = np.linspace(0, end, bins + 1)
    # The quantiles resolve a peak however narrow it is, and the even steps cover the rest.
    quantiles = law.ppf(expit(np.linspace(-20, 20, 400)))  # all but 4e-9 of the mass
    points = np.sort([*np.linspace(0, end, 400), *quantiles.clip(max=end)])
    # Beyond nine decimals, the densities are round-off.
    averages = np.round(np.diff(law.cdf(edges)) / (end / bins), 9)
    curve = np.round(law.pdf(points), 9)
    labels = {"series": name, "x": x, "t": t}
    yield labels | {"left": edges[:-1], "right": edges[1:], "exact": averages}
    yield labels | {"series": f"{name} curve", "left": points, "exact": curve}
