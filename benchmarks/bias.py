"""The bias of the mean entropy at the default step.

Bias this small is costly to resolve. So each case is run at the default step and at a multiple
of it, and the known order scales their difference down. For a qubit it is also measured directly.
"""

from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

import monitored_dyson as md
from monitored_dyson.dynamics.model import default_step, fastest_rate
from monitored_dyson.estimates import combine, mean_of

from common import write

XS = [0, 0.5, 2, 10, 1000]
VARIANTS = {"β = 1": {"beta": 1}, "unbiased": {"average": "unbiased"}, "nearly pure start": {}}
# Two multiples of the default step, and the order. The protocol's own step is too slow to run.
STEPS = {"spectrum": (1, 3, 2), "matrix": (1, 4, 2), "protocol": (25, 100, 1)}
TRAJECTORIES = {2: 300_000, 8: 15_000, 32: 1000}


def worst(estimate):
    """The largest bias over the times, in units of 1e-3."""
    i = np.argmax(np.abs(estimate.value))
    return f"{1e3 * estimate.value[i]:.2f} ± {1e3 * estimate.stderr[i]:.2f}"


def scaled(method, n, variant, x):
    options = dict(VARIANTS.get(variant, {}))
    if variant == "nearly pure start":
        options["initial"] = [0.001 / (n - 1)] * (n - 1) + [0.999]
    dt = default_step(method, n, x, options.get("beta", 2))
    fine, coarse, order = STEPS[method]
    # Whole numbers of steps, out to some five turnover times.
    times = (
        coarse
        * dt
        * np.unique(np.ceil(np.array([0.5, 1, 2.5, 5]) / fastest_rate(x) / (coarse * dt)))
    )
    ntraj = TRAJECTORIES[n] // {"spectrum": 1, "matrix": 2, "protocol": 30}[method]
    common = {"x": x, "ntraj": ntraj, "method": method, **options}
    means = [
        mean_of([md.simulate(n, times, dt=m * dt, seed=m, **common).entropy()])
        for m in (fine, coarse)
    ]
    return worst(combine(np.array([-1, 1]) / (coarse**order - fine**order), means))


def direct(x):
    times = np.array([1, 2.5, 5]) / fastest_rate(x)
    runs = (md.simulate(2, times, x=x, ntraj=500_000, seed=i, method="spectrum") for i in range(10))
    exact = md.theory.entropy(2, times, x=x)
    return worst(mean_of(run.entropy() - exact for run in runs))


def row(labels, measure):
    return labels | {f"x = {x}": measure(x) for x in XS}


def scaled_row(case):
    labels = dict(zip(["method", "n", "variant"], case, strict=True))
    return row(labels, partial(scaled, *case))


if __name__ == "__main__":
    cases = [(method, n, "") for method in ("spectrum", "matrix") for n in TRAJECTORIES]
    cases += [(method, 2, variant) for method in ("spectrum", "matrix") for variant in VARIANTS]
    cases += [("spectrum", 8, "β = 1"), ("matrix", 8, "β = 1")]
    cases += [("protocol", 2, ""), ("protocol", 8, ""), ("protocol", 2, "β = 1")]
    with ProcessPoolExecutor() as pool:
        qubit = pool.submit(row, {"method": "spectrum", "n": 2}, direct)
        tables = {
            "Scaled from a larger step, in units of 1e-3, at the worst time": list(
                pool.map(scaled_row, cases)
            ),
            "Directly against the exact value, in units of 1e-3": [qubit.result()],
        }
    write("bias", tables, page="methods.md")
