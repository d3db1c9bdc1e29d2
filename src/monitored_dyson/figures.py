"""One of the build's figures from Python, with no files."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from monitored_dyson.experiments.experiment import has_part
from monitored_dyson.experiments.style import style
from monitored_dyson.pipeline.in_memory import FigureData, data_of, setup_of
from monitored_dyson.support.arguments import Refusal, refuse


def figure_data(name: str, /, **settings: Any) -> FigureData:
    """Simulate and predict one figure in memory, for those who draw their own plots.

    Args:
        name: A section of the config, such as "fig1".
        settings: `seed`, and keys of that section. The others keep the default config's values.

    Returns:
        The two DataFrames `.table` and `.prediction`. docs/data-format.md lists their columns.

    Example:
        >>> list(figure_data("fig3", n=3, gamma_t=[1, 2], ntraj=100).table)
        ['gamma_t', 'alpha', 'simulated', 'stderr', 'exact', 'integrated', 'integrated_stderr']
    """
    return data_of(setup_of(name, settings))


def figure(
    name: str, /, *, paper: bool = False, rc: Mapping[str, Any] | None = None, **settings: Any
) -> Figure:
    """Simulate, predict and draw one figure in memory. Nothing is written.

    Args:
        name: A section of the config, such as "fig1".
        paper: Whether to draw "fig1", "fig2" or "fig3" as the paper's caption describes it. The
            default is the detailed figure, which also shows how well the routes agree.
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
    if not isinstance(paper, bool | np.bool_):
        refuse("paper", "True or False", paper)
    plt.close(plt.figure())  # a backend sets itself up on first use, which `style` must not undo
    with style(rc):  # a bad setting is refused before the long part
        setup = setup_of(name, settings)
    if paper and not has_part(name, "paper_plot"):
        raise Refusal(
            f"{name} is not a figure of the paper, so it has no form for paper=True. "
            "Leave that argument out, or ask for fig1, fig2 or fig3."
        )
    data = data_of(setup)
    with style(rc):
        return setup.draw("paper_plot" if paper else "plot", *data)
