"""Figure 3: the exact mean eigenvalues, and the paper's slopes."""

import numpy as np
import pandas as pd

from monitored_dyson.theory.ordered import mean_eigenvalues


def predict(n: int, gamma_t: list[float]) -> pd.DataFrame:
    time, alpha = np.meshgrid(gamma_t, np.arange(1, n + 1), indexing="ij")
    return pd.DataFrame(
        {
            "gamma_t": time.ravel(),
            "alpha": alpha.ravel(),
            "exact": mean_eigenvalues(n, n * np.array(gamma_t)).ravel(),
            "slope": np.exp(4 * time * (alpha - n)).ravel(),  # Eq. (107)
        }
    )
