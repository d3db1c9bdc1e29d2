"""Figure 2: the density of the exponents w, from semicircle to square as τ = 4Γt grows."""

import math
from collections.abc import Iterator

import pandas as pd

from monitored_dyson.experiments import style
from monitored_dyson.experiments.fig2.settings import Settings
from monitored_dyson.experiments.style import Axes, Figure

INTEGRATED: dict = {"color": style.ORANGE, "marker": "s", "mfc": "none", "ms": 2.4, "mew": 0.6}


def draw(s: Settings, table: pd.DataFrame, prediction: pd.DataFrame) -> Figure:
    # The densities stand in rows of two with their legend below them. The crossover comes last.
    columns = min(len(s.tau), 2)
    rows = math.ceil(len(s.tau) / columns)
    heights = [4.3 * rows, 2.4]  # inches
    figure = style.page(sum(heights))
    upper, lower = figure.subfigures(2, 1, squeeze=False, height_ratios=heights).flat
    axes = [upper.add_subplot(rows, columns, i + 1) for i in range(len(s.tau))]
    crossover = lower.add_subplot()
    curves = prediction[prediction["series"] == "curve"]
    for ax, tau in zip(axes, s.tau, strict=True):
        _plot_densities(ax, table[table["tau"] == tau], curves[curves["tau"] == tau])
    colour = style.ramp(len(s.n))[0]  # the smallest n stands for all
    handles = [
        style.key("sampled from the exact law, Eq. (85)", marker="o", ls="", ms=2, color=colour),
        style.key("Eq. (22), integrated by “spectrum”", ls="", **INTEGRATED),
        style.key("exact at that $n$, Eq. (140)", lw=0.8, color=colour),
        style.key(r"$n\to\infty$, Eq. (92)", lw=0.5),
    ]
    shows_bin_means = any(ax.patches for ax in axes)
    if shows_bin_means:
        handles.append(style.key(style.BIN_MEANS, lw=0.7, ls="--", color=colour))
    upper.legend(handles=handles, loc="outside lower center", ncols=2)
    plot_crossover(crossover, s, curves)
    crossover.legend(loc="lower center", ncols=2, labelspacing=0.25)
    style.letter([*axes, crossover], [rf"$\tau = {tau:.15g}$" for tau in s.tau] + [r"$n\to\infty$"])
    return figure


def _plot_densities(ax: Axes, bins: pd.DataFrame, curves: pd.DataFrame) -> None:
    """Plot each series above the last, with its own copy of the limit n → ∞."""
    limit = curves[curves["n"] == float("inf")]
    # The series may overlap by half, unless they have split into peaks far above the limit.
    peak = limit["density"].max()
    excess = curves["density"].max() - peak
    rise = float(f"{max(0.55 * peak, 1.3 * excess):.1g}")  # one digit, since the label states it
    for i, (label, rows, look) in enumerate(_labelled_series(bins)):
        # The exact curve at this n, and the points of its histogram
        curve, shift = curves[curves["n"] == rows["n"].iloc[0]], i * rise
        ax.plot(curve["left"], curve["density"] + shift, color=look["color"], lw=0.8)
        if style.are_too_wide(rows["exact"], curve["density"]):
            style.bin_means(ax, rows, rows["exact"] + shift, look["color"], label=None)
        raised = rows.assign(simulated=rows["simulated"] + shift)
        style.points(ax, (rows["left"] + rows["right"]) / 2, raised, label=label, **look)

        # Its copy of the limit, and its label at the right edge
        thin: dict = {"color": style.ink(), "lw": 0.5, "zorder": 3}
        (limit_line,) = ax.plot(limit["left"], limit["density"] + shift, **thin)
        where: dict = {"xycoords": ax.get_yaxis_transform(), "textcoords": "offset points"}
        ax.annotate(label, (1, shift), (3, 1), fontsize="small", **where)
    limit_line.set_label(r"$n\to\infty$")
    ax.set(xlabel="$w$", ylabel=rf"$f_\tau(w)$, raised in steps of {rise:g}", ylim=(0, None))
    ax.set_xlim(bins["left"].min(), bins["right"].max())


def _labelled_series(bins: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame, dict]]:
    """The label, the points and the look of each series, from the bottom up."""
    rows = bins[bins["integrated"].notna()]
    if not rows.empty:
        rows = rows.assign(simulated=rows["integrated"], stderr=rows["integrated_stderr"])
        yield f"$n = {rows['n'].iloc[0]}$,\nintegrated", rows, INTEGRATED
    sizes = bins.groupby("n")
    for (n, rows), colour in zip(sizes, style.ramp(len(sizes)), strict=True):
        yield f"$n = {n}$", rows, {"color": colour, "ms": 1.6}


def plot_crossover(ax: Axes, s: Settings, curves: pd.DataFrame) -> None:
    """Plot the limit n → ∞ at several times, each rescaled by the edge w_e of its support."""
    limits = curves[(curves["n"] == float("inf")) & curves["tau"].isin(s.crossover_tau)]
    groups = limits.groupby("tau")
    for (tau, curve), colour in zip(groups, style.ramp(len(groups), "time"), strict=True):
        scaled = curve["left"] / curve["edge"], curve["edge"] * curve["density"]
        ax.plot(*scaled, color=colour, label=rf"$\tau = {tau:.15g}$")
    ax.set(xlabel="$w/w_e$", ylabel=r"$w_e\, f_\tau(w)$", ylim=(0, None))
