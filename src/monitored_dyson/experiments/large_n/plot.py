"""The density at every time and at small n, and the fluctuations that Eq. (33) misses."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from monitored_dyson.experiments import style
from monitored_dyson.experiments.large_n.settings import Settings
from monitored_dyson.experiments.style import Figure


def draw(s: Settings, table: pd.DataFrame, prediction: pd.DataFrame) -> Figure:
    figure, axes = style.panels(3, height=2.9)
    relaxing, stationary, variance = axes
    curves, means = (frame[frame["series"] == "density"] for frame in (prediction, table))
    markers = cycle(style.MARKERS)

    def plot_density(ax: Axes, curve: pd.DataFrame, rows: pd.DataFrame, **look: Any) -> None:
        ax.plot(curve["log_u"], curve["exact"], **look)  # u = nλ
        style.points(ax, rows["log_u"], rows, color=look["color"], marker=next(markers), ms=2)

    for t, colour in zip(s.times, style.ramp(len(s.times), "time"), strict=True):
        curve, rows = curves[curves["t"] == t], means[means["t"] == t]
        plot_density(relaxing, curve, rows, color=colour, label=rf"$\Gamma t = {t:.15g}$")
    for n, colour in zip(s.small_n, style.ramp(len(s.small_n)), strict=True):
        curve, rows = curves[curves["n"] == n], means[means["n"] == n]
        plot_density(stationary, curve, rows, color=colour, label=f"$n = {n}$")

    limit = curves[(curves["n"] == np.inf) & (curves["t"] == np.inf)]
    _add_limit(relaxing, limit, r"$t\to\infty$", rf"lines: $n\to\infty$; points: $n = {s.n}$")
    _add_limit(stationary, limit, r"$n\to\infty$", "lines and points: the same $n$")
    _plot_variance(variance, table[table["series"] == "variance"], prediction)
    titles = ["from $I/n$", "stationary", "fluctuations"]
    style.letter(axes, [f"{title}, $x = {s.x:.15g}$" for title in titles])
    return figure


def _add_limit(ax: Axes, limit: pd.DataFrame, label: str, legend_title: str) -> None:
    """Plot the stationary density for n → ∞, fit the axes to it, and add the legend."""
    ax.plot(limit["log_u"], limit["exact"], color=style.ink(), label=label)
    visible = limit.loc[limit["exact"] > 1e-3, "log_u"]
    ax.set(xlabel=r"$\log n\lambda$", ylabel="smoothed density")
    ax.set_xlim(visible.min() - 0.2, visible.max())
    ax.set_ylim(0, 1.5 * ax.get_ylim()[1])  # room for the legend
    legend = ax.legend(loc="upper center", ncols=2, columnspacing=0.7, handlelength=1.3)
    legend.set_title(legend_title)
    legend.get_title().set_fontsize("small")


def _plot_variance(ax: Axes, rows: pd.DataFrame, prediction: pd.DataFrame) -> None:
    """Plot the purity's variance against n, with a labelled level line for each limit."""
    solved = prediction[prediction["series"] == "variance curve"]
    ax.plot(solved["n"], solved["exact"], color=style.GREY)
    style.points(ax, rows["n"], rows, color=style.GREY)

    limits = prediction[prediction["n"] == np.inf].set_index("series")["exact"]
    where: dict = {"xycoords": ax.get_yaxis_transform(), "textcoords": "offset points"}
    for name, label, colour, dashes in [
        ("normalised", "Eq. (33), normalised", style.RED, ":"),
        ("variance", r"$n\to\infty$", style.ink(), "-"),
        ("fixed trace", "Eq. (33),\nfixed trace", style.RED, "--"),
    ]:
        ax.axhline(limits[name], lw=0.9, color=colour, ls=dashes)
        # The lowest line can be near the next one, so its label goes below it.
        offset, anchor = ((0, -3), "top") if name == "fixed trace" else ((0, 3), "baseline")
        ax.annotate(label, (0.03, limits[name]), offset, c=colour, size="small", va=anchor, **where)

    ax.set(xscale="log", xlabel="$n$", ylabel=r"$n^2\,\mathrm{Var}(n\,\mathrm{tr}\,\rho^2)$")
    ax.set_xticks([2, 4, 8, 16, 32], ["2", "4", "8", "16", "32"])
    ax.set_xticks([], minor=True)
    ax.set_ylim(0, 1.15 * limits["normalised"])
    ax.legend(handles=style.solved_and_simulated(), loc="lower right")
