"""A user's study: entropies and purity along the grid's longest axis, with time preferred."""

import math
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from monitored_dyson.experiments import style
from monitored_dyson.experiments.study.settings import AXES, Settings
from monitored_dyson.experiments.style import Figure

SYMBOLS = {"t": r"\Gamma t", "x": "x", "n": "n", "dt": "dt", "beta": r"\beta"}
SYMBOLS |= {"gamma_t": r"\gamma t", "nx": "nx"}
MAX_LEGEND = 24  # entries; a larger grid is for the table
MANY_POINTS = 20  # on a curve. More get smaller markers.
EXACT: dict = {"marker": "o", "mfc": "none", "ms": 7, "mew": 0.6, "ls": ""}


def draw(s: Settings, table: pd.DataFrame, prediction: pd.DataFrame) -> Figure:
    labels = {name: rf"$\langle S_{{{k:.15g}}}\rangle$" for name, k in s.entropies.items()}
    labels["purity"] = r"$\langle\mathrm{tr}\,\rho^2\rangle$"
    figure, axes = style.panels(len(labels), height=3.6 if len(labels) == 2 else 3, columns=2)

    # One column of the table runs along the horizontal axis. The others tell the curves apart.
    time, rate = "gamma_t" if s.gamma_t else "t", "nx" if s.nx else "x"
    along = s.horizontal_column
    others = [column for column in ("n", rate, time) if column != along]
    others += [axis for axis in AXES[2:] if len(getattr(s, axis)) > 1]  # those after n and x
    if along != time and "dt" in others:  # blank the default steps, which would split a curve
        is_chosen = table["dt"].isin(s.dt)
        table = table.assign(dt=table["dt"].where(is_chosen))
    curves = table.groupby(others, dropna=False)
    colours = style.COLOURS if len(curves) < len(style.COLOURS) else list(style.ramp(len(curves)))
    crowded = table[along].nunique() > MANY_POINTS

    handles = []
    for (values, rows), colour, marker in zip(curves, colours, cycle(style.MARKERS), strict=False):
        for ax, name in zip(axes, labels, strict=True):
            _draw_curve(ax, rows, along, name, colour, marker, crowded)
        parts = [_label(column, value) for column, value in zip(others, values, strict=True)]
        label = ", ".join(part for part in parts if part)
        handles.append(style.key(label, color=colour, marker=marker))
    limits = prediction[prediction["n"] == np.inf]
    if not limits.empty:
        _draw_limits(axes[0], limits, along, by=[rate, time, "average"])
    _add_legend(figure, handles, table, len(others), has_limits=not limits.empty)

    scale = "log" if _has_equal_ratios(np.unique(table[along])) else "linear"
    for ax, label in zip(axes, labels.values(), strict=True):
        ax.set(xlabel=f"${SYMBOLS[along]}$", ylabel=label, xscale=scale)
    figure.suptitle(s.title, parse_math=False)
    style.letter(axes, ["entropy", *["Rényi entropy"] * (len(labels) - 2), "purity"])
    return figure


def _draw_limits(ax: Axes, limits: pd.DataFrame, along: str, by: list[str]) -> None:
    for _, line in limits.groupby([column for column in by if column != along]):
        if along == "n":
            ax.axhline(line["exact_entropy"].item(), color=style.ink())
        else:
            marker_or_line = "_" if len(line) == 1 else "-"
            ax.plot(line[along], line["exact_entropy"], marker_or_line, color=style.ink())


def _draw_curve(
    ax: Axes, rows: pd.DataFrame, along: str, name: str, colour: Any, marker: str, crowded: bool
) -> None:
    """The means in the column `name`, with rings for the theory and crosses for untrusted ones."""
    mean = {"simulated": rows[name], "stderr": rows[f"{name}_stderr"]}
    style.points(ax, rows[along], mean, color=colour, marker=marker, ms=2 if crowded else 3)
    ax.plot(rows[along], rows[name], color=colour, lw=0.6)

    smaller: dict = {"ms": 4} if crowded else {}
    ax.plot(rows[along], rows[f"exact_{name}"], color=style.ink(), **(EXACT | smaller))
    doubtful = rows[~rows["trusted"]]
    ax.plot(doubtful[along], doubtful[name], **(style.UNTRUSTED | smaller))


def _add_legend(
    figure: Figure, curves: list, table: pd.DataFrame, parameters: int, has_limits: bool
) -> None:
    """Add the legend. It gets fewer columns if each label names more parameters."""
    stride = math.ceil(len(curves) / MAX_LEGEND)
    handles = curves[::stride]
    if table["exact_entropy"].notna().any():
        handles.append(style.key("theory", **EXACT))
    if has_limits:
        handles.append(style.key(r"$n\to\infty$"))
    if not table["trusted"].all():
        handles.append(style.key("not trusted", **style.UNTRUSTED))
    most_columns = {2: 5, 3: 3}.get(parameters, 2)  # by the number of parameters in a label
    columns = min(len(handles), most_columns)
    figure.legend(handles=handles, loc="outside lower center", ncols=columns)


def _label(column: str, value: str | float) -> str:
    if isinstance(value, str):
        return value
    return "" if np.isnan(value) else f"${SYMBOLS[column]} = {value:.12g}$"


def _has_equal_ratios(values: np.ndarray) -> bool:
    """Whether the values suit a logarithmic axis. A few doublings read better on a linear one."""
    if len(values) < 3 or values[0] <= 0:
        return False
    if len(values) == 3 and values[2] < 10 * values[0]:
        return False
    steps = np.diff(np.log(values))
    return bool(np.allclose(steps, steps[0], rtol=1e-6, atol=0))
