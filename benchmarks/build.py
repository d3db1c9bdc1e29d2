"""Wall time and memory of builds from nothing."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from common import write, write_csv

ROOT = Path(__file__).parents[1]
BUILDS = [("fig1 fig2 fig3", 2), ("tables", 2), ("all", 2)]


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


if __name__ == "__main__":
    rows, memory = [], {}
    for targets, cores in BUILDS:
        with tempfile.TemporaryDirectory() as folder:
            command = [
                sys.executable,
                "-m",
                "snakemake",
                "-s",
                ROOT / "Snakefile",
                *targets.split(),
            ]
            seconds, peaks = watch([*command, "--cores", str(cores)], folder)
            size = sum(path.stat().st_size for path in Path(folder).rglob("*"))
        name = f"`snakemake {targets} --cores {cores}`"
        rows.append({"command": name, **seconds, "MB on disk": round(size / 1e6)})
        memory |= {rule: max(peak, memory.get(rule, 0)) for rule, peak in peaks.items()}
    write_csv(
        "memory", [{"rule": r, "MB": round(peak / 1e6)} for r, peak in sorted(memory.items())]
    )
    heading = f"From nothing. The largest job holds {max(memory.values()) / 1e6:.0f} MB."
    write("build", {heading: rows}, ["snakemake"])
