"""Wall time and memory of builds from nothing."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from common import ROOT, watch, write, write_csv

BUILDS = [("fig1 fig2 fig3", 2), ("tables", 2), ("all", 2)]
BASELINE = "b769aa8"  # the commit of release 0.2.0


def from_a_fresh_clone(commit):
    """The README's command, with the install and with empty caches."""
    with tempfile.TemporaryDirectory() as folder:
        clone = Path(folder, "clone")
        subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
        subprocess.run(["git", "checkout", "--quiet", commit], cwd=clone, check=True)
        cold = [
            f"{name}={folder}/cache" for name in ("XDG_CACHE_HOME", "PIP_CACHE_DIR", "UV_CACHE_DIR")
        ]
        run = [
            "env",
            "-u",
            "PYTHONPATH",
            f"PYTHON={os.path.realpath(sys.executable)}",
            *cold,
            "./run",
        ]
        install, _ = watch([*run, "true"], clone)
        build, _ = watch([*run, "snakemake", "--cores", "2"], clone)
    return {"install (s)": install["seconds"], "build (s)": build["seconds"]}


def against_the_baseline():
    old, new = from_a_fresh_clone(BASELINE), from_a_fresh_clone("HEAD")
    ratio = sum(new.values()) / sum(old.values())
    return [
        {"code": "release 0.2.0", **old, "ratio": 1.0},
        {"code": "this one", **new, "ratio": ratio},
    ]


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
    write("build", {heading: rows, "From a fresh clone": against_the_baseline()}, ["snakemake"])
