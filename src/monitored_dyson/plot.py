"""Pictures of one run, with the theory beside it. They follow your own Matplotlib style.

They leave a legend of your own alone, so call `ax.legend` after them to include their series.
"""

from __future__ import annotations

import warnings
from contextlib import suppress
from functools import partial
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle

from monitored_dyson.dynamics.model import EXTERNAL
from monitored_dyson.ensemble import Ensemble
from monitored_dyson.ensemble.estimates import Estimate, histogram, mean_of
from monitored_dyson.rate_fit import REJECTED, RateFit, fit_rate, starts_fully_mixed
from monitored_dyson.support.arguments import Array, Refusal, integer, real, refuse
from monitored_dyson.support.shared_axes import (
    axes_to_use,
    mark,
    name_axis,
    show_legend,
    unique_label,
)
from monitored_dyson.theory.entropy_curve import EntropyCurve
from monitored_dyson.theory.large_n import large_n_entropy, large_n_law

__all__ = ["density", "entropy"]

DATA, LIMIT = "data", r"theory, $n\to\infty$"
FEWEST_IN_A_BIN = 10  # trajectories, for its error bar to hold
BLOCK_VALUES = 10**6  # in the histograms of the trajectories that are held at one time


def entropy(
    run: Ensemble,
    *,
    ax: Axes | None = None,
    k: float = 1,
    rate: float | RateFit | None = None,
    x: float | None = None,
    label: str | None = DATA,
    **look: Any,
) -> Axes:
    """Draw a run's mean entropy against time, with its error bars and the theory.

    A mean that `summary` does not trust has a hollow marker. There is no theory for a run that
    starts from another state than I/n, and its line stops where it could be off by 1%.

    Args:
        run: An ensemble.
        ax: The axes to draw on. None takes pyplot's current ones.
        k: The Rényi index.
        rate: For your own states, Γ in your unit of time, or a result of `fit_rate`. None fits it.
        x: The dephasing rate of the theory. None takes that of the run or of the fit, or else 0.
        label: The name of the points in the legend. None leaves them out of it.
        look: Further options of Matplotlib's `errorbar`, such as `color`.

    Returns:
        The axes.

    Example:
        >>> from monitored_dyson import simulate
        >>> entropy(simulate(n=4, times=[0.2, 0.5, 1], seed=1)).get_xlabel()
        '$\\\\Gamma t$'
    """
    k = real("k", k, 0, strict=True, infinite=True)
    ax = axes_to_use(ax, "entropy")
    rate, x = _rate_and_x(run, rate, x)
    mean, faults = run._judged_mean(partial(Ensemble._entropy, k=k))
    k_text = r"\infty" if k == np.inf else f"{k:g}"
    k_label = "" if k == 1 else f", $k = {k_text}$"
    label = DATA + k_label if label == DATA else label
    colour = _draw_points(ax, "entropy", run.times, mean, faults == "", label, look)

    if rate is not None and run.times[-1] > 0:
        # The curve starts well before the first point, and is fine on linear and logarithmic axes.
        first = min(run.times[run.times > 0][0], run.times[-1] / 100)
        times = np.geomspace(first, run.times[-1], 200)
        _draw_entropy(ax, run, times, rate, x, k, colour, k_label)
    name_axis(ax.xaxis, _name_of_time(run), if_shared="time")
    name_axis(ax.yaxis, rf"$\langle S_{{{k_text}}}\rangle$", if_shared=r"$\langle S_k\rangle$")
    show_legend(ax)
    return ax


