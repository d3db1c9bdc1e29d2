"""Merge the layers of configuration, and validate them before any job starts."""

import re
import reprlib
import sys
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from functools import reduce
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, ValidationError, create_model

from monitored_dyson.experiments.experiment import experiment, folders, part, what_is_missing
from monitored_dyson.experiments.fields import Section, Seed, blank
from monitored_dyson.experiments.study.settings import Study, grid_points
from monitored_dyson.pipeline.config import extra
from monitored_dyson.pipeline.config.flags import config_flags
from monitored_dyson.pipeline.config.yaml_text import ConfigError, parse_override, read_yaml
from monitored_dyson.pipeline.paths import ROOT
from monitored_dyson.pipeline.setups import Setup

# Each folder of experiments/ is a section of the config, so a new figure needs no entry in a list.
_FOLDERS = [name for name in folders() if name != "study"]
_WHOLE = [name for name in _FOLDERS if not what_is_missing(name)]  # `load_config` refuses others
FIGURES = sorted(_WHOLE, key=lambda name: experiment(name).position)

MAX_STUDIES = 1000
MAX_BUILD_SHARDS = 50_000  # each is a job, and Snakemake holds all jobs in memory

Config = dict[str, Any]  # validated, and with no default left open


def _file_name(name: str) -> str:
    reserved = re.match(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)", name)  # by Windows
    if reserved or not re.fullmatch(r"[A-Za-z0-9]([\w.-]{0,62}\w)?", name, re.ASCII):
        raise ValueError("should be a safe file name: up to 64 of A-Z, a-z, 0-9, with _ . - inside")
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
    "strict": (bool, ...),
    **{name: (part(name, "settings").Settings, ...) for name in FIGURES},
    "studies": (_Studies, {}),
    "extra": (Annotated[dict, BeforeValidator(lambda keys: extra.typed(blank(keys) or {}))], {}),
}
_Schema = create_model("Config", __base__=Section, **_KEYS)


def workflow_config(
    directives: list[Path], files: list[Path], entries: list[str], module: Config | None
) -> Config:
    """The config of a build, from `configfile:` directives, --configfile and --config.

    `module` is None, unless another workflow imports this one. It is then what the importer
    passed as `config:`, which replaces all layers but the defaults.
    """
    if repeated := config_flags(sys.argv[1:]).repeated:
        raise ConfigError(
            f"{repeated[0]} is given more than once, and plain Snakemake would drop all but the "
            "last. List its values after one flag."
        )
    in_folder = files_in_folder([*directives, *files])
    layers = [read_yaml(path) for path in in_folder]
    layers += [_our_keys(read_yaml(path)) for path in directives]
    layers += [read_yaml(path) for path in files]
    layers += [parse_override(entry) for entry in entries]
    if module:  # an importer that passes no config leaves the layers above
        layers = [module]
    if module is not None:  # the importing workflow has keys of its own
        layers = [_our_keys(layer) for layer in layers]
    return load_config([ROOT / "config.yaml"], *layers)


def _our_keys(layer: Config) -> Config:
    """A layer without the keys of the user's workflow. A likely typo stays, to be refused later."""
    # Keys such as `struct` were the user's own before we had `strict`, so they are no typos of it.
    typo_prone = [key for key in _KEYS if key != "strict"]
    return {
        key: layer[key]
        for key in layer
        if key in _KEYS or get_close_matches(str(key), typo_prone, cutoff=0.75)
    }


def load_config(files: Iterable[str | Path], *overrides: Mapping[str, Any]) -> Config:
    """Merge and validate a config. Later files win key by key, and `overrides` win over all."""
    _check_folders()
    merged: dict = reduce(_merge, [*map(read_yaml, files), *overrides], {})
    try:
        config = _Schema.model_validate(merged).model_dump()
    except ValidationError as error:
        raise ConfigError(_explain(error.errors()[0])) from None
    _check_file_names(config)
    _apply_limits(config)
    return config


