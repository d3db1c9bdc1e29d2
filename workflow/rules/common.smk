# The validated config, the names of the files, and the helpers that all rules use.

from snakemake.utils import min_version

min_version("9.27")


include: "process.smk"


import atexit
import copy
import re
from dataclasses import asdict
from functools import cache
from pathlib import Path

from monitored_dyson.pipeline.config.loading import FIGURES, ConfigError, setups, workflow_config
from monitored_dyson.pipeline.freshness.audit import STAMP, Audit
from monitored_dyson.pipeline.freshness.code import planned_code
from monitored_dyson.pipeline.paths import PACKAGE, ROOT
from monitored_dyson.pipeline.undocumented import (
    config_sources,
    has_default_storage,
    is_module,
)

if has_default_storage(workflow):
    raise WorkflowError(
        "This workflow cannot run with --default-storage-provider, because its receipts need the "
        "files themselves. Build on a shared disk. Your own rules can still use storage()."
    )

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
WILDCARD = re.compile(r"\{(\w+)(?:,(?:[^{}]|\{[^{}]*\})*)?\}")  # such as {name} or {name,\d{2}}
AUDIT, AUDITED_RULES = Audit(), []
atexit.register(AUDIT.drop_orphaned_receipts)


def recipe(script, *files, **arguments):
    """All that decides a job's result, apart from its inputs.

    That is its arguments, and hashes of its script, of other files that the script loads, and of
    all that they import. The script gets the arguments from `recorded`.
    """
    code = planned_code(ROOT / f"workflow/scripts/{script}.py", *files)
    return {"arguments": arguments, "code": code}


def audit(rule, recipe_of):
    """An input that is new whenever a job's receipts do not hold. See freshness/audit.py."""
    AUDITED_RULES.append(rule)

    def stamp(wildcards):
        if config_came_late():
            raise WorkflowError("A `configfile:` that sets our keys must stand above our rules.")
        after_reading()
        patterns = getattr(rules, rule).output
        outputs = [WILDCARD.sub(lambda found: wildcards[found[1]], str(path)) for path in patterns]
        job = AUDIT.examine(outputs, recipe_of(wildcards))
        if not job.is_stale:
            return ancient(local(STAMP))
        if line := AUDIT.news(job):
            logger.info(line)
        return local(STAMP)

    return stamp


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
        for job in AUDIT.jobs.values():
            # A failed check leaves no verdict, and the report should still show it.
            if job.fault and not job.outputs[0].endswith("verdict.txt"):
                raise WorkflowError(
                    f"No report was written, because {job.outputs[0]} is out of date ({job.fault}). "
                    "Build first, with the same config and flags, and with --keep-going if a "
                    "check fails."
                )
        return category(wildcards) if callable(category) else category

    return checked
