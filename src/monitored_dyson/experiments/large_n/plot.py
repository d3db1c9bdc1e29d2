"""The density at every time and at small n, and the fluctuations that Eq. (33) misses."""

import numpy as np
import pandas as pd

from monitored_dyson.experiments import style
from monitored_dyson.experiments.large_n.settings import Settings
from monitored_dyson.experiments.style import Figure


def draw(s: Settings, table: pd.DataFrame, prediction: pd.DataFrame) -> Figure:
    figure, axes = style.panels(3, height=2.9)
    relaxing, stationary, variance = axes
    curves, means = (frame[frame["series"] == "density"] for frame in (prediction, table))
    series = [  # each density: its panel, the column and value that select it, label, colour
        (relaxing, "t", t, rf"$\Gamma t = {t:.15g}$", colour)
        for t, colour in zip(s.times, style.ramp(len(s.times), "time"), strict=True)
    ]
    series += [
        (stationary, "n", n, f"$n = {n}$", colour)
        for n, colour in zip(s.small_n, style.ramp(len(s.small_n)), strict=True)
    ]
    for i, (ax, column, value, label, colour) in enumerate(series):
        curve = curves[curves[column] == value]
        rows = means[(means[column] == value) & ((means["t"] < np.inf) == (ax is relaxing))]
        ax.plot(curve["log_u"], curve["exact"], color=colour, label=label)  # u = nλ
        style.points(
            ax,
            rows["log_u"],
            rows,
            color=colour,
            marker=style.MARKERS[i % len(style.MARKERS)],
            ms=2,
        )
    limit = curves[(curves["n"] == np.inf) & (curves["t"] == np.inf)]
    legend_titles = {
        relaxing: rf"lines: $n\to\infty$; points: $n = {s.n}$",
        stationary: "lines and points: the same $n$",
    }
    for ax, label in [(relaxing, r"$t\to\infty$"), (stationary, r"$n\to\infty$")]:
        ax.plot(limit["log_u"], limit["exact"], color=style.ink(), label=label)
        visible = limit.loc[limit["exact"] > 1e-3, "log_u"]
        ax.set(xlabel=r"$\log n\lambda$", ylabel="smoothed density")
        ax.set_xlim(visible.min() - 0.2, visible.max())
        ax.set_ylim(0, 1.5 * ax.get_ylim()[1])  # room for the legend
        legend = ax.legend(loc="upper center", ncols=2, columnspacing=0.7, handlelength=1.3)
        legend.set_title(legend_titles[ax])
        legend.get_title().set_fontsize("small")

    solved = prediction[prediction["series"] == "variance curve"]  # the last panel starts here
    limits = prediction[prediction["n"] == np.inf].set_index("series")["exact"]
    variance.plot(solved["n"], solved["exact"], color=style.GREY)
    rows = table[table["series"] == "variance"]
    style.points(variance, rows["n"], rows, color=style.GREY)
    for name, label, colour, dashes in [
        ("normalised", "Eq. (33), normalised", style.RED, ":"),
        ("variance", r"$n\to\infty$", style.ink(), "-"),
        ("fixed trace", "Eq. (33),\nfixed trace", style.RED, "--"),
    ]:
        variance.axhline(limits[name], lw=0.9, color=colour, ls=dashes)
        below = name == "fixed trace"  # the lowest line, which can be near the next one
        where = (0.03, limits[name]), (0, -3 if below else 3)
        units = variance.get_yaxis_transform(), "offset points"
        variance.annotate(
            label, *where, *units, color=colour, fontsize="small", va="top" if below else "baseline"
        )
    variance.set(xscale="log", xlabel="$n$", ylabel=r"$n^2\,\mathrm{Var}(n\,\mathrm{tr}\,\rho^2)$")
    variance.set_xticks([2, 4, 8, 16, 32], ["2", "4", "8", "16", "32"])
    variance.set_xticks([], minor=True)
    variance.set_ylim(0, 1.15 * limits["normalised"])
    handles = [
        style.key("solved", color=style.GREY),
        style.key("simulation", color=style.GREY, marker="o", ls=""),
    ]
    variance.legend(handles=handles, loc="lower right")
    titles = ["from $I/n$", "stationary", "fluctuations"]
    style.letter(axes, [f"{title}, $x = {s.x:.15g}$" for title in titles])
    return figure
