"""Figure 1: the stationary density of the rescaled eigenvalues."""

import pandas as pd

from monitored_dyson.experiments import style
from monitored_dyson.experiments.fig1.settings import Settings
from monitored_dyson.experiments.style import Axes, Figure

# The peak narrows as x falls. These values of x mark where it needs another layout.
WIDE_PEAK = 10  # it reaches under the legend
NARROW_PEAK = 2  # it takes up a tenth of the axis
INVISIBLE_PEAK = 0.05  # it hides behind the axis


def draw(s: Settings, table: pd.DataFrame, prediction: pd.DataFrame) -> Figure:
    figure, axes = style.panels(len(s.x), height=3.4, columns=2)
    curves = prediction[prediction["series"] == "curve"]
    for ax, x in zip(axes, s.x, strict=True):
        bins, curve = table[table["x"] == x], curves[curves["x"] == x]
        _plot_density(ax, s, bins, curve)
        fit_axes(ax, x, bins, curve)
        ax.set(xlabel=r"$\tilde\lambda = 2n\lambda/x$", ylabel=r"$f(\tilde\lambda)$")
        ax.legend(loc="upper right")
        if INVISIBLE_PEAK <= x < NARROW_PEAK:
            _add_insets(ax, s, bins, curve)
    style.letter(axes, [f"$x = {x:.15g}$" for x in s.x])
    return figure


def fit_axes(ax: Axes, x: float, bins: pd.DataFrame, curve: pd.DataFrame) -> None:
    """Choose limits and scales that show the peak, and leave room for the legend."""
    ax.set(xlim=(bins["left"].min(), bins["right"].max()), ylim=(0, None))
    if x < INVISIBLE_PEAK:
        ax.set_xlim(left=curve["left"].min() / 2)
        ax.set_ylim(bins["limit"].iloc[-1] / 10, 100)
        ax.set(xscale="log", yscale="log")
    elif x > WIDE_PEAK:
        ax.set_ylim(top=1.25 * ax.get_ylim()[1])  # room for the legend


def _add_insets(ax: Axes, s: Settings, bins: pd.DataFrame, curve: pd.DataFrame) -> None:
    """Add insets for the narrow peak, and for the thin tail that carries most of the trace."""
    peak = ax.inset_axes((0.42, 0.48, 0.53, 0.31), xlim=(0, 1.5))
    tail = ax.inset_axes((0.42, 0.13, 0.53, 0.25), xlim=ax.get_xlim(), yscale="log")
    for inset in (peak, tail):
        _plot_density(inset, s, bins, curve)
        inset.tick_params(labelsize="small")
    tail.set_ylim(bins["limit"].iloc[-1] / 2)


def _plot_density(ax: Axes, s: Settings, bins: pd.DataFrame, curve: pd.DataFrame) -> None:
    edges = [*bins["left"], bins["right"].iloc[-1]]
    label = f"integrated by “{s.method}”, $n={s.n}$"
    ax.stairs(bins["simulated"], edges, fill=True, color=style.SKY, label=label)
    ax.plot(curve["left"], curve["density"], color=style.ink(), label=r"$n\to\infty$, Eq. (35)")
    if style.are_too_wide(bins["limit"], curve["density"]):
        style.bin_means(ax, bins, bins["limit"], style.ink())
