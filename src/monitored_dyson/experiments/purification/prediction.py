"""The exact entropy at every time, and the paper's asymptotes. n = inf marks a limit."""

import numpy as np
import pandas as pd

from monitored_dyson.experiments.grids import geometric
from monitored_dyson.experiments.purification.settings import Theory
from monitored_dyson.theory import asymptotes
from monitored_dyson.theory.coulomb_gas import coulomb_gas_entropy
from monitored_dyson.theory.entropy_and_purity import entropy
from monitored_dyson.theory.universal import universal_entropy

LARGEST_FALL = 0.25  # of log S. A straight segment is then off by under 1%.
EARLY_END = 0.375  # a γt. Just after it, Eq. (106) is negative.


def predict(s: Theory) -> pd.DataFrame:
    first, last = s.gamma_t[0] / 2, 1.5 * s.gamma_t[-1]  # the curves reach beyond the points
    # Late on, a step of ratio r lowers log S by 4γt log r. The first must stay near LARGEST_FALL.
    steps = int(4 * first * np.log(last / first) / LARGEST_FALL)
    curve_times = geometric(first, last, at_least=max(s.points, steps))
    frames = []
    for series, times in [("points", np.array(s.gamma_t)), ("curve", curve_times)]:
        for size in s.n:
            for average in ("born", "unbiased"):
                exact = entropy(size, size * times, average=average)
                labels = {"series": series, "average": average, "n": size}
                columns = {"gamma_t": times, "t": size * times, "exact": exact}
                frames.append(labels | columns | {"deficit": np.log(size) - exact})

    limit = {"average": "born", "n": np.inf}
    late = asymptotes.late_entropy(2, 2 * curve_times) * 2  # undoes (n - 1)/n = 1/2 at n = 2
    early = np.geomspace(curve_times[0], EARLY_END, 200 if curve_times[0] < EARLY_END else 0)
    for series, times, values in [  # a series that is named by a number is that equation
        ("universal", curve_times, universal_entropy(curve_times)),
        ("106", early, asymptotes.early_universal_entropy(early)),
        ("111", curve_times, late),
    ]:
        frames.append({"series": series, **limit, "gamma_t": times, "exact": values})

    tau = 4 * geometric(s.n[0] * curve_times[0], s.n[-1] * curve_times[-1], at_least=s.points)
    for series, values in [
        ("102", coulomb_gas_entropy(tau)),
        ("104 small", asymptotes.coulomb_gas_entropy_limit(tau, "small")),
        ("104 large", asymptotes.coulomb_gas_entropy_limit(tau, "large")),
    ]:
        frames.append({"series": series, **limit, "t": tau / 4, "deficit": -values})  # τ = 4Γt
    return pd.concat(map(pd.DataFrame, frames), ignore_index=True)
