"""Figure 3 as the paper's caption describes it: one plot of all the mean eigenvalues."""

import pandas as pd

from monitored_dyson.experiments import style
from monitored_dyson.experiments.fig3.plot import label_ends
from monitored_dyson.experiments.fig3.settings import Settings
from monitored_dyson.experiments.style import Figure


def draw(s: Settings, table: pd.DataFrame, prediction: pd.DataFrame) -> Figure:
    figure = style.page(height=3.5, width=4.6)
    ax = figure.add_subplot()
    for (alpha, rows), colour in zip(table.groupby("alpha"), style.ramp(s.n), strict=True):
        curve = prediction[prediction["alpha"] == alpha]
        # The legend shows the top series for all of them.
        is_top = alpha == s.n
        ax.plot(curve["gamma_t"], curve["exact"], color=colour, label="theory" if is_top else None)
        style.points(ax, rows["gamma_t"], rows, color=colour, label="sampled" if is_top else None)

    ax.margins(x=0.02)
    ax.set(xlabel=r"$\gamma t$", ylabel=r"$\langle\lambda_\alpha\rangle$", yscale="log")
    ax.set_title(f"$n = {s.n}$", loc="left")
    ax.tick_params(which="both", right=False)  # which would seem to point at the labels
    label_ends(ax, table)
    ax.legend(loc="lower left")
    style.tidy_log_axes(figure)
    return figure
