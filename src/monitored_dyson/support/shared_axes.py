"""Drawing on axes that may already hold another run, or the user's own labels."""

from itertools import count
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.axis import Axis

from monitored_dyson.support.arguments import refuse


def axes_to_use(ax: Any) -> Axes:
    if not isinstance(ax, Axes | None):
        refuse("ax", "one Matplotlib Axes, such as axes[0] of several", ax)
    return ax or plt.gca()


def name_axis(axis: Axis, name: str, if_shared: str) -> None:
    """A name that the user has set stays. One that we set for other data becomes `if_shared`."""
    label = axis.label
    present = label.get_text()
    is_ours = label.get_gid() == _mark(present)
    if present and not is_ours:
        return
    chosen = name if present in ("", name) else if_shared
    label.set(text=chosen, gid=_mark(chosen))


def _mark(text: str) -> str:
    """It holds the text, so that it no longer fits once the user has changed that."""
    return f"monitored-dyson-{text.encode().hex()}"


def unused(ax: Axes, label: str) -> str:
    """The label, with a number after it if the legend has it already."""
    _, taken = ax.get_legend_handles_labels()
    if label not in taken:
        return label
    numbered = (f"{label} ({number})" for number in count(2))
    return next(each for each in numbered if each not in taken)


def show_legend(ax: Axes) -> None:
    handles, _ = ax.get_legend_handles_labels()
    if handles:
        ax.legend()
