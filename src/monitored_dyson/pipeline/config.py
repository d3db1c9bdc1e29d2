"""Merge the layers of configuration, and validate them before any job starts."""

import reprlib
from collections.abc import Iterable, Mapping
from functools import reduce
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from monitored_dyson.pipeline import stages
from monitored_dyson.pipeline.experiment import Experiment
from monitored_dyson.pipeline.schema import Config
from monitored_dyson.pipeline.yaml_text import ConfigError, read_yaml

# Each config section with a figure, and that figure's file name.
PAPER = {
    "fig1": "fig1_stationary_density",
    "fig2": "fig2_lyapunov_density",
    "fig3": "fig3_ranked_diffusion",
}
EXTENSIONS = {
    name: f"beyond_{name}" for name in ("purification", "qubit", "finite_n", "real", "rare_events")
}
FIGURES = PAPER | EXTENSIONS


def load_config(files: Iterable[str | Path], *overrides: Mapping[str, Any]) -> Config:
    """Later files win over earlier ones, key by key, and `overrides` over all."""
    merged: dict = reduce(_merge, [*map(read_yaml, files), *overrides], {})
    try:
        config = Config.model_validate(merged)
    except ValidationError as error:
        raise ConfigError(_explain(error.errors()[0])) from None
    for experiment in experiments(config).values():
        try:
            stages.shards(experiment)  # applies the library's own limits
        except ValueError as error:
            raise ConfigError(f"{experiment.name.replace('/', '.')}: {error}") from None
    return config


def experiments(config: Config) -> dict[str, Experiment]:
    sections = config.model_dump()
    found = [
        Experiment(name, name, sections[name] | {"seed": config.seed}, f"tables/{name}", figure)
        for name, figure in FIGURES.items()
    ]
    for title, study in sections["studies"].items():
        name = f"studies/{title}"
        seed = config.seed if study["seed"] is None else study["seed"]
        found.append(Experiment(name, "study", study | {"seed": seed, "title": title}, name, name))
    return {experiment.name: experiment for experiment in found}


def _merge(base: Any, layer: Any) -> Any:
    if not isinstance(base, Mapping):
        return layer
    if layer is None:  # a section whose lines are all commented out
        return base
    if not isinstance(layer, Mapping):
        return layer
    return {**base, **{key: _merge(base.get(key), value) for key, value in layer.items()}}


def _explain(error: Mapping[str, Any]) -> str:
    key = ".".join(part for part in error["loc"] if isinstance(part, str) and part != "[key]")
    message = error["msg"].removeprefix("Value error, ").removeprefix("Input ")
    if error["type"] == "missing":
        message = "is missing"
    elif not isinstance(error["input"], dict):
        value = error["input"]
        message += f", got {reprlib.repr(value) if isinstance(value, str | list) else value}"
    return f"{key}: {message}" if key else message
