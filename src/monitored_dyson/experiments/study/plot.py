"""A user's study: entropies and purity along the grid's longest axis, with time preferred."""

from itertools import cycle

import numpy as np
import pandas as pd

from monitored_dyson.experiments.study.settings import AXES, Settings
from monitored_dyson.experiments.style import (
    COLOURS,
    MARKERS,
    Figure,
    ink,
    key,
    letter,
    panels,
    points,
    ramp,
)

SYMBOLS = {"t": r"\Gamma t", "x": "x", "n": "n", "dt": "dt", "beta": r"\beta"}
MAX_LEGEND = 24  # entries; a larger grid is for the table
EXACT: dict = {"marker": "o", "mfc": "none", "ms": 7, "mew": 0.6, "ls": ""}
UNTRUSTED: dict = {"color": "red", "marker": "x", "ms": 7, "mew": 0.8, "ls": ""}


def draw(s: Settings, table: pd.DataFrame, prediction: pd.DataFrame) -> Figure:
    labels = {name: rf"$\langle S_{{{k:.15g}}}\rangle$" for name, k in s.entropies.items()}
    labels["purity"] = r"$\langle\mathrm{tr}\,\rho^2\rangle$"
    figure, axes = panels(len(labels), height=3.6 if len(labels) == 2 else 3, columns=2)
    along = "t" if len(s.times) > 1 else max(("t", "x", "n"), key=lambda c: table[c].nunique())
    others = [column for column in ("n", "x", "t") if column != along]
    others += [axis for axis in AXES[2:] if len(getattr(s, axis)) > 1]
    if along != "t" and "dt" in others:  # the default step varies along the axis
        table = table.assign(dt=table["dt"].where(table["dt"].isin(s.dt)))
    groups = table.groupby(others, dropna=False)
    colours = COLOURS if len(groups) < len(COLOURS) else list(ramp(len(groups)))
    small: dict = {"ms": 4} if table[along].nunique() > 20 else {}
    handles = []
    for (values, rows), colour, marker in zip(groups, colours, cycle(MARKERS), strict=False):
        doubtful = rows[~rows["trusted"]]
        for ax, name in zip(axes, labels, strict=True):
            mean = {"simulated": rows[name], "stderr": rows[f"{name}_stderr"]}
            points(ax, rows[along], mean, color=colour, marker=marker, ms=2 if small else 3)
            ax.plot(rows[along], rows[name], color=colour, lw=0.6)
            ax.plot(rows[along], rows[f"exact_{name}"], color=ink(), **{**EXACT, **small})
            ax.plot(doubtful[along], doubtful[name], **{**UNTRUSTED, **small})
        label = ", ".join(filter(None, map(_label, others, values)))
        handles.append(key(label, color=colour, marker=marker))
    handles = handles[:: -(-len(handles) // MAX_LEGEND)]
    handles += [key("theory", **EXACT)] if table["exact_entropy"].notna().any() else []
    handles += [] if table["trusted"].all() else [key("not trusted", **UNTRUSTED)]

    scale = "log" if _has_equal_ratios(np.unique(table[along])) else "linear"
    for ax, label in zip(axes, labels.values(), strict=True):
        ax.set(xlabel=f"${SYMBOLS[along]}$", ylabel=label, xscale=scale)
    columns = min(len(handles), 5 if len(others) == 2 else 3 if len(others) == 3 else 2)
    figure.legend(handles=handles, loc="outside lower center", ncols=columns)
    figure.suptitle(s.title, parse_math=False)
    letter(axes, ["entropy", *["Rényi entropy"] * (len(labels) - 2), "purity"])
    return figure


def _label(column: str, value: str | float) -> str:
    if isinstance(value, str):
        return value
    return "" if np.isnan(value) else f"${SYMBOLS[column]} = {value:.12g}$"


def _has_equal_ratios(values: np.ndarray) -> bool:
    """As a logarithmic range has them. A few doublings read better on a linear axis."""
    if len(values) < 3 or values[0] <= 0 or (len(values) == 3 and values[2] < 10 * values[0]):
        return False
    steps = np.diff(np.log(values))
    return bool(np.allclose(steps, steps[0], rtol=1e-6, atol=0))
