"""Merge the layers of configuration, and validate them before any job starts."""

import re
import reprlib
from collections.abc import Iterable, Mapping
from functools import reduce
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, ValidationError, create_model

from monitored_dyson.experiments.fields import Section, Seed, blank
from monitored_dyson.experiments.study.settings import Study
from monitored_dyson.pipeline.catalogue import EXPERIMENTS, FIGURES
from monitored_dyson.pipeline.setups import Setup
from monitored_dyson.pipeline.yaml_text import ConfigError, read_yaml

MAX_STUDIES = 1000
MAX_BUILD_SHARDS = 50_000  # each is a job, and Snakemake holds all jobs in memory

Config = dict[str, Any]  # validated, and with no default left open


def _file_name(name: str) -> str:
    reserved = re.match(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)", name)
    if reserved or not re.fullmatch(r"[A-Za-z0-9]([\w.-]{0,62}\w)?", name, re.ASCII):
        raise ValueError(
            "should be a safe file name: up to 64 ASCII letters and digits, with _ . - inside"
        )
    return name


def _distinct_files(studies: dict) -> dict:
    if len({name.lower() for name in studies}) < len(studies):
        raise ValueError("names should differ by more than case, which some disks ignore")
    return studies


_Studies = Annotated[
    dict[Annotated[str, AfterValidator(_file_name)], Study],
    Field(max_length=MAX_STUDIES),
    BeforeValidator(lambda studies: blank(studies) or {}),
    AfterValidator(_distinct_files),
]
_KEYS: dict[str, Any] = {
    "seed": (Seed, ...),
    "checksums": (Annotated[str, Field(min_length=1)], ...),
    **{name: (EXPERIMENTS[name].settings, ...) for name in FIGURES},
    "studies": (_Studies, {}),
}
_Schema = create_model("Config", __base__=Section, **_KEYS)


def load_config(files: Iterable[str | Path], *overrides: Mapping[str, Any]) -> Config:
    """Later files win over earlier ones, key by key, and `overrides` over all."""
    merged: dict = reduce(_merge, [*map(read_yaml, files), *overrides], {})
    try:
        config = _Schema.model_validate(merged).model_dump()
    except ValidationError as error:
        raise ConfigError(_explain(error.errors()[0])) from None
    _apply_limits(config)
    return config


def setups(config: Config) -> dict[str, Setup]:
    found = [Setup(name, name, config[name] | {"seed": config["seed"]}) for name in FIGURES]
    for title, study in config["studies"].items():
        seed = config["seed"] if study["seed"] is None else study["seed"]
        found.append(Setup(f"studies/{title}", "study", study | {"seed": seed, "title": title}))
    return {setup.name: setup for setup in found}


def files_in_folder(given: Iterable[Path]) -> list[Path]:
    """The working folder's config.yaml, if any. One under nearly that name is not passed over."""
    read = {path.resolve() for path in [*given, Path("config.yaml")]}
    for path in sorted(Path().iterdir()):
        near = re.fullmatch(r"(?i)config(\.ya?ml|\.txt)+", path.name) and path.is_file()
        if near and not any(other.exists() and path.samefile(other) for other in read):
            try:
                ours = bool(read_yaml(path).keys() & _KEYS)
            except ConfigError:
                ours = True
            if ours:
                raise ConfigError(
                    f"{path} would be ignored. Name it config.yaml, or pass it with --configfile."
                )
    return list(Path().glob("config.yaml"))


def _apply_limits(config: Config) -> None:
    """The library's limits on each ensemble, and the limit on the whole build."""
    total = 0
    for name, setup in setups(config).items():
        try:
            for plan in setup.plans.values():
                total += len(plan.sizes())
                if total > MAX_BUILD_SHARDS:
                    raise ValueError(
                        f"this takes the config past its limit of {MAX_BUILD_SHARDS:,} simulation "
                        "jobs. Lower ntraj, or split the grid over several folders."
                    )
        except ValueError as error:
            raise ConfigError(f"{name.replace('/', '.')}: {error}") from None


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
    elif error["type"] == "int_from_float":
        message = (
            f"should be a valid integer, as should each value of a range, got {error['input']}"
        )
    elif not isinstance(error["input"], dict):
        value = error["input"]
        message += f", got {reprlib.repr(value) if isinstance(value, str | list) else value}"
    return f"{key}: {message}" if key else message
