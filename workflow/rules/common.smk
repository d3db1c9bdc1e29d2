# The validated config, the names of the files, and the helpers that all rules use.

import copy
import os
import py_compile
import re
import sys
from contextlib import suppress
from dataclasses import asdict
from functools import cache
from importlib.util import cache_from_source
from pathlib import Path

# A checkout runs its own code, whatever else is installed.
SOURCE = Path(workflow.snakefile).resolve().parents[2] / "src"
if SOURCE.is_dir():
    sys.path.insert(0, str(SOURCE))
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(SOURCE), os.getenv("PYTHONPATH")]))
    # Python trusts its cached bytecode by date and size, unless that is marked to go by content.
    for source in SOURCE.rglob("*.py"):
        cached = Path(cache_from_source(source))
        with suppress(OSError):
            if not cached.exists() or cached.read_bytes()[4:5] != b"\3":
                mode = py_compile.PycInvalidationMode.CHECKED_HASH
                py_compile.compile(source, invalidation_mode=mode, quiet=2)

# Figures go to files. A notebook's shell names a backend that may not be installed here.
os.environ["MPLBACKEND"] = "agg"

from monitored_dyson.support.threads import ONE_THREAD

# This process computes nothing. Snakemake gives each job the threads that its rule asks for.
os.environ.update(ONE_THREAD)

from monitored_dyson.pipeline.audit import MISSING, STAMP, Audit
from monitored_dyson.pipeline.code import PACKAGE, ROOT, planned_code
from monitored_dyson.pipeline.config import FIGURES, ConfigError, setups, workflow_config
from monitored_dyson.pipeline.folder import python_at_a_plain_path
from monitored_dyson.pipeline.undocumented import config_sources, is_module

sys.executable = python_at_a_plain_path()
CONFIG_SOURCES, PASSED = config_sources(workflow), config if is_module(globals()) else None


def read_config():
    return workflow_config(*config_sources(workflow), PASSED)


@cache
def config_came_late():
    return config_sources(workflow) != CONFIG_SOURCES and read_config() != CONFIG


try:
    CONFIG = read_config()
except ConfigError as error:
    raise WorkflowError(f"Configuration error: {error}") from None
config = config | copy.deepcopy(CONFIG)  # for your own rules

SETUPS = setups(CONFIG)  # each figure and study with its parameters
PAPER = ["fig1", "fig2", "fig3"]
EXTENSIONS = [name for name in FIGURES if SETUPS[name].figure.startswith("beyond")]
STUDIES = [setup for name, setup in SETUPS.items() if name not in FIGURES]

VERDICT = "results/verdict.txt"
CHECKS, CHECKSUMS = "results/tables/checks.parquet", "results/checksums.parquet"
CLAIMS = {name: f"results/tables/{name}.parquet" for name in ("claims", "equations", "errata")}
PROOF = {"checks": CHECKS, **CLAIMS, "checksums": CHECKSUMS}  # the tables of outcomes
SUMMARY = "results/html/summary.html"
PAGES = {
    table: table.replace("results/", "results/html/", 1).removesuffix("parquet") + "html"
    for table in [*PROOF.values(), *(setup.table_path for setup in SETUPS.values())]
}

# `use rule ... with` would look for a relative path from its own file. Braces mark wildcards.
SCRIPTS = str(ROOT / "workflow/scripts").replace("{", "{{").replace("}", "}}")
AUDIT, AUDITED = Audit(), []


def audit(rule):
    """An input that is new whenever the job's receipts do not hold. See pipeline/audit.py."""
    AUDITED.append(rule)

    def stamp(wildcards):
        if config_came_late():
            raise WorkflowError("A `configfile:` that sets our keys must stand above our rules.")
        job = AUDIT.job(rule, wildcards.get("name"))
        if (fault := AUDIT.examine(job)) in (None, MISSING):
            return ancient(local(STAMP))
        logger.info(f"Out of date: {job.outputs[0]} ({fault})")
        return local(STAMP)

    return stamp


def expected(wildcards, input):
    """The recipe that each input must have. A job refuses a file that was made for another."""
    return AUDIT.keys(input)


def code(script, *files):
    """A hash of a script, of other files that it loads, and of all that they import."""
    return planned_code(ROOT / f"workflow/scripts/{script}.py", *files)


def one_of(names):
    return "|".join(map(re.escape, names))


def allow(minutes, megabytes=lambda w: 1000):
    """A job's resources on a cluster, from functions of its wildcards. A retry gets more."""
    return {
        "runtime": lambda w, attempt: attempt * int(minutes(w)),
        "mem_mb": lambda w, attempt: attempt * int(megabytes(w)),
    }


def readable(table):
    return table.removesuffix("parquet") + "md"


def in_report(category):
    """Snakemake calls this only to write a report, which must not mix the files of two configs."""

    def checked(wildcards):
        for job, fault in AUDIT.faults.items():
            # A failed check leaves no verdict, and the report should still show it.
            if fault and not job.outputs[0].endswith("verdict.txt"):
                raise WorkflowError(
                    f"No report was written, because {job.outputs[0]} is out of date ({fault}). "
                    "Build first, with the same config and flags, and with --keep-going if a "
                    "check fails."
                )
        return category(wildcards) if callable(category) else category

    return checked
