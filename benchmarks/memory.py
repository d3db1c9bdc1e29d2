"""The peak memory of each figure with ten times the default ntraj and bins."""

import json
import resource
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor

from monitored_dyson.pipeline.config.loading import FIGURES, load_config

from common import DETAILS, ROOT, watch, write

FACTOR = 10


def enlarged(name):
    default = load_config([ROOT / "config.yaml"])[name]
    return {key: FACTOR * default[key] for key in ("ntraj", "bins") if key in default}


def in_a_build(name):
    """The MB of its largest job."""
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", f"check_{name}"]
    flags = ["--cores", "1", "--config", f"{name}={json.dumps(enlarged(name))}"]
    with tempfile.TemporaryDirectory() as folder:
        _, peaks = watch([*command, *flags], folder)
    return round(max(peaks.values()) / 1e6)


def in_memory(name):
    """The MB of a new process that calls md.figure."""
    return int(subprocess.check_output([sys.executable, __file__, name]))


if __name__ == "__main__":
    if sys.argv[1:]:
        import monitored_dyson as md

        md.figure(sys.argv[1], **enlarged(sys.argv[1]))
        print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 // 10**6)  # KiB on Linux
    else:
        with ThreadPoolExecutor(2) as pool:  # each process has its own memory, so two can run
            jobs, calls = pool.map(in_a_build, FIGURES), pool.map(in_memory, FIGURES)
            rows = [
                {"figure": name, "largest job (MB)": job, "`md.figure` (MB)": call}
                for name, job, call in zip(FIGURES, jobs, calls, strict=True)
            ]
        write("memory", {"With ten times the default `ntraj` and `bins`": rows}, page=DETAILS)
