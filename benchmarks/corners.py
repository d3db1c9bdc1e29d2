"""Seconds for one call at the costly corners of the theory's ranges."""

import multiprocessing
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from monitored_dyson import theory
from monitored_dyson.pipeline.in_memory import setup_of

from common import DETAILS, timed, usable_cores, write, write_csv

LIMIT, SLOW = 100, 5  # seconds
CALLS = [
    "qubit_law(1, 1).rvs(1000)",
    "qubit_stationary_law(1e-8).var()",
    "coulomb_gas_law(1e6).rvs(1000)",
    "top_exponent_law(100, 1).rvs(1000)",
    "entropy(128, 1)",
    "entropy(128, 1, k=2)",
    "entropy(64, 1, inf)",
    "entropy(128, 1, inf)",
    "entropy(3, 3000, inf)",
    "entropy(128, 128_000, k=0.001)",
    "entropy(128, 1, x=0.0625)",
    "entropy(128, inf, 0.5, 1 / 128, beta=1)",
    "entropy(128, 300, 0.5, 1 / 128, beta=1)",
    "universal_entropy(0.002, 0.5)",
    "crossover_entropy(0.5)",
    "large_n_entropy(0.3, 1)",
    "large_n_entropy(10, 0, 100)",
    "mean(lambda s: s @ s, 16, 1, 0.5)",
    "mean(max, 128, 1, 0.5)",
    "mean_eigenvalues(32, 0.0016)",
    "mean_eigenvalues(64, 16)",
    "mean_eigenvalues(32, 30)",
    "mean_eigenvalues(16, 3200)",
    "mean_eigenvalues(64, 60)",
    "theory_of_figure_3(n=20)",
    "theory_of_figure_3(n=32)",
    "lyapunov_density(0, 1000, 10)",
    "lyapunov_kernel(0, 1, 1000, 10)",
    "edge_kernel(-10, -10, 0.01)",
    "edge_kernel(-50, -50, 0.25)",
    "morse_propagator(0, 0, 0.01, 100, 1)",
    "morse_propagator(-1, -1, 0.001, 300, 1)",
    "dephasing_propagator(points(8), points(8), 1, 1)",
    "dephasing_propagator(points(16), points(16), 0.01, 1)",
    "dephasing_propagator(points(16), points(16), 1, 1)",
    "dephasing_propagator(points(16), points(16), 4, 1)",
    "moment(1e6, 10_000, 1, log=True)",
    "trace_moment(30, 10_000, 1, log=True)",
    "schur_polynomial([1] * 100, points(200))",
]


def seconds(call):
    names = {name: getattr(theory, name) for name in theory.__all__}
    names |= {"inf": np.inf, "points": lambda n: np.linspace(-1, 1, n)}
    names["theory_of_figure_3"] = lambda n: setup_of("fig3", {"n": n}).predict()
    return timed(eval, call, names)[0]


def measure(call):
    """In a process of its own, which has no cache and can be stopped."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            return {"call": call, "seconds": pool.apply_async(seconds, [call]).get(LIMIT + 3)}
        except multiprocessing.TimeoutError:
            return {"call": call, "seconds": np.inf}


if __name__ == "__main__":
    with ThreadPoolExecutor(usable_cores()) as threads:
        rows = list(threads.map(measure, CALLS))
    write_csv("corners", rows)
    slow = [
        {
            "call": f"`{row['call']}`",
            "seconds": f"{row['seconds']:.0f}".replace("inf", f"> {LIMIT}"),
        }
        for row in rows
        if row["seconds"] > SLOW
    ]
    write(
        "corners",
        {f"The calls of [corners.csv](data/corners.csv) that take over {SLOW} s": slow},
        page=DETAILS,
    )
