"""Figure 2 as the paper's caption describes it: a panel for each τ, and one for the crossover."""

import numpy as np
import pandas as pd

from monitored_dyson.experiments import style
from monitored_dyson.experiments.fig2.plot import plot_crossover
from monitored_dyson.experiments.fig2.settings import Settings
from monitored_dyson.experiments.style import Axes, Figure

LIMIT_COLOUR = "#E00000"  # a purer red than the style's, which is near to orange
MOST_ROWS = 5  # of a legend that fits under the curves
COMPACT: dict = {"handlelength": 1.2, "handletextpad": 0.5, "labelspacing": 0.2}


def draw(s: Settings, table: pd.DataFrame, prediction: pd.DataFrame) -> Figure:
    count = len(s.tau) + 1
    figure, axes = style.panels(count, height=2.5, columns=2 if count == 4 else 3)
    *densities, crossover = axes
    curves = prediction[prediction["series"] == "curve"]
    for ax, tau in zip(densities, s.tau, strict=True):
        _plot_densities(ax, s, curves[curves["tau"] == tau])

    # All panels of densities have the same series, so the first one's legend serves them all.
    first = densities[0]
    if len(s.n) < MOST_ROWS and _has_room_below(curves[curves["tau"] == s.tau[0]]):
        first.legend(loc="lower center", **COMPACT)
    else:
        handles, _ = first.get_legend_handles_labels()
        figure.legend(handles=handles, loc="outside lower center", ncols=5, **COMPACT)

    plot_crossover(crossover, s, curves)
    columns = 1 if len(s.crossover_tau) <= MOST_ROWS else 2
    crossover.legend(loc="lower center", ncols=columns, columnspacing=0.5, **COMPACT)
    for ax in axes:
        ax.locator_params(axis="y", nbins=4)  # shorter labels leave the panels wider
    style.letter(axes, [rf"$\tau = {tau:.15g}$" for tau in s.tau] + [r"$n\to\infty$"])
    return figure


def _plot_densities(ax: Axes, s: Settings, curves: pd.DataFrame) -> None:
    """Plot the exact density at each n. A histogram's bins would be too wide for its ripples."""
    for n, colour in zip(s.n, style.ramp(len(s.n)), strict=True):
        curve = curves[curves["n"] == n]
        look: dict = {"color": colour, "lw": style.line_width(0.7)}
        ax.plot(curve["left"], curve["density"], label=f"$n = {n}$", **look)
    limit = curves[curves["n"] == np.inf]
    ax.plot(limit["left"], limit["density"], color=LIMIT_COLOUR, label=r"$n\to\infty$")
    ax.margins(x=0)
    ax.set(xlabel="$w$", ylabel=r"$f_\tau(w)$", ylim=(0, None))


def _has_room_below(curves: pd.DataFrame) -> bool:
    """Whether a legend fits under the middle of every curve. A late curve splits into peaks."""
    middle = curves[curves["left"].abs() < 0.7 * curves["edge"]]
    return middle["density"].min() > 0.5 * curves["density"].max()
