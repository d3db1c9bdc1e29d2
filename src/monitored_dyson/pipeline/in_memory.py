"""The pipeline's stages for one figure, with no files. Pickles name `FigureData` in this module."""

from __future__ import annotations

import warnings
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from monitored_dyson.pipeline.config.loading import FIGURES, load_config, setups
from monitored_dyson.pipeline.paths import ROOT
from monitored_dyson.pipeline.setups import Setup
from monitored_dyson.shards import Shard
from monitored_dyson.support.arguments import choice

KEPT_SHARDS = 32  # some tables go through their shards several times


class FigureData(NamedTuple):
    table: pd.DataFrame  # the simulated means, each beside the theory's value
    prediction: pd.DataFrame  # the theory alone, with its smooth curves


def setup_of(name: str, settings: dict[str, Any]) -> Setup:
    arrays = {key: value for key, value in settings.items() if hasattr(value, "__array__")}
    section = settings | {key: np.asarray(value).tolist() for key, value in arrays.items()}
    seed = {"seed": section.pop("seed")} if "seed" in section else {}
    layer = {choice("name", name, FIGURES): section} | seed
    return setups(load_config([ROOT / "config.yaml"], layer))[name]


def data_of(setup: Setup) -> FigureData:
    prediction = setup.predict()
    with warnings.catch_warnings():
        if setup.kind == "real":  # which takes coarse steps on purpose, and extrapolates to zero
            warnings.filterwarnings("ignore", "dt = .* is far too coarse")
        table = setup.tabulate(prediction, lru_cache(KEPT_SHARDS)(Shard.sample))
    return FigureData(table, prediction)
