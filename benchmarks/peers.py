"""Error against cost, beside dynamiqs and QuTiP: one core, doubles, trajectories to t = 1."""

import sys
import warnings

import numpy as np
import pandas as pd

import monitored_dyson as md
from monitored_dyson.checks import compare
from monitored_dyson.dynamics.model import DEFAULT_BIAS
from monitored_dyson.estimates import Estimate, combine, mean_of

import solvers
from common import DOCS, timed, use_one_core, write
from peers_plot import plot

SIZES, OURS_ONLY, XS = [2, 4, 8, 16], [32, 64, 128, 256], [0, 0.5]
USUAL_DT = 0.01
PEER_STEPS = [0.25, 0.125, 0.0625, USUAL_DT]
PEER_BIAS = 0.5  # bounds a first-order peer's bias over dt; the table of steps has the fits
TARGETS = [("spectrum", 16, 0.5, 500), ("exact", 16, 0, 5000), ("matrix", 16, 0, 50)]
TARGETS += [("matrix", 16, 0.5, 50), ("spectrum", 2, 0, 5), ("spectrum", 2, 0.5, 5)]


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
        yield solvers.ours, "exact", None, 2
    for method in ("spectrum", "matrix"):
        for dt in [None, 0.25, 0.5] if n in SIZES else [None]:
            yield solvers.ours, method, dt, 3 if dt is None else 1
    if n in SIZES:
        for dt in PEER_STEPS:
            yield solvers.dynamiqs, "Rouchon1", dt, 4 + n
        yield solvers.qutip, "rouchon", USUAL_DT, 4 + n


def reference(n, x):
    """The exact mean, or else our own at half the default step, or else None."""
    if n <= 128 and (x == 0 or n == 2):
        return Estimate(md.theory.entropy(n, 1, x=x), 0.0, 10**9)
    return measure(solvers.ours, "spectrum", n, x, 1 / 38, 15, 10**9)[1] if n in SIZES else None


def collect():
    rows, checks = [], []
    for n in SIZES + OURS_ONLY:
        for x in XS:
            truth, means = reference(n, x), {}
            for solver, method, dt, seconds in cases(n, x):
                cost, mean = measure(solver, method, n, x, dt, seconds, 10**6 * len(rows) + 1)
                means[method, dt] = mean
                bias = combine([1, -1], [mean, truth]) if truth else Estimate(np.nan, np.nan, 0)
                row = {"solver": solver.__name__, "method": method, "n": n, "x": x, "dt": dt}
                row |= {"ms": 1e3 * cost, "ntraj": mean.ntraj}
                rows.append(row | {"bias": float(bias.value), "stderr": float(bias.stderr)})
                print(rows[-1], flush=True)
            for peer in ("Rouchon1", "rouchon") if n in SIZES else ():
                gap = combine([1, -1], [means[peer, USUAL_DT], means["spectrum", None]])
                name = f"n = {n}, x = {x}: {peer} minus spectrum"
                checks.append(vars(compare(name, gap, 0, PEER_BIAS * USUAL_DT + DEFAULT_BIAS)))
    return pd.DataFrame(rows).astype({"dt": float}), checks


def matched_step(rows):
    """The step at which a + b dt fits bias/dt to reach 1e-3: its median and its 68% range."""
    dt = rows["dt"].to_numpy()
    design = np.c_[dt, dt**2] / rows[["stderr"]].to_numpy()
    noisy = (rows["bias"] / rows["stderr"]).to_numpy() + np.random.default_rng(1).normal(
        size=(4000, len(dt))
    )
    fits = np.linalg.lstsq(design, noisy.T)[0]
    grid = np.geomspace(1e-4, max(PEER_STEPS), 500)
    within = np.logical_and.accumulate(np.abs(np.c_[grid, grid**2] @ fits) <= DEFAULT_BIAS)
    return np.quantile(grid[within.sum(axis=0) - 1], [0.5, 0.16, 0.84]), fits[0]


def ratios(table):
    for method, n, x, target in TARGETS:
        case = table[(table["n"] == n) & (table["x"] == x)]
        ours = case.loc[(case["method"] == method) & case["dt"].isna(), "ms"].item()
        peer = case[case["solver"] == "dynamiqs"]
        usual = peer.loc[peer["dt"] == USUAL_DT, "ms"].item()
        steps, slopes = matched_step(peer)
        # Its cost is a + b/dt.
        middle, most, least = (
            np.polyval(np.polyfit(1 / peer["dt"], peer["ms"], 1), 1 / steps) / ours
        )
        yield {
            "method": method,
            "n": n,
            "x": x,
            "target": target,
            "ours (ms)": ours,
            "peer at dt = 0.01 (ms)": usual,
            "ratio": round(usual / ours),
            "peer's bias/dt": f"{slopes.mean():.2f} ± {slopes.std():.2f}",
            "its dt for bias 1e-3": steps[0],
            "ratio there": f"{middle:.0f} ({least:.0f} to {most:.0f})",
        }


def costs(table):
    usual = table[table["dt"].isna() | (table["dt"] == USUAL_DT)]
    usual = usual.assign(name=usual["method"].where(usual["solver"] == "ours", usual["solver"]))
    wide = usual.pivot(index=["n", "x"], columns="name", values="ms")
    return wide[["exact", "spectrum", "matrix", "dynamiqs", "qutip"]].reset_index()


if __name__ == "__main__":
    use_one_core()
    warnings.filterwarnings("ignore", "A sparse data array")
    table, checks = collect()
    tables = {
        "Our default step against dynamiqs Rouchon1": ratios(table),
        "Our mean entropy against theirs at dt = 0.01": checks,
        "Milliseconds a trajectory: ours at the default step, the peers at dt = 0.01": costs(table),
    }
    write("peers", tables, ["dynamiqs", "jax", "qutip"])
    table.to_csv(DOCS / "peers.csv", index=False, float_format="%.5g")
    plot(table[table["n"].isin(SIZES)], str(DOCS / "peers.png"))
    if any(check["verdict"] == "FAIL" for check in checks):
        sys.exit("Our means and a peer's disagree.")
