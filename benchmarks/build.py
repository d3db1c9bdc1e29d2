"""Wall time and memory of builds from nothing."""

import sys
import tempfile
from pathlib import Path

from common import DETAILS, ROOT, watch, write, write_csv

BUILDS = [("fig1 fig2 fig3", 2), ("tables", 2), ("all", 2)]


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
    write("build", {heading: rows}, ["snakemake"], page=DETAILS)
