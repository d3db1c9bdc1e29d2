"""Timing on one core, and the tables that the benchmarks write."""

import os
import platform
import re
import time
from importlib.metadata import version
from pathlib import Path

import pandas as pd

from monitored_dyson.pipeline.report.pages import markdown

DOCS = Path(__file__).parents[1] / "docs"


def use_one_core():
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})


def usable_cores():
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()


def write_csv(name, rows):
    """A table that is too long for a page."""
    pd.DataFrame(rows).to_csv(DOCS / f"{name}.csv", index=False, float_format="%.5g")


def timed(function, *arguments, **options):
    """The CPU seconds of a call, and its result."""
    start = time.process_time()
    result = function(*arguments, **options)
    return time.process_time() - start, result


def write(name, tables, packages=(), page="performance.md"):
    """Put {heading: rows}, the command and the hardware between this benchmark's marks."""
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    versions = ", ".join(f"{package} {version(package)}" for package in ["numpy", *packages])
    text = (
        f"Measured by `benchmarks/run {name}` on {model[1] if model else platform.machine()}, "
        f"{os.cpu_count()} cores, Python {platform.python_version()}, {versions}.\n"
    )
    for heading, rows in tables.items():
        text += f"\n**{heading}**\n\n{markdown(pd.DataFrame(rows), digits=3)}"
    print(text)
    start, end = f"<!-- {name} -->", f"<!-- /{name} -->"
    old = (DOCS / page).read_text(encoding="utf-8")
    new = f"{old.partition(start)[0]}{start}\n\n{text}\n{end}{old.partition(end)[2]}"
    (DOCS / page).write_text(new, encoding="utf-8")