def setups(config: Config) -> dict[str, Setup]:
    found = [Setup(name, name, config[name] | {"seed": config["seed"]}) for name in FIGURES]
    for title, study in config["studies"].items():
        seed = config["seed"] if study["seed"] is None else study["seed"]
        found.append(Setup(f"studies/{title}", "study", study | {"seed": seed, "title": title}))
    return {setup.name: setup for setup in found}


def files_in_folder(given: Iterable[Path]) -> list[Path]:
    """The working folder's config.yaml, if any. An unread one such as config.yml is refused."""
    read = [path for path in [*given, Path("config.yaml")] if path.exists()]
    for path in sorted(Path().iterdir()):
        has_a_near_name = re.fullmatch(r"(?i)config(\.ya?ml|\.txt)+", path.name)
        if not has_a_near_name or not path.is_file():
            continue
        is_read = any(path.samefile(other) for other in read)
        if not is_read and _may_be_ours(path):
            raise ConfigError(
                f"{path} would be ignored. Name it config.yaml, or pass it with --configfile."
            )
    # A disk that ignores case also finds Config.yaml under this name, which `glob` might not.
    return [Path("config.yaml")] if Path("config.yaml").exists() else []


def _may_be_ours(path: Path) -> bool:
    try:
        return any(key in _KEYS for key in read_yaml(path))
    except ConfigError:  # an unreadable file may be a broken config of ours
        return True


def _check_folders() -> None:
    for name in _FOLDERS:
        if missing := what_is_missing(name):
            raise ConfigError(
                f"experiments/{name}/ is taken for a figure, but it lacks {missing}. "
                "See “Add a figure” in docs/extending.md."
            )


def _check_file_names(config: Config) -> None:
    owners: dict[str, str] = {}
    for name, setup in setups(config).items():
        for picture in setup.pictures:
            owner = owners.setdefault(picture.lower(), name)  # some disks ignore case
            if owner != name:
                raise ConfigError(
                    f"{owner} and {name} would both write figures/{picture}.png. "
                    "Give one of them another file name, in the EXPERIMENT of its __init__.py."
                )


def _apply_limits(config: Config) -> None:
    """Refuse a config beyond the library's limits on an ensemble, or our limit on a build."""
    # Each grid point has a shard, so too many points are refused before all studies are planned.
    points = sum(grid_points(study) for study in config["studies"].values())
    shards = 0
    for name, setup in setups(config).items():
        grids_too_large = setup.kind == "study" and points > MAX_BUILD_SHARDS
        try:
            for plan in setup.plans.values():
                shards += len(plan.sizes())
                if grids_too_large or shards > MAX_BUILD_SHARDS:
                    raise ValueError(
                        f"the whole config passes its limit of {MAX_BUILD_SHARDS:,} simulation "
                        "jobs. Lower ntraj, or split the grid over several folders."
                    )
        except ValueError as error:
            raise ConfigError(f"{name.replace('/', '.')}: {error}") from None


def _merge(base: Any, layer: Any) -> Any:
    if not (isinstance(base, Mapping) and isinstance(layer, Mapping | None)):
        return layer
    items = (layer or {}).items()  # None is a section whose lines are all commented out
    return {**base, **{key: _merge(base.get(key), value) for key, value in items}}


def _explain(error: Mapping[str, Any]) -> str:
    """One of Pydantic's errors, as the dotted key of the config and what is wrong with it."""
    # "loc" also has positions in lists, and the marker "[key]" if a mapping's key is at fault.
    names = [part for part in error["loc"] if isinstance(part, str) and part != "[key]"]
    key = ".".join(names)
    message = error["msg"].removeprefix("Value error, ").removeprefix("Input ")
    if error["type"] == "missing":
        message = "is missing"
    elif error["type"] == "int_from_float":
        message = f"should be a valid integer, even within a range, got {error['input']}"
    elif not isinstance(error["input"], dict):
        value = error["input"]
        message += f", got {reprlib.repr(value) if isinstance(value, str | list) else value}"
    return f"{key}: {message}" if key else message
