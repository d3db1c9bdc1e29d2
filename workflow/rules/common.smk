# The validated config, the names of the files, and the helpers that all rules use.

from snakemake.utils import min_version

min_version("9.27")


include: "process.smk"


import copy
import re
from dataclasses import asdict
from functools import cache
from pathlib import Path

from monitored_dyson.pipeline.config.loading import FIGURES, ConfigError, setups, workflow_config
from monitored_dyson.pipeline.paths import PACKAGE, ROOT
from monitored_dyson.pipeline.report.summary import page_path
from monitored_dyson.pipeline.undocumented import config_sources, has_default_storage, is_module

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


def one_of(names):
    return "|".join(map(re.escape, names))


def allow(minutes, megabytes=lambda w: 1000):
    """A job's resources on a cluster, from functions of its wildcards. A retry gets more."""
    return {
        "runtime": lambda w, attempt: attempt * int(minutes(w)),
        "mem_mb": lambda w, attempt: attempt * int(megabytes(w)),
    }


include: "receipts.smk"
