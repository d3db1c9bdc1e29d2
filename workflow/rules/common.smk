# The validated config, the files that follow from it, and how a job is started.

import json
import os
import re
import sys
from dataclasses import asdict
from pathlib import Path

ROOT = Path(workflow.main_snakefile).parent
if (ROOT / "src").is_dir():
    # A checkout runs its own code, whatever else is installed.
    sys.path.insert(0, str(ROOT / "src"))
    os.environ["PYTHONPATH"] = os.pathsep.join(
        filter(None, [sys.path[0], os.environ.get("PYTHONPATH")])
    )

from monitored_dyson.command import TARGETS
from monitored_dyson.pipeline import stages
from monitored_dyson.pipeline.code import fingerprint
from monitored_dyson.pipeline.config import (
    EXTENSIONS,
    FIGURES,
    PAPER,
    ConfigError,
    experiments,
    load_config,
)
from monitored_dyson.pipeline.lock import take_folder
from monitored_dyson.pipeline.yaml_text import parse_override

# Snakemake's own loader misreads numbers and hides duplicate keys, so the text is read here.
try:
    CONFIG = load_config(
        [ROOT / "config.yaml", *Path().glob("config.yaml"), *workflow.config_settings.configfiles],
        *map(parse_override, workflow.config_settings.config_args or []),
    )
except ConfigError as error:
    raise WorkflowError(f"Configuration error: {error}") from None

EXPERIMENTS = experiments(CONFIG)
SHARDS = {shard.path: shard for each in EXPERIMENTS.values() for shard in stages.shards(each)}
STUDIES = [name for name in EXPERIMENTS if name not in FIGURES]

PYTHON = sys.executable
SCRIPTS = ROOT / "workflow" / "scripts"
RUN = "{PYTHON:q} -P {SCRIPTS:q}/{rule}.py {params.job:q}"
LOG = " > {log:q} 2>&1"


def allow(mem_mb, minutes):
    """Resources for a cluster, from numbers or functions of the wildcards. A retry gets more."""

    def scaled(amount):
        return lambda wildcards, attempt: attempt * int(
            amount(wildcards) if callable(amount) else amount
        )

    return {"mem_mb": scaled(mem_mb), "runtime": scaled(minutes)}


def reading_minutes(paths):
    """The time to go through shards several times over."""
    return 5 + len(paths) // 20


def job(script, *modules, **arguments):
    """A job's arguments and the fingerprint of its code. A change in either reruns it."""
    modules = [f"monitored_dyson.{module}" for module in modules]
    code = fingerprint(SCRIPTS / f"{script}.py", *modules)
    return json.dumps({"code": code, "arguments": arguments}, sort_keys=True)


def shard_paths(name, checks=False):
    return [shard.path for shard in stages.shards(EXPERIMENTS[name], checks)]


def stored(name, checks=False):
    """The Parquet files behind one figure."""
    experiment = EXPERIMENTS[name]
    return [*shard_paths(name, checks), experiment.prediction_path, experiment.table_path]


def readable(name):
    """What a reader opens: the figure and its numbers."""
    figure, table = EXPERIMENTS[name].figure, EXPERIMENTS[name].table
    return [f"figures/{figure}.png", f"figures/{figure}.pdf", f"results/{table}.csv"]


def products(*names):
    return [path for name in names for path in stored(name) + readable(name)]


def experiment_of(wildcards):
    """The experiment that a job's one wildcard names: by its name, its table or its figure."""
    ((field, value),) = wildcards.items()
    return next(each for each in EXPERIMENTS.values() if getattr(each, field) == value)


def any_experiment(field):
    return "|".join(re.escape(getattr(each, field)) for each in EXPERIMENTS.values())


wildcard_constraints:
    name=any_experiment("name"),
    table=any_experiment("table"),
    figure=any_experiment("figure"),
