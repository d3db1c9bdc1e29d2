"""The plot of error against cost, for the steps at which the error is resolved."""

import numpy as np

from monitored_dyson.dynamics.model import DEFAULT_BIAS
from monitored_dyson.ensemble.checks import MIN_TRAJECTORIES
from monitored_dyson.experiments.style import COLOURS, GREY, key, letter, panels, save, style

LABELS = {"spectrum": "spectrum", "matrix": "matrix", "Rouchon1": "dynamiqs Rouchon1"}


def plot(table, path):
    with style():
        groups = table.groupby(["x", "n"])
        figure, axes = panels(len(groups), height=2.5, columns=3)
        for ax, (_, case) in zip(axes, groups, strict=True):
            costs = []
            for method, colour in zip(LABELS, COLOURS, strict=False):
                rows = case[case["method"] == method].sort_values("ms")
                size = rows["bias"].abs()
                resolved = (size > 3 * rows["stderr"]) & (rows["ntraj"] >= MIN_TRAJECTORIES)
                shown = rows[resolved]
                costs += list(shown["ms"])
                ax.errorbar(
                    shown["ms"], size[resolved], shown["stderr"], fmt="o-", color=colour, lw=0.6
                )
            ax.axhline(DEFAULT_BIAS, color=GREY, ls=":", lw=0.8)
            ax.set(xscale="log", yscale="log", ylim=(3e-4, 0.4))
            left, right = np.log10([min(costs), max(costs)])
            ax.set_xlim(10 ** np.floor(left), 10 ** np.ceil(right + 0.1))  # two labelled ticks
            ax.tick_params(which="minor", length=0, labelbottom=False, labelleft=False)
            ax.tick_params(labelleft=ax.get_subplotspec().is_first_col())
        letter(axes, [f"$n = {n}$, $x = {x:g}$" for x, n in groups.groups])
        figure.supylabel(r"bias of $\langle S_1\rangle$ at $\Gamma t = 1$", size=10)
        figure.supxlabel("CPU time a trajectory (ms)", size=10)
        handles = [key(label, color=c) for label, c in zip(LABELS.values(), COLOURS, strict=False)]
        figure.legend(handles=handles, loc="outside upper center", ncols=3)
        save(figure, path)
