"""One figure from Python, by the pipeline's stages but with no files."""

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from monitored_dyson.support.arguments import choice
from monitored_dyson.experiments.experiment import part
from monitored_dyson.experiments.style import style
from monitored_dyson.pipeline.code import ROOT
from monitored_dyson.pipeline.config import FIGURES, load_config, setups
from monitored_dyson.shards import Shard

KEPT_SHARDS = 32  # some tables go through their shards several times


def figure(name: str, /, **settings: Any) -> Figure:
    """Simulate, predict and draw one figure in memory. Nothing is written.

    Args:
        name: A section of the config, such as "fig1".
        settings: `seed`, and keys of that section. The others keep the default config's values.

    Example:
        >>> len(figure("fig1", n=8, x=[0.5, 2], ntraj=20).axes)
        2
    """
    name = choice("name", name, FIGURES)
    section = {
        key: np.asarray(value).tolist() if hasattr(value, "__array__") else value
        for key, value in settings.items()
    }
    seed = {"seed": section.pop("seed")} if "seed" in section else {}
    setup = setups(load_config([ROOT / "config.yaml"], {name: section} | seed))[name]
    prediction = setup.predict()
    table = setup.tabulate(prediction, lru_cache(KEPT_SHARDS)(Shard.sample))
    with style():
        return part(name, "plot").draw(setup.settings, table, prediction)
