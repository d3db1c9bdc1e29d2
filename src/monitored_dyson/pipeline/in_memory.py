"""One figure from Python, by the pipeline's stages but with no files."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from monitored_dyson.experiments.experiment import part
from monitored_dyson.experiments.style import style
from monitored_dyson.pipeline.code import ROOT
from monitored_dyson.pipeline.config import FIGURES, load_config, setups
from monitored_dyson.pipeline.setups import Setup
from monitored_dyson.shards import Shard
from monitored_dyson.support.arguments import choice, refuse

KEPT_SHARDS = 32  # some tables go through their shards several times


class FigureData(NamedTuple):
    table: pd.DataFrame  # the simulated means, each beside the theory's value
    prediction: pd.DataFrame  # the theory alone, with its smooth curves


def figure_data(name: str, /, **settings: Any) -> FigureData:
    """Simulate and predict one figure in memory, for those who draw their own.

    Args:
        name: A section of the config, such as "fig1".
        settings: `seed`, and keys of that section. The others keep the default config's values.

    Returns:
        The two DataFrames `.table` and `.prediction`. docs/data-format.md lists their columns.

    Example:
        >>> list(figure_data("fig3", n=3, gamma_t=[1, 2], ntraj=100).table)
        ['gamma_t', 'alpha', 'simulated', 'stderr', 'exact']
    """
    return _data(_setup(name, settings))


def figure(name: str, /, *, rc: Mapping[str, Any] | None = None, **settings: Any) -> Figure:
    """Simulate, predict and draw one figure in memory. Nothing is written.

    Args:
        name: A section of the config, such as "fig1".
        rc: Matplotlib settings to lay over ours, such as "font.family" or "figure.figsize".
        settings: `seed`, and keys of that section. The others keep the default config's values.

    Returns:
        A pyplot figure, which stays open until you call `plt.close` on it.

    Example:
        >>> small = figure("fig1", n=8, x=[0.5, 2], ntraj=20, rc={"figure.figsize": (5, 2)})
        >>> small.get_size_inches()
        array([5., 2.])
    """
    if not isinstance(rc, Mapping | None):
        refuse("rc", "a dict of Matplotlib settings", rc)
    plt.close(plt.figure())  # a backend sets itself up on first use, which `style` must not undo
    with style(rc):  # a bad setting is refused before the long part
        setup = _setup(name, settings)
    data = _data(setup)
    with style(rc):
        return part(name, "plot").draw(setup.settings, *data)


def _setup(name: str, settings: dict[str, Any]) -> Setup:
    section = {
        key: np.asarray(value).tolist() if hasattr(value, "__array__") else value
        for key, value in settings.items()
    }
    seed = {"seed": section.pop("seed")} if "seed" in section else {}
    layer = {choice("name", name, FIGURES): section} | seed
    return setups(load_config([ROOT / "config.yaml"], layer))[name]


def _data(setup: Setup) -> FigureData:
    prediction = setup.predict()
    return FigureData(setup.tabulate(prediction, lru_cache(KEPT_SHARDS)(Shard.sample)), prediction)
