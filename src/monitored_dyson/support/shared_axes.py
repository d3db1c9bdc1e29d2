"""Drawing on axes that may already hold another run, or the user's own labels."""

import warnings
from itertools import count
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.axis import Axis

from monitored_dyson.support.arguments import refuse


def axes_to_use(ax: Any, kind: str) -> Axes:
    """The given or current axes, with a warning if they hold another `kind` of plot."""
    if not isinstance(ax, Axes | None):
        refuse("ax", "one Matplotlib Axes, such as axes[0] of several", ax)
    ax = ax or plt.gca()
    if len({kind, *_kinds_on(ax)}) > 1:
        advice = "Call plt.figure() between them."
        warnings.warn(f"These axes now hold both entropies and densities. {advice}", stacklevel=3)
    return ax


def _kinds_on(ax: Axes) -> set[str]:
    marks = {bars.get_gid() for bars in ax.collections}
    return {kind for kind in ("entropy", "density") if mark(kind) in marks}


def name_axis(axis: Axis, name: str, if_shared: str) -> None:
    """Name an axis, unless the user has. A name that we set for other data becomes `if_shared`."""
    label = axis.label
    old_text = label.get_text()
    is_ours = label.get_gid() == mark(old_text)
    if old_text and not is_ours:
        return
    chosen = name if old_text in ("", name) else if_shared
    if len(_kinds_on(axis.axes)) > 1:  # no name would be true of both
        chosen = ""
    label.set(text=chosen, gid=mark(chosen))


def mark(text: str) -> str:
    """An id for what we drew. A label's id stops matching its text once the user edits that."""
    return f"monitored-dyson-{text.encode().hex()}"


def unique_label(ax: Axes, label: str) -> str:
    """The label, with a number after it if the legend has it already."""
    _, taken = ax.get_legend_handles_labels()
    if label not in taken:
        return label
    numbered = (f"{label} ({number})" for number in count(2))
    return next(each for each in numbered if each not in taken)


def show_legend(ax: Axes) -> None:
    """Draw the legend, unless the user has made one or given ours a title."""
    old = ax.get_legend()
    if old and (old.get_gid() != mark("legend") or old.get_title().get_text()):
        return
    handles, _ = ax.get_legend_handles_labels()
    if handles:
        ax.legend().set_gid(mark("legend"))
