"""Figure 3: the exact mean eigenvalues, and the paper's slopes."""

import math

import numpy as np
import pandas as pd

from monitored_dyson.experiments.fig3.settings import Theory
from monitored_dyson.experiments.grids import geometric
from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.ordered import mean_eigenvalues

FIRST_TIME = 0.001  # a Γt. The means leave 1/n as its square root.
BENDING = 0.25  # a γt. Until then the curves bend strongly, and their points are quick to compute.
LATE_RATIO = 1.6  # of two later times, where the curves are nearly straight and a point is slow


def times_of_the_curves(s: Theory) -> Array:
    """The values of γt in the config, and further ones that make the lines smooth."""
    last = s.gamma_t[-1]
    first = min(FIRST_TIME / s.n, last / 100)
    early = geometric(first, min(BENDING, last))
    late_steps = max(0, math.ceil(math.log(last / BENDING, LATE_RATIO)))
    late = np.geomspace(early[-1], last, late_steps + 1)
    added = np.union1d(early, late)[:-1]  # the config has the last time already
    # Rounding makes the added times the same on every processor.
    return np.union1d(s.gamma_t, [float(f"{time:.3g}") for time in added])


def predict(s: Theory) -> pd.DataFrame:
    times = times_of_the_curves(s)
    gamma_t, alpha = np.meshgrid(times, np.arange(1, s.n + 1), indexing="ij")  # α = n is the top
    exact = mean_eigenvalues(s.n, s.n * times)  # at Γt = nγt
    slope = np.exp(4 * gamma_t * (alpha - s.n))  # Eq. (107)
    columns = {"gamma_t": gamma_t, "alpha": alpha, "exact": exact, "slope": slope}
    return pd.DataFrame({name: values.ravel() for name, values in columns.items()})
