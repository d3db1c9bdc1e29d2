"""Purification under real (β = 1) and complex (β = 2) measurements."""

import pandas as pd

from monitored_dyson.experiments import style
from monitored_dyson.experiments.real.settings import Settings
from monitored_dyson.experiments.style import Figure

LOOKS: dict[str, dict] = {
    "spectrum": {"marker": "o"},
    "matrix": {"marker": "s", "mfc": "none", "ms": 5.5, "mew": 0.6},
    "protocol": {"marker": "x", "ms": 6, "mew": 0.6},
}
COLOURS = {1: style.RED, 2: style.BLUE}  # by β


def draw(s: Settings, table: pd.DataFrame, prediction: pd.DataFrame) -> Figure:
    figure, axes = style.panels(len(s.n), height=3.2)
    for ax, size in zip(axes, s.n, strict=True):
        for beta, exact in prediction[prediction["n"] == size].groupby("beta"):
            label = rf"$\beta = {beta}$, {'solved' if beta == 1 and size > 2 else 'exact'}"
            ax.plot(exact["gamma_t"], exact["exact"], color=COLOURS[beta], label=label)
        means = table[table["n"] == size]
        for (beta, method), rows in means.groupby(["beta", "method"], sort=False):
            look = {"color": COLOURS[beta], "label": rf"$\beta = {beta}$, {method}"}
            style.points(ax, rows["gamma_t"], rows, **look, **LOOKS[method])
        ax.set(xlabel=r"$\gamma t$", ylabel=r"$\langle S_1\rangle$", yscale="log")
        ax.legend(loc="lower left", labelspacing=0.3)
    style.letter(axes, [f"$n = {size}$" for size in s.n])
    style.explain_crosses(figure, table)
    style.tidy_log_axes(figure)
    return figure
