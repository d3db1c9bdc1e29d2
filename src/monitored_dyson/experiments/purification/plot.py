"""The purification curve, and where each of the paper's asymptotes holds."""

import pandas as pd

from monitored_dyson.experiments import style
from monitored_dyson.experiments.purification.settings import Settings
from monitored_dyson.experiments.style import Figure


def draw(s: Settings, table: pd.DataFrame, prediction: pd.DataFrame) -> Figure:
    figure, axes = style.panels(4, height=3.0, columns=2)
    whole, early, collapse, averages = axes  # in `collapse`, all sizes are plotted against γt
    series = dict(list(prediction.groupby("series")))
    # Each size has an exact curve and sampled points in every panel.
    for size, colour in zip(s.n, style.ramp(len(s.n)), strict=True):
        curves = dict(list(series["curve"].query("n == @size").groupby("average")))
        samples = dict(list(table.query("n == @size").groupby("average")))
        exact, rows = curves["born"], samples["born"]
        whole.plot(exact["t"], exact["exact"], color=colour, label=f"$n = {size}$")
        style.points(whole, rows["t"], rows, color=colour)
        early.plot(4 * exact["t"], exact["deficit"], color=colour)
        deficits = rows.assign(simulated=rows["simulated_deficit"])
        style.points(early, 4 * rows["t"], deficits, color=colour)
        collapse.plot(exact["gamma_t"], exact["exact"], color=colour)
        style.points(collapse, rows["gamma_t"], rows, color=colour)
        if size in (s.n[0], s.n[-1]):  # both averages, for the first and last size only
            for name, dashes, face in [("born", "-", colour), ("unbiased", "--", style.paper())]:
                exact, rows = curves[name], samples[name]
                averages.plot(exact["gamma_t"], exact["exact"], dashes, color=colour)
                style.points(averages, rows["gamma_t"], rows, color=colour, mfc=face)

    # Then each panel gets its axes, its legend and any lines for n → ∞.
    whole.set(xscale="log", xlabel=r"$\Gamma t$", ylabel=r"$\langle S_1\rangle$")
    handles = [style.key("exact"), style.key("sampled", marker="o", ls="")]
    whole.legend(handles=whole.get_legend_handles_labels()[0] + handles, labelspacing=0.3)

    early.set(xscale="log", xlabel=r"$\tau = 4\Gamma t$", ylabel=r"$\log n - \langle S_1\rangle$")
    early.set_ylim(early.get_ylim())  # fixed now, so that the lines below do not widen it
    for name, dashes, label in [
        ("102", "-", r"$n\to\infty$, Eq. (102)"),
        ("104 small", ":", r"$\tau\ll1$, Eq. (104)"),
        ("104 large", "--", r"$\tau\gg1$, Eq. (104)"),
    ]:
        line = series[name]
        early.plot(4 * line["t"], line["deficit"], label=label, **_limit_style(dashes))
    early.legend(loc="best")

    collapse.set(xscale="log", yscale="log", xlabel=r"$\gamma t$", ylabel=r"$\langle S_1\rangle$")
    collapse.set_ylim(collapse.get_ylim()[0], 2 * series["universal"]["exact"].max())
    for name, dashes, label in [
        ("universal", "-", r"$n\to\infty$"),
        ("106", ":", r"$\gamma t\ll1$, Eq. (106)"),
        ("111", "--", r"$\gamma t\gg1$, Eq. (111)"),
    ]:
        if name in series:  # late times alone have no Eq. (106)
            line = series[name]
            collapse.plot(line["gamma_t"], line["exact"], label=label, **_limit_style(dashes))
    collapse.legend(loc="lower left")

    averages.set(yscale="log", xlabel=r"$\gamma t$", ylabel=r"$\langle S_1\rangle$")
    unbiased = style.key("unbiased", ls="--", marker="o", mfc=style.paper(), color=style.GREY)
    born = style.key("Born", marker="o", color=style.GREY)
    averages.legend(handles=[born, unbiased], loc="lower left")
    pair = " and ".join(f"${size}$" for size in sorted({s.n[0], s.n[-1]}))
    style.letter(axes, ["Born average", "short times", "collapse", f"two averages, $n$ = {pair}"])
    style.explain_crosses(figure, table)
    style.tidy_log_axes(figure)
    return figure


def _limit_style(dashes: str) -> dict:
    """The look of a line for n → ∞: solid and black if it is exact, or else broken and red."""
    return {"ls": dashes, "color": style.ink() if dashes == "-" else style.RED, "zorder": 3}
