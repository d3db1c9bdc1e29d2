"""Dephasing at finite n: the approach to Eq. (39), the collapse in nx, and the relaxation."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from monitored_dyson.experiments.finite_n.settings import Settings
from monitored_dyson.experiments.style import (
    COLOURS,
    GREY,
    MARKERS,
    letter,
    mark_as_extension,
    panels,
    points,
    ramp,
)

DEFICIT = r"$\langle S_1\rangle - \log n$"


def draw(s: Settings, table: pd.DataFrame, prediction: pd.DataFrame) -> Figure:
    figure, axes = panels(5, height=2.9)
    against_x, convergence, relaxation, collapse, excess = axes
    limits = dict(list(prediction.groupby("series")))
    stationary, moving = (table[table["series"] == s] for s in ("stationary", "relaxation"))

    for size, colour, marker in zip(s.n, ramp(len(s.n))[::-1], MARKERS, strict=False):
        look = {"color": colour, "marker": marker, "label": f"$n = {size}$"}
        rows, path = stationary[stationary["n"] == size], moving[moving["n"] == size]
        points(against_x, rows["x"], rows.assign(simulated=rows["minus_log_n"]), **look)
        points(collapse, rows["nx"], rows, **look)
        points(excess, rows["nx"], rows.assign(simulated=rows["excess"]), **look)
        collapse.plot(rows["nx"], rows["simulated"], color=colour, lw=0.5)
        points(relaxation, path["t"], path.assign(simulated=path["minus_log_n"]), **look)
        relaxation.plot(path["t"], path["minus_log_n"], color=colour, lw=0.5)

    against_x.set(xscale="log", xlabel="$x$", ylabel=DEFICIT)
    against_x.plot(
        limits["curve"]["x"], limits["curve"]["limit"], "k", label=r"$n\to\infty$, Eq. (39)"
    )

    _convergence(convergence, stationary, s.n)

    collapse.set(
        xscale="log",
        xlabel="$nx$",
        ylabel=r"$\langle S_1\rangle$",
        ylim=(0, collapse.get_ylim()[1]),
    )
    line = collapse.plot(
        limits["collapse"]["x"],
        limits["collapse"]["limit"],
        "k--",
        label=r"$1+\log(nx/2)$, Eq. (40)",
    )
    excess.set(xscale="log", xlabel="$nx$", ylabel="excess over Eq. (39)")

    relaxation.set(xlabel=r"$\Gamma t$", ylabel=DEFICIT)
    relaxation.axhline(moving["eq39"].iloc[0], color="black")
    handles = against_x.get_legend_handles_labels()[0]
    legend = figure.add_subplot(2, 3, 6)
    legend.legend(handles=[*handles[1:], handles[0], *line], loc="center left")
    legend.set_axis_off()

    titles = [
        "stationary entropy",
        "convergence in $n$",
        f"from $I/n$, $x = {s.relaxation_x:.15g}$",
    ]
    letter(axes, [*titles, "entropy against $nx$", "its excess against $nx$"])
    mark_as_extension(figure, "dephasing at finite $n$")
    return figure


def _convergence(ax: Axes, stationary: pd.DataFrame, n: list[int]) -> None:
    # The values of x that most sizes share.
    shared = stationary["x"].value_counts().sort_index().nlargest(5).sort_index().index
    for x, colour, marker in zip(shared, COLOURS, MARKERS, strict=False):
        rows = stationary[stationary["x"] == x]
        look = {"color": colour, "marker": marker, "label": f"$x = {x:g}$"}
        points(ax, rows["n"], rows.assign(simulated=rows["excess"]), **look)
        ax.plot(rows["n"], rows["excess"], color=colour, lw=0.5)
    top = stationary.loc[stationary["x"].isin(shared), "excess"].abs().max()
    guide = [6 * top * (n[0] / size) ** 2 for size in n]
    ax.plot(n, guide, color=GREY, ls="--", label=r"$\propto 1/n^2$")
    ax.set(xscale="log", yscale="log", xlabel="$n$", ylabel="excess over Eq. (39)")
    ax.set_xticks(n, map(str, n))
    ax.set_xticks([], minor=True)
    ax.legend(loc="lower left", labelspacing=0.15, fontsize=7.5, handletextpad=0.2, borderpad=0.1)