def density(
    run: Ensemble,
    t: float | None = None,
    *,
    ax: Axes | None = None,
    bins: int = 30,
    rate: float | RateFit | None = None,
    x: float | None = None,
    label: str | None = DATA,
    **look: Any,
) -> Axes:
    """Draw the density of log nλ at one time, with its error bars and its limit at large n.

    That limit needs n to be well above Γt or 1/x, so it is drawn only up to Γt = n/8, or if nx is
    at least 8. A bin that too few trajectories reach has a hollow marker. Eigenvalues that are
    zero or may be round-off lie in no bin, and a warning gives their share.

    Args:
        run: An ensemble.
        t: One of the run's times. None takes the last.
        ax: The axes to draw on. None takes pyplot's current ones.
        bins: The number of bins.
        rate: As in `entropy`.
        x: As in `entropy`.
        label: The name of the points in the legend. None leaves them out of it.
        look: Further options of Matplotlib's `errorbar`, such as `color`.

    Returns:
        The axes.

    Example:
        >>> from monitored_dyson import simulate
        >>> density(simulate(n=16, times=[0.2, 0.5], ntraj=200, seed=1), t=0.2).get_ylabel()
        'density at $\\\\Gamma t$ = 0.2'
    """
    bins = integer("bins", bins, 1, 10_000)
    ax = axes_to_use(ax, "density")
    rate, x = _rate_and_x(run, rate, x)
    n, index = run.parameters["n"], _index_of(t, run.times)
    t, log_lambda = run.times[index], run.log_eigenvalues[:, index]
    log_u = _without_round_off(log_lambda, run._resolution) + np.log(n)  # u = nλ
    resolved = log_u[np.isfinite(log_u)]
    if np.ptp(resolved) < 1e-6:
        raise ValueError(f"At the time {t:g}, all eigenvalues but zeros are equal. Choose another.")

    edges = np.linspace(resolved.min(), np.nextafter(resolved.max(), np.inf), bins + 1)
    mean, reached_by = _histogram(log_u, edges)
    centres = (edges[1:] + edges[:-1]) / 2
    when = f"{_name_of_time(run)} = {t:g}"
    label = f"{DATA}, {when}" if label == DATA else label
    colour = _draw_points(ax, "density", centres, mean, reached_by >= FEWEST_IN_A_BIN, label, look)

    if rate is not None and (rate * t <= n / 8 or n * x >= 8):  # where the large-n limit holds
        with suppress(Refusal):  # the limit is not known at this time and x
            law = large_n_law(rate * t, x)
            u = np.geomspace(*law.support(), 400)
            label = f"{LIMIT}, {when}{_label_suffix(run, rate, x)}"
            _draw_line(ax, np.log(u), u * law.pdf(u), "-", colour, label)  # the density of log u
    name_axis(ax.xaxis, r"$\log n\lambda$", if_shared="")
    name_axis(ax.yaxis, f"density at {when}", if_shared="density")
    show_legend(ax)
    return ax


def _without_round_off(log_lambda: Array, resolution: float) -> Array:
    """log λ with -inf for each eigenvalue that may be round-off. A warning gives their share."""
    is_lost = log_lambda <= (np.log(resolution) if resolution else -np.inf)
    if is_lost.any():
        warnings.warn(
            f"The density leaves out {100 * is_lost.mean():.3g}% of the eigenvalues, which are "
            "zero or lost in round-off. So it covers less area than the theory's.",
            stacklevel=3,
        )
    return np.where(is_lost, -np.inf, log_lambda)


