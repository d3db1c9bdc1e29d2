"""Dephasing at finite n: the large-n entropy, Eqs. (39) and (40), as ⟨S₁⟩ - log n against x."""

import numpy as np
import pandas as pd

from monitored_dyson.experiments.finite_n.settings import Theory
from monitored_dyson.theory.asymptotes import stationary_entropy_limit
from monitored_dyson.theory.stationary import stationary_entropy


def predict(s: Theory) -> pd.DataFrame:
    simulated = sorted({s.relaxation_x, *(product / size for product in s.nx for size in s.n)})
    curve = np.geomspace(simulated[0], simulated[-1], 200)
    products = np.geomspace(s.nx[0], s.nx[-1], 50)
    frames = [
        {"series": "points", "x": simulated, "limit": stationary_entropy(simulated)},
        {"series": "curve", "x": curve, "limit": stationary_entropy(curve)},
        # With log n added, the small-x branch is ⟨S₁⟩ itself, and a function of nx alone.
        {"series": "collapse", "x": products, "limit": stationary_entropy_limit(products, "small")},
    ]
    return pd.concat(map(pd.DataFrame, frames), ignore_index=True)
