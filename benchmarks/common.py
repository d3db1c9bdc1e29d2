"""Timing on one core, and the tables that the benchmarks write."""

import os
import platform
import re
import time
from importlib.metadata import version
from pathlib import Path

import pandas as pd

from monitored_dyson.pipeline.tables import markdown

RESULTS = Path(__file__).with_name("results")


def use_one_core():
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})


def timed(function, *arguments, **options):
    """The CPU seconds of a call, and its result."""
    start = time.process_time()
    result = function(*arguments, **options)
    return time.process_time() - start, result


def write(name, title, tables, packages=()):
    """One Markdown page from {heading: rows}, with the command and the hardware."""
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    versions = ", ".join(f"{package} {version(package)}" for package in ["numpy", *packages])
    text = (
        f"# {title}\n\nWritten by `benchmarks/run {name}` on "
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, "
        f"Python {platform.python_version()}, {versions}.\n"
    )
    for heading, rows in tables.items():
        text += f"\n## {heading}\n\n{markdown(pd.DataFrame(rows), digits=3)}"
    RESULTS.mkdir(exist_ok=True)
    (RESULTS / f"{name}.md").write_text(text, encoding="utf-8")
    print(text)
