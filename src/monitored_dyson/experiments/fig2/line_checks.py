"""Figure 2's lines: those of a finite n against the bins, and the limits against Eq. (85)."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.integrate import trapezoid

from monitored_dyson.ensemble.checks import Check, all_within
from monitored_dyson.experiments.fig2.settings import Settings
from monitored_dyson.experiments.lines import check_areas, check_no_kinks

# The trapezoid rule on N Chebyshev points is off by about (π/N)², which is 6e-5 for N = 400.
# A higher moment weights the edges more, where the line is steep.
MOMENT_ERROR = 1e-3


def check(s: Settings, table: pd.DataFrame, prediction: pd.DataFrame) -> Iterator[Check]:
    curves = prediction[prediction["series"] == "curve"]
    for (tau, n), line in curves.groupby(["tau", "n"]):
        if n == np.inf:
            yield _check_limit(tau, line)
        else:
            bins = table[(table["tau"] == tau) & (table["n"] == n)]
            name = f"τ = {tau:.15g}, n = {n:g}: area under the line of Eq. (140)"
            yield check_areas(name, line["left"], line["density"], bins, "exact")

    finite, limits = curves.query("n < inf"), curves.query("n == inf")
    yield check_no_kinks("lines of Eq. (140)", finite, ["tau", "n"], "left", "density", "density")
    # These points crowd at the square-root edges, so that the density is smooth in their index.
    yield check_no_kinks("lines of Eq. (92)", limits, ["tau"], "index", "density", "density")


def _check_limit(tau: float, line: pd.DataFrame) -> Check:
    """Compare the moments of the line for n → ∞ with exact ones.

    In Eq. (85) the exponents w are the eigenvalues of a GUE matrix plus an evenly spaced diagonal.
    So their limit is the free sum of a semicircle of variance τ and a flat law of width τ.
    Free cumulants add, and the fourth one is ⟨w⁴⟩ - 2⟨w²⟩², which is zero for the semicircle.
    """
    flat_variance = tau**2 / 12
    variance = tau + flat_variance
    fourth_cumulant = tau**4 / 80 - 2 * flat_variance**2  # τ⁴/80 is the flat law's ⟨w⁴⟩
    fourth_moment = fourth_cumulant + 2 * variance**2

    w, density = line["left"], line["density"]
    ratios = {
        "area": trapezoid(density, w),
        "1 + ⟨w⟩/σ": 1 + trapezoid(w * density, w) / np.sqrt(variance),
        "⟨w²⟩": trapezoid(w**2 * density, w) / variance,
        "⟨w⁴⟩": trapezoid(w**4 * density, w) / fourth_moment,
        "its end": w.iloc[-1] / line["edge"].iloc[-1],  # the last panel divides by the edge
    }
    name = f"τ = {tau:.15g}: moments of the line of Eq. (92), over those of Eq. (85)"
    return all_within(name, list(ratios.values()), 1, MOMENT_ERROR, list(ratios))
