# The validated config, the files that follow from it, and how a job is started.

import json
import os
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

from monitored_dyson.pipeline import stages
from monitored_dyson.pipeline.code import fingerprint
from monitored_dyson.pipeline.config import FIGURES, ConfigError, experiments, load_config

# Snakemake's own loader misreads numbers and hides duplicate keys, so the files are read here.
try:
    CONFIG = load_config(
        [ROOT / "config.yaml", *Path().glob("config.yaml"), *workflow.config_settings.configfiles],
        workflow.config_settings.config,
    )
except ConfigError as error:
    raise WorkflowError(f"Configuration error: {error}") from None

EXPERIMENTS = experiments(CONFIG)
SHARDS = {shard.path: shard for each in EXPERIMENTS.values() for shard in stages.shards(each)}
VERDICT = "results/verdict.txt"

PYTHON = sys.executable
SCRIPTS = ROOT / "workflow" / "scripts"
RUN = "{PYTHON:q} -P {SCRIPTS:q}/{rule}.py {params.job:q}"
LOG = " > {log:q} 2>&1"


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
    return [*shard_paths(name, checks), experiment.path("predictions"), experiment.path("tables")]


def readable(name):
    """What a reader opens: the figure and its numbers."""
    pictures = [f"figures/{FIGURES[name]}.{suffix}" for suffix in ("png", "pdf")]
    return [*pictures, f"results/tables/{name}.csv"]


def products(name):
    return stored(name) + readable(name)


def summarise():
    if Path(VERDICT).exists() and set(workflow.dag_settings.targets) <= {"all"}:
        print("\n" + Path(VERDICT).read_text(encoding="utf-8"), file=sys.stderr)


STORED = sorted({path for name in FIGURES for path in stored(name, checks=True)})
STORED.append("results/tables/checks.parquet")
READABLE = [path for name in FIGURES for path in readable(name)] + ["results/tables/checks.md"]


wildcard_constraints:
    name="|".join(FIGURES),
    figure="|".join(FIGURES.values()),
