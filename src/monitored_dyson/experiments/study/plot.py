"""A user's study: entropy and purity along the grid's longest axis, with time preferred."""

from itertools import cycle

import pandas as pd

from monitored_dyson.experiments.study.settings import Settings
from monitored_dyson.experiments.style import (
    COLOURS,
    MARKERS,
    Figure,
    key,
    letter,
    panels,
    points,
    ramp,
)

SYMBOLS = {"t": r"\Gamma t", "x": "x", "n": "n"}
MAX_LEGEND = 24  # entries; a larger grid is for the table


def draw(s: Settings, table: pd.DataFrame, prediction: pd.DataFrame) -> Figure:
    figure, axes = panels(2, height=3.6)
    along = "t" if table["t"].nunique() > 1 else max(SYMBOLS, key=lambda c: table[c].nunique())
    others = [column for column in ("n", "x", "t") if column != along]
    groups = table.groupby(others)
    colours = COLOURS if len(groups) < len(COLOURS) else list(ramp(len(groups)))
    handles = []
    for (values, rows), colour, marker in zip(groups, colours, cycle(MARKERS), strict=False):
        for ax, name in zip(axes, ["entropy", "purity"], strict=True):
            mean = {"simulated": rows[name], "stderr": rows[f"{name}_stderr"]}
            points(ax, rows[along], mean, color=colour, marker=marker)
            ax.plot(rows[along], rows[name], color=colour, lw=0.6)
            ax.plot(rows[along], rows[f"exact_{name}"], "ko", mfc="none", ms=7, mew=0.6)
        label = ", ".join(f"${SYMBOLS[c]} = {v:.15g}$" for c, v in zip(others, values, strict=True))
        handles.append(key(label, color=colour, marker=marker))
    handles = handles[:: -(-len(handles) // MAX_LEGEND)]
    if table["exact_entropy"].notna().any():
        handles.append(key("exact", marker="o", mfc="none", ms=7, mew=0.6, ls=""))

    axes[0].set(xlabel=f"${SYMBOLS[along]}$", ylabel=r"$\langle S_1\rangle$")
    axes[1].set(xlabel=f"${SYMBOLS[along]}$", ylabel=r"$\langle\mathrm{tr}\,\rho^2\rangle$")
    figure.legend(handles=handles, loc="outside lower center", ncols=min(len(handles), 5))
    figure.suptitle(s.title, parse_math=False)
    letter(axes, ["entropy", "purity"])
    return figure
