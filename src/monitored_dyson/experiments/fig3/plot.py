"""Figure 3: the mean eigenvalues fan out at equal logarithmic spacing."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from monitored_dyson.experiments import style
from monitored_dyson.experiments.fig3.settings import Settings
from monitored_dyson.experiments.style import Axes, Figure

LATE = 1  # a γt. Curves that end earlier have not fanned out, and leave no room between them.
LINE_OF_TEXT = 0.07  # as a share of the height of the axes


def draw(s: Settings, table: pd.DataFrame, prediction: pd.DataFrame) -> Figure:
    integrated = table[table["integrated"].notna()]
    heights = [3.3, 1] if integrated.empty else [3.3, 1, 1.9]  # of the rows, in inches
    figure = style.page(sum(heights) + 0.4 * len(heights))
    rows = figure.subplots(len(heights), 2, height_ratios=heights)
    _plot_weighted(rows[0], rows[1], s, table, prediction)
    axes = list(rows[0])
    titles = [f"all eigenvalues, $n = {s.n}$", "the largest ones"]
    if not integrated.empty:
        _plot_integrated(rows[2, 0], rows[2, 1], integrated)
        axes += list(rows[2])
        titles += ["integrated by “spectrum”", "the ratios"]
    style.letter(axes, titles)
    style.tidy_log_axes(figure)
    return figure


def label_ends(ax: Axes, table: pd.DataFrame) -> None:
    """Write each curve's α at its right end, from the top down, wherever there is room."""
    ends = table.groupby("alpha")["exact"].last()
    low, high = np.log(ax.get_ylim())
    where: dict = {"xycoords": ax.get_yaxis_transform(), "textcoords": "offset points"}
    free_below = np.inf
    for alpha, end in ends[::-1].items():  # α ranks the eigenvalues, and α = n is the largest
        height = (np.log(end) - low) / (high - low)
        if height < free_below:
            ax.annotate(f"${alpha}$", (1, end), (3, 0), va="center", fontsize="small", **where)
            free_below = height - LINE_OF_TEXT
    ax.annotate(r"$\alpha$", (1, 1), (3, 5), "axes fraction", "offset points")


def _plot_integrated(means: Axes, ratios: Axes, table: pd.DataFrame) -> None:
    """Plot the integrated means against α, since an axis of time would crowd the early times."""
    times = table.groupby("gamma_t")
    colours = style.ramp(len(times), "time")
    for i, ((gamma_t, rows), colour) in enumerate(zip(times, colours, strict=True)):
        rows = rows.assign(simulated=rows["integrated"], stderr=rows["integrated_stderr"])
        look = {"color": colour, "marker": "s", "mfc": "none", "ms": 4, "mew": 0.8}
        means.plot(rows["alpha"], rows["exact"], color=colour)
        style.points(means, rows["alpha"], rows, label=rf"$\gamma t = {gamma_t:.4g}$", **look)
        ratio = rows[["simulated", "stderr"]].div(rows["exact"], axis=0)
        shift = 0.15 * (i - (len(times) - 1) / 2)  # so that each error bar shows
        style.points(ratios, rows["alpha"] + shift, ratio, **look)
    means.set(ylabel=r"$\langle\lambda_\alpha\rangle$", yscale="log")
    means.legend(loc="lower right")
    ratios.axhline(1, color=style.ink(), lw=0.5)
    ratios.set(ylabel="integrated\n/ exact")
    for ax in (means, ratios):
        ax.set(xlabel=r"$\alpha$")
        ax.locator_params(axis="x", integer=True)


def _plot_weighted(
    axes: Sequence[Axes],
    strips: Sequence[Axes],
    s: Settings,
    table: pd.DataFrame,
    prediction: pd.DataFrame,
) -> None:
    """Plot the weighted means, with their ratios to the exact ones in the `strips` below."""
    whole, largest = axes
    for ax, strip in zip(axes, strips, strict=True):
        strip.sharex(ax)
        ax.tick_params(labelbottom=False)
    for (alpha, rows), colour in zip(table.groupby("alpha"), style.ramp(s.n), strict=True):
        # The points of one time are spread out, so that each error bar shows.
        shift = 0.03 * s.gamma_t[-1] * (alpha / s.n - 0.5)
        curve = prediction[prediction["alpha"] == alpha]
        label = rf"$\langle\lambda_{{{alpha}}}\rangle$"
        _plot_series(whole, strips[0], rows, curve, shift, color=colour, ms=2.5, label=label)
        if alpha >= s.n - 2:  # the three largest get the second panel too
            rank = s.n - alpha
            look = {"color": colour, "marker": "Do^"[rank], "label": label}
            _plot_series(largest, strips[1], rows, curve, 0.01 * s.gamma_t[-1] * (rank - 1), **look)

    # Summing the others avoids the cancellation in 1 - ⟨λ_n⟩.
    other_means = table[table["alpha"] < s.n].groupby("gamma_t", as_index=False)
    other_curves = prediction[prediction["alpha"] < s.n].groupby("gamma_t", as_index=False)
    rest = other_means[["simulated", "exact"]].sum()
    # The column `slope` is the decay of Eq. (107). A sum decays as its largest term does.
    curve = other_curves.agg({"exact": "sum", "slope": "max"})
    rest["stderr"] = table.loc[table["alpha"] == s.n, "stderr"].to_numpy()
    label = rf"$1-\langle\lambda_{{{s.n}}}\rangle$"
    look = {"color": style.ORANGE, "marker": "s", "mfc": "none", "ms": 5, "mew": 0.7}
    _plot_series(largest, strips[1], rest, curve, 0, label=label, **look)

    handles = [
        style.key("sampled from the exact law, Eq. (85)", marker="o", ls=""),
        style.key("exact"),
        style.key(r"$e^{-4\gamma t\,(n-\alpha)}$, Eq. (107)", color=style.RED, ls="--", lw=0.5),
    ]
    whole.figure.legend(handles=handles, loc="outside upper center", ncols=3)
    largest.legend(loc="lower left" if s.gamma_t[-1] >= LATE else "best")
    for ax, strip in zip((whole, largest), strips, strict=True):
        strip.axhline(1, color=style.ink(), lw=0.5)
        strip.set(xlabel=r"$\gamma t$", ylabel="sampled\n/ exact")
        ax.set(ylabel=r"$\langle\lambda_\alpha\rangle$", yscale="log")
        ax.margins(x=0.015)
    label_ends(whole, table)


def _plot_series(
    ax: Axes, strip: Axes, rows: pd.DataFrame, curve: pd.DataFrame, shift: float, **look: Any
) -> None:
    """Plot one mean on `ax`, and its ratio to the exact one on `strip`, moved by `shift` in γt."""
    ax.plot(curve["gamma_t"], curve["slope"], color=style.RED, ls="--", lw=0.5)
    ax.plot(curve["gamma_t"], curve["exact"], color=look["color"])
    # The shade ties a dashed line to its own curve, which need not be the nearest one.
    if curve["gamma_t"].max() >= LATE:
        shade = {"color": style.tint(look["color"]), "lw": 0}
        ax.fill_between(curve["gamma_t"], curve["exact"], curve["slope"], **shade)
    style.points(ax, rows["gamma_t"], rows, **look)
    ratio = rows[["simulated", "stderr"]].div(rows["exact"], axis=0)
    style.points(strip, rows["gamma_t"] + shift, ratio, **look | {"ms": look.get("ms", 3) / 1.6})
