"""Figure 3: the exact mean eigenvalues, and the paper's slopes."""

import numpy as np
import pandas as pd

from monitored_dyson.experiments.fig3.settings import Theory
from monitored_dyson.theory.ordered import mean_eigenvalues


def predict(s: Theory) -> pd.DataFrame:
    time, alpha = np.meshgrid(s.gamma_t, np.arange(1, s.n + 1), indexing="ij")
    return pd.DataFrame(
        {
            "gamma_t": time.ravel(),
            "alpha": alpha.ravel(),
            "exact": mean_eigenvalues(s.n, s.n * np.array(s.gamma_t)).ravel(),
            "slope": np.exp(4 * time * (alpha - s.n)).ravel(),  # Eq. (107)
        }
    )
