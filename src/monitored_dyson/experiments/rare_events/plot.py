"""Where a plain mean over trajectories misleads, error bar and all."""

import pandas as pd

from monitored_dyson.experiments import style
from monitored_dyson.experiments.fig3.settings import Settings
from monitored_dyson.experiments.style import Figure


def draw(s: Settings, table: pd.DataFrame, prediction: pd.DataFrame) -> Figure:
    alphas = sorted({1, s.n - 1}, reverse=True)
    figure, axes = style.panels(len(alphas), height=3.0)
    for ax, alpha in zip(axes, alphas, strict=True):
        rows = table[table["alpha"] == alpha]
        for columns, colour, marker, label in [
            (["plain", "plain_stderr"], style.RED, "s", "plain mean"),
            (["simulated", "stderr"], style.BLUE, "o", "importance sampling"),
        ]:
            ratio = rows[columns].div(rows["exact"], axis=0)
            ratio.columns = ["simulated", "stderr"]
            style.points(ax, rows["gamma_t"], ratio, color=colour, marker=marker, label=label)
        ax.axhline(1, color=style.ink(), lw=0.6)
        ax.set(xlabel=r"$\gamma t$", ylabel="estimate / exact", yscale="log")
        ax.legend(loc="lower left")
    sample = f"$n = {s.n}$, {s.ntraj:,} samples"
    style.letter(axes, [rf"$\langle\lambda_{{{alpha}}}\rangle$, {sample}" for alpha in alphas])
    style.tidy_log_axes(figure)
    return figure
