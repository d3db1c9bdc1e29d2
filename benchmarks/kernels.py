"""Our own cost: against its floor, the trajectories and the workers, and that of the theory."""

import time
import tracemalloc

import numpy as np

import monitored_dyson as md
from monitored_dyson.dynamics.batches import MATRIX_ENTRIES

from common import DETAILS, timed, use_one_core, write, write_csv

REPEATS, STEPS = 7, 20


def against_floor(n):
    """The floor is sampling n² normals and one `eigvalsh`, in batches of the same size."""
    rng, count = np.random.default_rng(1), max(1, MATRIX_ENTRIES // n**2)
    a = rng.standard_normal((count, n, n))
    matrices = a + a.mT + 1j * (a - a.mT)
    batches = 4 if n < 128 else 2

    def floor():
        for _ in range(batches * STEPS):
            rng.standard_normal((count, n, n))
            np.linalg.eigvalsh(matrices)

    routes = {
        "floor": floor,
        "spectrum": lambda: md.simulate(n, 1, x=0.5, dt=1 / STEPS, ntraj=batches * count, seed=1),
        "exact": lambda: md.simulate(n, 1, ntraj=STEPS * batches * count, seed=1),
    }
    # Taking turns lets a slow spell of the machine hit all three alike.
    times = np.array([[timed(route)[0] for route in routes.values()] for _ in range(REPEATS)])
    spectrum, exact = np.median(times[:, 1:] / times[:, :1], axis=0)
    floor_us = 1e6 * np.median(times[:, 0]) / (STEPS * batches * count)
    return {
        "n": n,
        "floor (µs)": round(floor_us),
        "spectrum step / floor": spectrum,
        "exact sample / floor": exact,
    }


def against_ntraj(method, x, ntraj):
    def run(count):
        return md.simulate(16, 1, x=x, ntraj=count, seed=1, method=method)

    def working_megabytes(count):
        tracemalloc.start()
        result = run(count)
        kept, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return (peak - kept) / 1e6, result

    ratios = [timed(run, 10 * ntraj)[0] / timed(run, ntraj)[0] for _ in range(5)]
    return {
        "method": method,
        "ntraj": ntraj,
        "time ratio": np.median(ratios),
        "working MB": working_megabytes(ntraj)[0],
        "working MB at ten times": working_megabytes(10 * ntraj)[0],
    }


def two_workers(n, t, ntraj):
    def wall(workers):
        start = time.perf_counter()
        md.simulate(n, t, x=0.5, ntraj=ntraj, seed=1, workers=workers)
        return time.perf_counter() - start

    one, two = wall(1), wall(2)
    return {"n": n, "ntraj": ntraj, "one worker (s)": one, "two (s)": two, "gain": one / two}


def extending(n, ntraj, **model):
    """The same trajectories, steps and output times by both calls."""
    run = md.simulate(n, 0.5, ntraj=ntraj, seed=1, **model)
    routes = (
        lambda: md.extend(run, [1, 1.5], seed=1),
        lambda: md.simulate(n, [0.5, 1], ntraj=ntraj, seed=1, **model),
    )
    times = np.array([[timed(route)[0] for route in routes] for _ in range(REPEATS)])
    case = {"method": run.parameters["method"], "n": n, "ntraj": ntraj, "keep": model.get("keep")}
    return case | {"extend / simulate": np.median(times[:, 0] / times[:, 1])}


def entropy_seconds(n):
    cases = {
        "exact: x = 0, γt = 0.1": {"t": n / 10},
        "nx = 8, t = ∞": {"t": np.inf, "x": 8 / n},
        "nx = 8, t = 1": {"t": 1, "x": 8 / n},
        "nx = 0.1, γt = 0.1": {"t": n / 10, "x": 0.1 / n},
        "β = 1, x = 0, γt = 0.1": {"t": n / 10, "beta": 1},
    }
    return {"n": n} | {name: timed(md.theory.entropy, n, **case)[0] for name, case in cases.items()}


if __name__ == "__main__":
    gains = [two_workers(*case) for case in [(2, 50, 100_000), (16, 1, 22_000), (64, 1, 1600)]]
    use_one_core()
    md.theory.entropy(2, 1)  # imports stay out of the times
    growth = [("exact", 0, 10_000), ("spectrum", 0.5, 640), ("matrix", 0.5, 640)]
    write_csv("floor", [against_floor(n) for n in (16, 32, 64, 128, 256)])
    write_csv("growth", [against_ntraj(*case) for case in growth])
    tables = {"Seconds for one mean entropy": [entropy_seconds(n) for n in (8, 32, 128)]}
    cases = [(2, 100_000, None), (16, 600, None), (8, 1000, "states")]
    costs = [extending(n, ntraj, x=0.5, keep=keep) for n, ntraj, keep in cases]
    tables["The cost of `extend`, at x = 0.5"] = costs
    write("kernels", tables | {"`simulate` with two workers, at x = 0.5": gains}, page=DETAILS)
