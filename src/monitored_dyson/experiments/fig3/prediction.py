"""Figure 3: the exact mean eigenvalues, and the paper's slopes."""

import numpy as np
import pandas as pd

from monitored_dyson.experiments.fig3.settings import Theory
from monitored_dyson.experiments.grids import with_early_times
from monitored_dyson.theory.ordered import mean_eigenvalues

FIRST_TIME = 0.001  # a Γt. The means leave 1/n as its square root.


def predict(s: Theory) -> pd.DataFrame:
    # The curves bend early on, so the times that are added to smooth them crowd there.
    crowded = s.gamma_t[-1] * np.linspace(0, 1, 21)[:-1] ** 2.5
    added = with_early_times(crowded, first=FIRST_TIME / s.n)
    times = np.union1d(s.gamma_t, added[1:].round(12))
    time, alpha = np.meshgrid(times, np.arange(1, s.n + 1), indexing="ij")
    return pd.DataFrame(
        {
            "gamma_t": time.ravel(),
            "alpha": alpha.ravel(),
            "exact": mean_eigenvalues(s.n, s.n * times).ravel(),
            "slope": np.exp(4 * time * (alpha - s.n)).ravel(),  # Eq. (107)
        }
    )
