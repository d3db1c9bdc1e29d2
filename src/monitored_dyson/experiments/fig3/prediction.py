"""Figure 3: the exact mean eigenvalues, and the paper's slopes."""

import numpy as np
import pandas as pd

from monitored_dyson.experiments.fig3.settings import Theory
from monitored_dyson.theory.ordered import mean_eigenvalues


def predict(s: Theory) -> pd.DataFrame:
    # The curves bend early on, so the times that are added to smooth them crowd there.
    times = np.union1d(s.gamma_t, (s.gamma_t[-1] * np.linspace(0, 1, 21)[1:-1] ** 2.5).round(12))
    time, alpha = np.meshgrid(times, np.arange(1, s.n + 1), indexing="ij")
    return pd.DataFrame(
        {
            "gamma_t": time.ravel(),
            "alpha": alpha.ravel(),
            "exact": mean_eigenvalues(s.n, s.n * times).ravel(),
            "slope": np.exp(4 * time * (alpha - s.n)).ravel(),  # Eq. (107)
        }
    )
