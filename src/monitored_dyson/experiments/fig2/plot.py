"""Figure 2: the density of the exponents, from semicircle to square."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from monitored_dyson.experiments.fig2.settings import Settings
from monitored_dyson.experiments.style import COLOURS, MARKERS, key, letter, page, ramp


def draw(s: Settings, table: pd.DataFrame, prediction: pd.DataFrame) -> Figure:
    # The densities are stacked on the left; the crossover and their legend share the right.
    figure = page(2.3 * max(len(s.tau), 2))
    left, right = figure.subfigures(1, 2, False, width_ratios=[1.75, 1])[0]
    axes = list(left.subplots(len(s.tau), squeeze=False).flat)
    crossover, legend = right.subplots(2, height_ratios=[1.6, 1])
    curves = prediction[prediction["series"] == "curve"]
    for ax, value in zip(axes, s.tau, strict=True):
        handles = _density(ax, table[table["tau"] == value], curves[curves["tau"] == value])
    legend.legend(handles=handles, loc="center left")
    legend.set_axis_off()
    limits = curves[curves["n"] == float("inf")]
    _crossover(crossover, limits[limits["tau"].isin(s.crossover_tau)])
    letter([*axes, crossover], [rf"$\tau = {value:.15g}$" for value in s.tau] + [r"$n\to\infty$"])
    return figure


def _density(ax: Axes, bins: pd.DataFrame, curves: pd.DataFrame) -> list[Line2D]:
    handles = []
    for (n, rows), colour, marker in zip(bins.groupby("n"), COLOURS, MARKERS, strict=False):
        curve = curves[curves["n"] == n]
        ax.plot(curve["left"], curve["density"], color=colour, lw=0.8)
        centres = (rows["left"] + rows["right"]) / 2
        look: dict = {"color": colour, "marker": marker, "ms": 2}
        ax.errorbar(centres, rows["simulated"], rows["stderr"], ls="", elinewidth=0.4, **look)
        handles.append(key(f"$n = {n}$", lw=0.8, **look))
    limit = curves[curves["n"] == float("inf")]
    handles += ax.plot(
        limit["left"], limit["density"], "k", lw=0.8, zorder=3, label=r"$n\to\infty$, Eq. (92)"
    )
    handles += [key("sampled", marker="o", ls="", ms=2), key("exact, Eq. (140)", lw=0.5)]
    ax.set(xlabel="$w$", ylabel=r"$f_\tau(w)$", ylim=(0, None))
    ax.set_xlim(bins["left"].min(), bins["right"].max())
    return handles


def _crossover(ax: Axes, limits: pd.DataFrame) -> None:
    groups = limits.groupby("tau")
    for (tau, curve), colour in zip(groups, ramp(len(groups)), strict=True):
        scaled = curve["left"] / curve["edge"], curve["edge"] * curve["density"]
        ax.plot(*scaled, color=colour, label=rf"$\tau = {tau:.15g}$")
    ax.set(xlabel="$w/w_e$", ylabel=r"$w_e\, f_\tau(w)$", ylim=(0, None))
    ax.legend(loc="lower center", labelspacing=0.25)
