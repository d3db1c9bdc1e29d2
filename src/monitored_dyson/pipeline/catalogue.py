"""Every folder of experiments/, so that a new figure needs no entry in a list."""

import pkgutil
from importlib import import_module
from typing import Any

from monitored_dyson import experiments
from monitored_dyson.experiments.experiment import Experiment

_found = {
    folder.name: import_module(f"{experiments.__name__}.{folder.name}").EXPERIMENT
    for folder in pkgutil.iter_modules(experiments.__path__)
    if folder.ispkg
}
EXPERIMENTS: dict[str, Experiment[Any, Any]] = dict(
    sorted(_found.items(), key=lambda item: item[1].position)
)
# Each of these has one section of the config. A study has as many as the user writes.
FIGURES = [name for name in EXPERIMENTS if name != "study"]
EXTENSIONS = [name for name in FIGURES if EXPERIMENTS[name].figure.startswith("beyond")]
PAPER = [name for name in FIGURES if name not in EXTENSIONS]
