# The validated config, the jobs that follow from it, and how a rule runs one.

import os
import py_compile
import sys
from contextlib import suppress
from importlib.util import cache_from_source
from pathlib import Path

# A checkout runs its own code, whatever else is installed.
SOURCE = Path(workflow.main_snakefile).resolve().parent / "src"
if SOURCE.is_dir():
    sys.path.insert(0, str(SOURCE))
    os.environ["PYTHONPATH"] = os.pathsep.join(
        filter(None, [sys.path[0], os.environ.get("PYTHONPATH")])
    )
    # Python trusts its cached bytecode by date and size, unless that is marked to go by content.
    for module in SOURCE.rglob("*.py"):
        cached = Path(cache_from_source(module))
        with suppress(OSError):
            if not cached.exists() or cached.read_bytes()[4:5] != b"\3":
                mode = py_compile.PycInvalidationMode.CHECKED_HASH
                py_compile.compile(module, invalidation_mode=mode, quiet=2)

# Figures go to files. A notebook's shell names a backend that may not be installed here.
os.environ["MPLBACKEND"] = "agg"
# A job has one core. Further BLAS threads would only spin on those of other jobs.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from monitored_dyson.pipeline import build, jobs
from monitored_dyson.pipeline.code import ROOT
from monitored_dyson.command import TARGETS
from monitored_dyson.pipeline.config import files_in_folder, load_config
from monitored_dyson.pipeline.flags import config_flags
from monitored_dyson.pipeline.yaml_text import ConfigError, parse_override


def read_config():
    """Snakemake's own loader misreads numbers and hides duplicate keys, so the text is read here."""
    if repeated := config_flags(sys.argv[1:]).repeated:
        raise ConfigError(
            f"{repeated[0]} is given more than once, and plain Snakemake would drop all but the last. "
            "List its values after one flag."
        )
    files = list(map(Path, workflow.config_settings.configfiles))
    entries = workflow.config_settings.config_args or []
    files = [ROOT / "config.yaml", *files_in_folder(files), *files]
    return load_config(files, *map(parse_override, entries))


try:
    # A cluster's job reads this file again, and must not see later edits of the config.
    CONFIG, PACKS = build.frozen() if workflow.remote_exec else (read_config(), build.Packs())
except ConfigError as error:
    raise WorkflowError(f"Configuration error: {error}") from None

GRAPH = jobs.Graph(CONFIG)

PYTHON = sys.executable
SCRIPTS = ROOT / "workflow" / "scripts"
RUN = "{PYTHON:q} -P {SCRIPTS:q}/{rule}.py {params.key} > {log:q} 2>&1"
MESSAGE = "{rule} {params.name}"
SNAKEMAKE_MB = 500  # on a cluster, two Snakemake processes stand between Slurm and the script


def job_of(rule, wildcards):
    try:
        return GRAPH.jobs[rule, wildcards.get("name", "")]
    except KeyError:
        raise WorkflowError(f"This config has no job {rule} for {wildcards.name}.") from None


def inputs(rule):
    def paths(wildcards):
        job = job_of(rule, wildcards)
        schedule(job)
        # Inputs that are `ancient` start no job, whatever their dates.
        return list(job.inputs if job.key in STALE else map(ancient, job.inputs))

    return paths


def parameters(rule):
    return {
        "key": lambda wildcards: job_of(rule, wildcards).key,
        "name": lambda wildcards: job_of(rule, wildcards).name,
    }


def pack_of(rule):
    """The group in which a cluster runs a short job."""
    return lambda wildcards: pack_name(PACKS.get(job_of(rule, wildcards).key))


def pack_name(first):
    return first and f"pack_{first[:12]}"


def allow(rule, mem_mb=lambda job: 500, minutes=lambda job: len(job.inputs) // 20):
    """Resources for a cluster, from functions of the job. A retry gets more."""

    def memory(wildcards, attempt):
        return attempt * int(SNAKEMAKE_MB + mem_mb(job_of(rule, wildcards)))

    def runtime(wildcards, attempt):
        job = job_of(rule, wildcards)
        start = 5 if PACKS.get(job.key, job.key) == job.key else 1  # a pack's times add up
        return attempt * int(start + minutes(job))

    return {"mem_mb": memory, "runtime": runtime}
