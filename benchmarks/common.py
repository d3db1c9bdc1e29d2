"""Timing on one core, and the tables that the benchmarks write."""

import os
import platform
import re
import subprocess
import sys
import time
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

import pandas as pd
import psutil

from monitored_dyson.pipeline.report.markdown import markdown

ROOT = Path(__file__).parents[1]
DATA = ROOT / "benchmarks/data"
MAIN_RESULTS = ROOT / "docs/performance.md"
DETAILS = ROOT / "benchmarks/results.md"  # for what a reader of the manual does not need


def use_one_core():
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})


def usable_cores():
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()


def write_csv(name, rows):
    """Save a table that is too long for a page."""
    pd.DataFrame(rows).to_csv(DATA / f"{name}.csv", index=False, float_format="%.5g")


def timed(function, *arguments, **options):
    """The CPU seconds of a call, and its result."""
    start = time.process_time()
    result = function(*arguments, **options)
    return time.process_time() - start, result


def watch(command, folder):
    """The wall and CPU time of a command, and the peak memory of its jobs."""
    start, before, peaks = time.perf_counter(), sum(os.times()[2:4]), {}
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with psutil.Popen(command, cwd=folder, **quiet) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                for job in process.children(recursive=True):
                    for script in (word for word in job.cmdline() if word.endswith(".py")):
                        rule = Path(script).stem.split(".")[-1]  # Snakemake runs a numbered copy
                        peaks[rule] = max(peaks.get(rule, 0), job.memory_info().rss)
            time.sleep(0.2)
    if process.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed.")
    wall, cpu = time.perf_counter() - start, sum(os.times()[2:4]) - before
    return {"seconds": round(wall), "CPU seconds": round(cpu)}, peaks


def write(name, tables, packages=(), page=MAIN_RESULTS):
    """Put {heading: rows}, the command and the hardware between this benchmark's marks."""
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    versions = ", ".join(f"{package} {version(package)}" for package in ["numpy", *packages])
    text = (
        f"Measured by `benchmarks/run {name}` on {model[1] if model else platform.machine()}, "
        f"{os.cpu_count()} cores, Python {platform.python_version()}, {versions}.\n"
    )
    for heading, rows in tables.items():
        text += f"\n**{heading}**\n\n{markdown(pd.DataFrame(rows), digits=3)}\n"
    print(text)
    start, end = f"<!-- {name} -->", f"<!-- /{name} -->"
    old = page.read_text(encoding="utf-8")
    new = f"{old.partition(start)[0]}{start}\n\n{text}\n{end}{old.partition(end)[2]}"
    page.write_text(new, encoding="utf-8")
