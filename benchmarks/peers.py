"""Error against cost, beside dynamiqs and QuTiP: one core, doubles, trajectories to t = 1."""

import sys
import warnings

import numpy as np
import pandas as pd

import monitored_dyson as md
from monitored_dyson.dynamics.model import DEFAULT_BIAS
from monitored_dyson.ensemble.checks import compare
from monitored_dyson.ensemble.estimates import mean_of
from monitored_dyson.theory.solver import points, refinement

import solvers
from common import DATA, DETAILS, timed, use_one_core, write, write_csv
from peers_plot import plot

COMPARED = [(2, 0), (16, 0), (2, 0.5), (4, 0.5), (8, 0.5), (16, 0.5)]  # n and x
OURS_ONLY = [(n, x) for n in (32, 64, 128) for x in (0, 0.5)]
HEADLINE = 16, 0.5
OUR_STEPS = [1 / 2, 1 / 3, 1 / 5]
USUAL_DT = 0.01
PEER_STEPS = [0.25, 0.125, 0.0625, USUAL_DT]
PEER_BIAS = 0.5  # bounds a first-order peer's bias over dt; the table of steps has the fits
RATIOS = [("spectrum", 16, 0.5), ("exact", 16, 0), ("matrix", 16, 0.5), ("spectrum", 2, 0.5)]


def measure(solver, method, n, x, dt, seconds, seed):
    """Batches of trajectories for about `seconds`, after one that pays for any compiling."""
    scale = {
        solvers.ours: 2**17 // n**2,
        solvers.dynamiqs: 2**18 // n**3,  # enough to hide the overhead of a call
        solvers.qutip: 64 // n**2,
    }
    ntraj = max(scale[solver], 1)
    run = solver(method, n, x, dt, ntraj)
    if solver is solvers.dynamiqs:
        run(0)
    costs, samples = [], []
    while sum(costs) < seconds or len(costs) < 2:
        cost, entropies = timed(run, seed + len(costs))
        costs.append(cost)
        samples.append(entropies)
    return np.median(costs) / ntraj, mean_of(samples)


def cases(n, x):
    """(solver, method, dt, seconds). A step of None is the default."""
    if x == 0:
        yield solvers.ours, "exact", None, 1
    for method in ("spectrum", "matrix"):
        yield solvers.ours, method, None, 1
        for dt in OUR_STEPS if (n, x) in COMPARED else []:
            yield solvers.ours, method, dt, 1 + n / 4
    if (n, x) == HEADLINE:
        yield from [(solvers.ours, "spectrum", 1 / 8, 45), (solvers.ours, "spectrum", 1 / 10, 120)]
    if (n, x) in COMPARED:
        for dt in PEER_STEPS:
            yield solvers.dynamiqs, "Rouchon1", dt, 2 + 0.75 * n
        yield solvers.qutip, "rouchon", USUAL_DT, 2 + 0.75 * n


def collect():
    rows = []
    for n, x in COMPARED + OURS_ONLY:
        truth = md.theory.entropy(n, 1, x=x)
        for solver, method, dt, seconds in cases(n, x):
            cost, mean = measure(solver, method, n, x, dt, seconds, 10**6 * len(rows) + 1)
            row = {"solver": solver.__name__, "method": method, "n": n, "x": x, "dt": dt}
            row |= {"ms": 1e3 * cost, "ntraj": mean.ntraj}
            row |= {"bias": float(mean.value - truth), "stderr": float(mean.stderr)}
            if dt == USUAL_DT:
                row["agrees"] = compare("", mean, truth, PEER_BIAS * dt).verdict
            rows.append(row)
            print(row, flush=True)
    return pd.DataFrame(rows).astype({"dt": float})


