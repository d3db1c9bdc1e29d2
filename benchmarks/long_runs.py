"""The cost of `extend` in a loop and the memory of `read_parquet`, each at two sizes."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import monitored_dyson as md

from common import DETAILS, timed, use_one_core, write

# Linux keeps the peak of a process's memory as VmHWM, in kilobytes.
PEAK_OF_READING = """
import re, sys, pandas
from monitored_dyson import read_parquet
def peak():
    return 1024 * int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
before = peak()
read_parquet(sys.argv[1])
print(peak() - before)
"""


def extending(calls, history):
    """The milliseconds of a call early in a loop, and at its end."""
    run, seconds = md.simulate(4, 0, x=1, ntraj=1000, seed=1), []
    for t in 0.01 * np.arange(1, calls + 1):
        cost, run = timed(md.extend, run, t, seed=1, history=history)
        seconds.append(cost)
    early, late = 1000 * np.median(seconds[:20]), 1000 * np.median(seconds[-20:])
    return {"history": history, "calls": calls, "early call (ms)": early, "late call (ms)": late}


def of_each_format(scale):
    """Runs of about 40 MB times `scale`. Their steps are few, since only the size matters here."""
    times = 1e-3 * np.arange(1, 6)
    run = md.simulate(2, times, x=1, ntraj=500_000 * scale, seed=1)
    yield "1: spectra", run
    yield "2: states", md.simulate(2, times, ntraj=100_000 * scale, seed=1, keep="states")
    yield "3: a selection", run[::-1]
    yield "4: without history", md.extend(run, 1e-2 + times, seed=1, history=False)


def reading(name, run):
    size = sum(array.nbytes for array in (run.log_eigenvalues, run.states) if array is not None)
    with tempfile.TemporaryDirectory() as folder:
        run.to_parquet(Path(folder, "run.parquet"))
        peak = int(subprocess.check_output([sys.executable, "-c", PEAK_OF_READING, folder]))
    return {"format": name, "run (MB)": round(size / 1e6), "memory / run": peak / size}


if __name__ == "__main__":
    use_one_core()
    loops = [extending(calls, history) for history in (False, True) for calls in (200, 2000)]
    files = [reading(*case) for scale in (1, 10) for case in of_each_format(scale)]
    tables = {"`extend` in a loop, at n = 4 with 1000 trajectories": loops, "`read_parquet`": files}
    write("long_runs", tables, page=DETAILS)
