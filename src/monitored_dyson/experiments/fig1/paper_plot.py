"""Figure 1 as the paper's caption describes it: blue bars and an orange line for each x."""

import pandas as pd

from monitored_dyson.experiments import style
from monitored_dyson.experiments.fig1.plot import fit_axes
from monitored_dyson.experiments.fig1.settings import Settings
from monitored_dyson.experiments.style import Figure


def draw(s: Settings, table: pd.DataFrame, prediction: pd.DataFrame) -> Figure:
    figure, axes = style.panels(len(s.x), height=2.8, columns=2)
    curves = prediction[prediction["series"] == "curve"]
    for ax, x in zip(axes, s.x, strict=True):
        bins = table[table["x"] == x]
        curve = curves[curves["x"] == x]
        widths = bins["right"] - bins["left"]
        bars: dict = {"color": style.SKY, "edgecolor": style.BLUE, "lw": style.line_width(0.25)}
        ax.bar(bins["left"], bins["simulated"], widths, align="edge", label=f"$n = {s.n}$", **bars)
        limit: dict = {"color": style.ORANGE, "lw": style.line_width(1.3)}
        ax.plot(curve["left"], curve["density"], label=r"$n\to\infty$", **limit)
        if style.are_too_wide(bins["limit"], curve["density"]):
            style.bin_means(ax, bins, bins["limit"], style.ORANGE)
        fit_axes(ax, x, bins, curve)
        ax.set(xlabel=r"$\tilde\lambda$", ylabel=r"$f(\tilde\lambda)$")
        ax.legend(loc="upper right")
    style.letter(axes, [f"$x = {x:.15g}$" for x in s.x])
    return figure