def _histogram(log_u: Array, edges: Array) -> tuple[Estimate, Array]:
    """The mean density in each bin, and the number of trajectories that reach it."""
    size = max(1, BLOCK_VALUES // len(edges))
    blocks = [log_u[start : start + size] for start in range(0, len(log_u), size)]
    mean = mean_of(histogram(block, edges) for block in blocks)
    reached_by = sum(np.count_nonzero(histogram(block, edges), axis=0) for block in blocks)
    return mean, np.asarray(reached_by)


def _rate_and_x(run: Ensemble, rate: Any, x: Any) -> tuple[float | None, float]:
    """The rate and x at which to plot the theory. The rate is None if no theory applies."""
    if not isinstance(run, Ensemble):
        refuse("run", "an Ensemble", run)
    if x is None:
        x = rate.x if isinstance(rate, RateFit) else (run.parameters["x"] or 0)
    x = real("x", x, 0)
    if not starts_fully_mixed(run):
        return None, x
    if isinstance(rate, RateFit):
        return rate.rate, x
    if rate is not None:
        return real("rate", rate, 0, strict=True), x
    if run.parameters["method"] != EXTERNAL:
        return 1, x  # a simulation's times are Γt already
    try:
        fit = fit_rate(run, x=x)
    except Refusal as error:
        warnings.warn(f"No theory is drawn, because no rate was fitted: {error}", stacklevel=3)
        return None, x
    if fit.pvalue < REJECTED:
        message = (
            f"The data do not follow the theory that is drawn: the fit has p = {fit.pvalue:.1g}."
        )
        warnings.warn(message, stacklevel=3)
    return fit.rate, x


def _name_of_time(run: Ensemble) -> str:
    return "time" if run.parameters["method"] == EXTERNAL else r"$\Gamma t$"


def _index_of(t: float | None, times: Array) -> int:
    if t is None:
        return -1
    nearest = int(np.argmin(np.abs(times - real("t", t))))
    if not np.isclose(times[nearest], t, rtol=1e-6, atol=0):
        refuse("t", f"one of the run's times, of which the nearest is {times[nearest]:g}", t)
    return nearest


def _draw_points(
    ax: Axes, kind: str, where: Array, mean: Estimate, trusted: Array, label: str | None, look: dict
) -> Any:
    """Plot means with their error bars, and return the colour that they got."""
    look = normalize_kwargs(look, Line2D)  # turns short names such as `c` into `color`
    if "fmt" not in look:
        look.setdefault("linestyle", "none")
        if "marker" not in plt.rcParams["axes.prop_cycle"].keys:
            look.setdefault("marker", "o")

    def draw(chosen: Array, label: str | None, **options: Any) -> Any:
        # The other points are NaN, so that an option with a value for each point still fits.
        values = np.where(chosen, mean.value, np.nan)
        label = unique_label(ax, label) if label and chosen.any() else None
        return ax.errorbar(where, values, mean.stderr, label=label, **look | options)

    # The label is numbered here too, so that the hollow points share its number.
    label = label and unique_label(ax, label)
    markers, _, (*_, bars) = draw(trusted, label)  # errorbar's points, its caps, and its bars
    bars.set_gid(mark(kind))
    colour = markers.get_color() if markers else bars.get_edgecolor()[0]
    if not trusted.all():
        can_be_hollow = markers and MarkerStyle(markers.get_marker()).is_filled()
        hollow = {"fmt": "", "linestyle": "none", "fillstyle": "none", "markerfacecolor": "none"}
        hollow["marker"] = markers.get_marker() if can_be_hollow else "o"
        # Some styles give markers no edge, which is all that a hollow one has.
        edge = {"markeredgecolor": colour, "markeredgewidth": 1}
        draw(~trusted, label and f"{label}, not trusted", color=colour, **hollow, **edge)
    return colour


def _draw_line(ax: Axes, where: Array, values: Array, dashes: str, colour: Any, label: str) -> None:
    ax.plot(where, values, linestyle=dashes, marker="", color=colour, label=unique_label(ax, label))


def _label_suffix(run: Ensemble, rate: float, x: float) -> str:
    """The end of a label of the theory, which names the x and the rate that it is for."""
    text = f", $x$ = {x:g}" if x or run.parameters["x"] else ""
    if run.parameters["method"] == EXTERNAL:
        text += rf", $\Gamma$ = {rate:.3g}"
    elif rate != 1:
        text += f", at {rate:.3g} times the rate"
    return text


def _draw_entropy(
    ax: Axes, run: Ensemble, times: Array, rate: float, x: float, k: float, colour: Any, which: str
) -> None:
    """Plot the theory at the run's own n where it is known, and otherwise the limit of large n."""
    n, average, beta = (run.parameters[key] for key in ("n", "average", "beta"))
    which += _label_suffix(run, rate, x)  # the end of the label, which so far names k
    values = EntropyCurve(n, x, average, beta, k).for_drawing(rate * times)
    known = np.isfinite(values)
    if known.any():
        _draw_line(ax, times[known], values[known], "-", colour, f"theory, $n$ = {n}{which}")
        return
    with suppress(Refusal):
        values = np.log(n) + large_n_entropy(rate * times, x, k)
        holds = values > 1  # the limit fails once only a few eigenvalues, about e^S, matter
        if holds.any():
            _draw_line(ax, times[holds], values[holds], "--", colour, LIMIT + which)