def peer_model(case):
    """dynamiqs's steps, with its fitted bias a dt + b dt² and its fitted cost in ms at each."""
    rows = case[case["solver"] == "dynamiqs"]
    dt, steps = rows["dt"].to_numpy(), np.geomspace(1e-4, max(PEER_STEPS), 2000)
    design = np.c_[dt, dt**2] / rows[["stderr"]].to_numpy()
    bias = np.c_[steps, steps**2] @ np.linalg.lstsq(design, rows["bias"] / rows["stderr"])[0]
    ms = np.polyval(np.polyfit(1 / dt, rows["ms"], 1), 1 / steps)
    within = np.logical_and.accumulate(np.abs(bias) < DEFAULT_BIAS)
    return steps[within], bias[within], ms[within]


def case_of(table, n, x):
    return table[(table["n"] == n) & (table["x"] == x)]


def largest_step(case):
    """The row of `spectrum` with the largest step whose measured bias is under 1e-3."""
    rows = case[(case["method"] == "spectrum") & (case["bias"].abs() < DEFAULT_BIAS)]
    return rows[rows["stderr"] < DEFAULT_BIAS / 3].nlargest(1, "dt")


def ratios(table):
    for method, n, x in RATIOS:
        case = case_of(table, n, x)
        usual = case.loc[(case["solver"] == "dynamiqs") & (case["dt"] == USUAL_DT), "ms"].item()
        ours = [case[(case["method"] == method) & case["dt"].isna()]]
        ours += [largest_step(case)] if (method, (n, x)) == ("spectrum", HEADLINE) else []
        for row in pd.concat(ours).itertuples():
            step = f"{row.dt:.3g}, bias {1e3 * row.bias:.2f}({1e5 * row.stderr:.0f})e-3"
            yield {
                "method": method,
                "n": n,
                "x": x,
                "our step": "default" if np.isnan(row.dt) else step,
                "ours (ms)": row.ms,
                "ratio at their dt = 0.01": round(usual / row.ms),
                "ratio at their bias 1e-3": round(peer_model(case)[2][-1] / row.ms),
            }


def time_to_accuracy(table):
    """The CPU time to a root-mean-square error of 1e-3. Sampling is at its best step for that."""

    def solve():
        refinement._mean_in_window.cache_clear()
        points._block.cache_clear()
        return md.theory.entropy(HEADLINE[0], 1, x=HEADLINE[1])

    case = case_of(table, *HEADLINE)
    best = case.loc[case["ntraj"].where(case["dt"] <= 0.1).idxmax()]
    variance = best["stderr"] ** 2 * best["ntraj"]

    def sampling(bias, ms):
        return np.min(ms / 1e3 * variance / (DEFAULT_BIAS**2 - bias**2))

    ours = largest_step(case)
    seconds = {
        "`theory.entropy`, which is right to 1e-5": np.median([timed(solve)[0] for _ in range(9)]),
        "`spectrum`": sampling(ours["bias"], ours["ms"]),
        "dynamiqs Rouchon1": sampling(*peer_model(case)[1:]),
    }
    slowest = seconds["dynamiqs Rouchon1"]
    return [
        {"route": route, "seconds": f"{float(f'{cost:.2g}'):g}", "ratio": round(slowest / cost)}
        for route, cost in seconds.items()
    ]


if __name__ == "__main__":
    use_one_core()
    warnings.filterwarnings("ignore", "A sparse data array")
    table = collect()
    write_csv("peers", table)
    packages = ["dynamiqs", "jax", "qutip"]
    summary = {"Time to ⟨S₁⟩ within 1e-3, at n = 16, x = 0.5, t = 1": time_to_accuracy(table)}
    details = {"One trajectory, against dynamiqs Rouchon1": ratios(table)}
    write("peers", summary, packages)
    write("peers", details, packages, page=DETAILS)
    plot(pd.concat(case_of(table, *case) for case in COMPARED), str(DATA / "peers.png"))
    if (table["agrees"] == "FAIL").any():
        sys.exit("A peer's mean disagrees with the theory.")
