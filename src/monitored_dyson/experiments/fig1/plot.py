"""Figure 1: the stationary density of the rescaled eigenvalues."""

import pandas as pd
from matplotlib.figure import Figure

from monitored_dyson.experiments.fig1.settings import Settings
from monitored_dyson.experiments.style import RED, SKY, letter, panels


def draw(s: Settings, table: pd.DataFrame, prediction: pd.DataFrame) -> Figure:
    figure, axes = panels(len(s.x), height=2.8, columns=2)
    curves = prediction[prediction["series"] == "curve"]
    for ax, value in zip(axes, s.x, strict=True):
        bins, curve = table[table["x"] == value], curves[curves["x"] == value]
        edges = [*bins["left"], bins["right"].iloc[-1]]
        ax.stairs(bins["simulated"], edges, fill=True, color=SKY, label=f"simulation, $n={s.n}$")
        ax.plot(curve["left"], curve["density"], color=RED, label=r"$n\to\infty$, Eq. (35)")
        ax.set(xlabel=r"$\tilde\lambda = 2n\lambda/x$", ylabel=r"$f(\tilde\lambda)$")
        ax.set(xlim=(edges[0], edges[-1]), ylim=(0, None))
        ax.legend(loc="upper right")
        if edges[0] == 0:
            # The thin tail, which carries most of the trace, shows only on a log scale.
            inset = ax.inset_axes((0.33, 0.24, 0.62, 0.48), yscale="log", xlim=ax.get_xlim())
            inset.stairs(bins["simulated"], edges, fill=True, color=SKY)
            inset.plot(curve["left"], curve["density"], color=RED)
            inset.tick_params(labelsize=8)
    letter(axes, [f"$x = {value:.15g}$" for value in s.x])
    return figure
