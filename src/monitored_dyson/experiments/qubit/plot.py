"""One qubit: its entropy at any time, and its two closed laws."""

import numpy as np
import pandas as pd

from monitored_dyson.experiments import style
from monitored_dyson.experiments.qubit.settings import Settings
from monitored_dyson.experiments.style import Axes, Figure


def draw(s: Settings, table: pd.DataFrame, prediction: pd.DataFrame) -> Figure:
    figure, axes = style.panels(3, height=3.1)
    entropy_ax, omega_ax, radius_ax = axes
    exact, simulated = dict(list(prediction.groupby("series"))), dict(list(table.groupby("series")))

    colours = style.ramp(1 + len(s.x), "x")  # x = 0 comes first
    ends = {}  # each curve's last height and its colour, by its label
    for (x, curve), colour in zip(exact["entropy curve"].groupby("x"), colours, strict=True):
        entropy_ax.plot(curve["t"].iloc[:-1], curve["exact"].iloc[:-1], color=colour)
        entropy_ax.axhline(curve["exact"].iloc[-1], color=colour, ls=":", lw=0.7)  # t = ∞
        rows = simulated["entropy"][simulated["entropy"]["x"] == x]
        style.points(entropy_ax, rows["t"], rows, color=colour)
        ends[f"$x = {x:.15g}$"] = curve["exact"].iloc[-2], colour
    _label_curves(entropy_ax, ends)
    entropy_ax.set(xlabel=r"$\Gamma t$", ylabel=r"$\langle S_1\rangle$")

    by_time = list(style.ramp(len(s.density_times), "time"))
    _plot_pdfs(omega_ax, exact["omega curve"], simulated["omega"], "t", r"\Gamma t", by_time)
    omega_ax.set(xlabel=r"$\omega$", ylabel=r"$P(\omega, t)$")
    _plot_pdfs(radius_ax, exact["radius curve"], simulated["radius"], "x", "x", list(colours[1:]))
    radius_ax.set(xlabel="$r$", ylabel=r"$P_\mathrm{stat}(r)$")

    handles = [
        style.key("exact", color=style.GREY),
        style.key("integrated, or sampled at $x=0$", color=style.GREY, marker="o", ls=""),
        style.key(r"$t=\infty$", color=style.GREY, ls=":"),
    ]
    shows_bin_means = omega_ax.patches or radius_ax.patches
    if shows_bin_means:
        handles.append(style.key(style.BIN_MEANS, color=style.GREY, lw=0.7, ls="--"))
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles))
    style.letter(axes, ["entropy", "$x = 0$, Eq. (15)", "stationary, Eq. (14)"])
    style.explain_crosses(figure, table)
    return figure


def _label_curves(ax: Axes, ends: dict[str, tuple]) -> None:
    """Label each curve above its end, or in a legend if the ends are too close for that."""
    heights = [height for height, _ in ends.values()]
    low, high = ax.get_ylim()
    line_of_text = 0.07 * (high - low)  # the height of a label
    if np.diff([*heights, high]).min() > line_of_text:
        for label, (height, _) in ends.items():
            above_the_end = height + line_of_text / 3
            ax.text(0.97, above_the_end, label, ha="right", transform=ax.get_yaxis_transform())
        return
    handles = [style.key(label, color=colour) for label, (_, colour) in ends.items()]
    ax.legend(handles=handles, loc="upper center", ncols=2, handlelength=1, columnspacing=0.6)
    legend_rows = (len(handles) + 1) // 2
    ax.set_ylim(top=high + 2 * line_of_text * legend_rows)


def _plot_pdfs(
    ax: Axes, curves: pd.DataFrame, bins: pd.DataFrame, by: str, symbol: str, colours: list
) -> None:
    for (value, curve), colour in zip(curves.groupby(by), colours, strict=False):  # by t or x
        rows = bins[bins[by] == value]
        ax.plot(curve["left"], curve["exact"], color=colour, label=f"${symbol} = {value:.15g}$")
        if style.are_too_wide(rows["exact"], curve["exact"]):
            style.bin_means(ax, rows, rows["exact"], colour, label=None)
        style.points(ax, (rows["left"] + rows["right"]) / 2, rows, color=colour, ms=2)
    ax.set_ylim(0)
    ax.legend()
