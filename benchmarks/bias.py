"""The bias of the mean entropy at the default step, against the theory.

Bias this small is costly to resolve. So most cases run at a multiple of the default step, and
the method's order scales their bias down. The qubit also runs at the default step itself.
"""

import time
from concurrent.futures import ProcessPoolExecutor
from itertools import count, product

import numpy as np
import pandas as pd

import monitored_dyson as md
from monitored_dyson.dynamics.model import default_step, fastest_rate
from monitored_dyson.ensemble.estimates import mean_of

from common import DETAILS, usable_cores, write, write_csv

XS = [0, 0.5, 2, 10, 1000]
ORDERS = {"spectrum": 2, "matrix": 2, "protocol": 1}
SYSTEMS = [(2, 2, "born"), (2, 1, "born"), (2, 2, "unbiased"), (8, 2, "born"), (8, 1, "born")]
SYSTEMS += [(32, 2, "born")]


def cases():
    """Method, n, β, average, x, the multiple of the default step, and CPU seconds."""
    for method, system, x in product(["spectrum", "matrix"], SYSTEMS, XS):
        multiple = 1 if (method, system[0]) == ("spectrum", 2) else 2
        yield method, *system, x, multiple, 9 if x < 10 else 2
    for system, x in product(SYSTEMS[:2] + SYSTEMS[3:4], XS):
        yield "protocol", *system, x, 100, 6 if x < 10 else 2
    yield "matrix", 2, 1, "born", 0, 1, 120  # the largest of all


def measure(case):
    method, n, beta, average, x, multiple, seconds = case
    dt = multiple * default_step(method, n, x, beta)
    # Whole numbers of steps, out to some four turnover times.
    times = dt * np.unique(np.ceil(np.array([1, 2, 3.3]) / fastest_rate(x) / dt))
    model = {"x": x, "beta": beta, "average": average}
    exact, end = md.theory.entropy(n, times, **model), time.process_time() + seconds

    def batches():
        for seed in count():
            run = md.simulate(
                n, times, dt=dt, method=method, ntraj=2**16 // n**2, seed=seed, **model
            )
            yield (run.entropy() - exact) / multiple ** ORDERS[method]
            if time.process_time() > end:
                return

    bias = mean_of(batches())
    labels = {"method": method, "n": n, **model, "multiple": multiple, "ntraj": bias.ntraj}
    return pd.DataFrame(labels | {"t": times, "bias": bias.value, "stderr": bias.stderr})


def largest(rows):
    """The point that is surest to be large. The largest of many noisy points would mislead."""
    row = rows.loc[(rows["bias"].abs() - 2 * rows["stderr"]).idxmax()]
    return {
        "method": row["method"],
        "n": row["n"],
        "bias (1e-3)": f"{1e3 * row['bias']:.2f} ± {1e3 * row['stderr']:.2f}",
        "at": f"β = {row['beta']}, {row['average']}, x = {row['x']:g}, t = {row['t']:.2g}",
        "largest error bar": f"{1e3 * rows['stderr'].max():.2f}",
    }


if __name__ == "__main__":
    with ProcessPoolExecutor(usable_cores()) as pool:
        table = pd.concat(pool.map(measure, cases()), ignore_index=True)
    write_csv("bias", table)
    summary = [largest(rows) for _, rows in table.groupby(["method", "n"], sort=False)]
    write("bias", {"The largest resolved bias of each method": summary}, page=DETAILS)
