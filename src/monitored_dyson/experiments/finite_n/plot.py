"""Dephasing at finite n: the crossover in nx, the approach to Eq. (39), and the relaxation."""

from typing import Any

import numpy as np
import pandas as pd

from monitored_dyson.experiments import style
from monitored_dyson.experiments.finite_n.settings import Settings
from monitored_dyson.experiments.style import Axes, Figure


def draw(s: Settings, table: pd.DataFrame, prediction: pd.DataFrame) -> Figure:
    figure, axes = style.panels(4, height=3.0, columns=2)
    crossover, relaxation, convergence, coefficient = axes

    def rows(frame: pd.DataFrame, series: str, n: float) -> pd.DataFrame:
        return frame[(frame["series"] == series) & (frame["n"] == n)]

    # The upper panels have a curve and points for each n, and then the limits of large n.
    for n, colour, marker in zip(s.n, style.ramp(len(s.n)), style.MARKERS, strict=False):
        look = {"color": colour, "marker": marker}  # each n has one look in both upper panels
        curve, means = rows(prediction, "curve", n), rows(table, "stationary", n)
        _plot_against_nx(crossover, curve, color=colour, label=f"$n = {n}$")
        style.points(crossover, means["nx"], means, **look)
        curve, means = rows(prediction, "relaxation curve", n), rows(table, "relaxation", n)
        relaxation.plot(curve["t"], curve["exact_minus_log_n"], color=colour)
        style.points(relaxation, means["t"], means.assign(simulated=means["minus_log_n"]), **look)

    limit, eq40 = (rows(prediction, series, float("inf")) for series in ("curve", "eq40"))
    _plot_against_nx(crossover, limit, color=style.ink(), label=r"$n\to\infty$")
    _plot_against_nx(crossover, eq40, ls="--", color=style.RED, label="Eq. (40), corrected")
    crossover.set(xscale="log", xlabel="$nx$", ylabel=r"$\langle S_1\rangle$", ylim=(0, None))
    if len(s.nx) == 1:  # the legend gets the empty side
        crossover.set_xlim(s.nx[0] / 8, 2 * s.nx[0])
    crossover.legend(loc="upper left")

    line = relaxation.axhline(curve["eq39"].iloc[0], color=style.ink(), ls="-.", label="Eq. (39)")
    relaxation.set(xlabel=r"$\Gamma t$", ylabel=r"$\langle S_1\rangle - \log n$")
    relaxation.legend(handles=[*style.solved_and_simulated(), line], ncols=3, columnspacing=0.8)

    _plot_convergence(convergence, coefficient, prediction[prediction["series"] == "convergence"])
    titles = ["stationary entropy", f"from $I/n$, $x = {s.relaxation_x:.15g}$"]
    style.letter(axes, [*titles, "convergence in $n$", "the same, tending to $c(x)$"])
    style.explain_crosses(figure, table)
    style.tidy_log_axes(figure)
    return figure


def _plot_against_nx(ax: Axes, curve: pd.DataFrame, **look: Any) -> None:
    """Plot a curve of the theory. A single value of nx gets a short level line."""
    if len(curve) == 1:
        ax.plot(curve["nx"].item() * np.array([0.9, 1.1]), [curve["exact"].item()] * 2, **look)
    elif len(curve) > 1:
        ax.plot(curve["nx"], curve["exact"], **look)


def _plot_convergence(ax: Axes, times_n2: Axes, solved: pd.DataFrame) -> None:
    colours = style.ramp(solved["x"].nunique(), "x")
    for (x, rows), colour in zip(solved.groupby("x"), colours, strict=True):
        n, excess = rows["n"], rows["exact_excess"]  # of ⟨S₁⟩ - log n over Eq. (39)
        ax.plot(n, excess, ".-", color=colour, label=f"$x = {x:.15g}$")
        ax.plot(n, rows["leading_excess"], color=style.GREY, ls=":", lw=0.7)
        times_n2.plot(n, n**2 * excess, ".-", color=colour)
        times_n2.plot(n, n**2 * rows["leading_excess"], color=style.GREY, ls=":", lw=0.7)
    handles, _ = ax.get_legend_handles_labels()
    handles.append(style.key("$c(x)/n^2$", color=style.GREY, ls=":"))
    ax.legend(handles=handles, loc="lower left", labelspacing=0.2)
    times_n2.set(ylabel=r"$n^2\times$ excess")
    for panel in (ax, times_n2):
        panel.set(xscale="log", yscale="log", xlabel="$n$")
        panel.set_xticks(n, [f"{size:g}" for size in n])
        panel.set_xticks([], minor=True)
    ax.set(ylabel="excess over Eq. (39)", ylim=(None, 2 * solved["exact_excess"].max()))
