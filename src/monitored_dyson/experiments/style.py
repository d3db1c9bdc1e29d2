"""The look that all figures share, and how they are saved."""

import io
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb, to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from monitored_dyson.support.storage import atomic
from monitored_dyson.support.threads import fork_safe_lock

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, ORANGE, GREEN, PURPLE = "#0072B2", "#E69F00", "#009E73", "#CC79A7"
SKY, RED, GREY = "#56B4E9", "#D55E00", "#666666"
COLOURS = [BLUE, ORANGE, GREEN, PURPLE, SKY, RED, GREY, "#F0E442"]
MARKERS = "osD^v<>p"
# Each quantity has one colour map in all figures, between a light and a dark end. A rank α has n's.
# Black is for the limit n → ∞, and broken red lines are for the paper's approximations.
RAMPS = {"n": ("viridis", 0.85, 0.22), "time": ("plasma", 0.83, 0.22), "x": ("Blues", 0.42, 1.0)}
UNTRUSTED: dict = {"color": "red", "marker": "x", "ms": 7, "mew": 0.8, "ls": ""}
PAGE_WIDTH = 7.0  # inches
RESOLVED = 0.8  # the share of a peak's height that a bin must reach to show that peak
BIN_MEANS = "theory, mean over a bin"

STYLE: dict = {
    "font.family": "STIXGeneral",
    "mathtext.fontset": "stix",
    "font.size": 10,
    "axes.titlesize": "medium",
    "legend.fontsize": "small",
    "legend.frameon": False,
    "lines.linewidth": 1.1,
    "lines.markersize": 3,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.top": True,
    "ytick.right": True,
    "savefig.dpi": 200,
    "pdf.fonttype": 42,
    "ps.fonttype": 42,
    "svg.hashsalt": "monitored-dyson",  # the names inside an SVG are otherwise random
}
# These grow with the type, so that a figure on a slide keeps its proportions.
SIZES: list = ["lines.linewidth", "lines.markersize", "axes.linewidth"]
SIZES += ["xtick.major.size", "xtick.major.width", "ytick.major.size", "ytick.major.width"]
SIZES += ["figure.constrained_layout.h_pad", "figure.constrained_layout.w_pad"]

# The settings that Matplotlib looks up only when it draws, long after a figure was put together.
LOOK = ("font.", "mathtext.", "text.", "axes.", "xtick.", "ytick.", "grid.", "lines.")
# The settings of a file's format. They must stay the same from its opening to its closing.
OF_FILES = ("pdf.", "ps.", "svg.", "pgf.")

_lock = fork_safe_lock()  # Matplotlib's settings belong to the process
_chosen: ContextVar[Mapping[str, Any]] = ContextVar("chosen")  # the `rc` of the current `style`


@contextmanager
def style(rc: Any = None) -> Iterator[None]:
    """Apply Matplotlib's defaults and not the user's, then the shared style, and then `rc`."""
    chosen = dict(rc or {})  # a copy, because `rc` may be the very settings that are reset below
    chosen.pop("backend", None)
    with _lock, plt.style.context(["default", STYLE]), plt.rc_context(chosen):
        growth = plt.rcParams["font.size"] / STYLE["font.size"]
        for name in SIZES:
            if name not in chosen:
                plt.rcParams[name] *= growth
        token = _chosen.set(chosen)
        try:
            yield
        finally:
            _chosen.reset(token)


class Page(Figure):
    """A figure that keeps its look after `style` has ended. It saves with the user's settings."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        look = {name: plt.rcParams[name] for name in plt.rcParams if name.startswith(LOOK)}
        self.rc: Any = look | dict(_chosen.get({}))

    def draw(self, renderer: Any) -> None:
        with _lock, plt.rc_context(_without_file_settings(self.rc)):
            super().draw(renderer)

    def savefig(self, fname: Any, **options: Any) -> None:
        from matplotlib.backends.backend_pdf import PdfPages  # slow to import

        # Journals refuse Type 3 fonts, which are Matplotlib's default.
        settings: Any = {name: STYLE[name] for name in ("pdf.fonttype", "ps.fonttype")}
        if (plt.rcParams["savefig.dpi"], self.dpi) == ("figure", 100):  # nobody chose a resolution
            settings["savefig.dpi"] = STYLE["savefig.dpi"]
        settings |= self.rc
        if isinstance(fname, PdfPages):  # it embeds the fonts later, with the user's settings
            settings = _without_file_settings(settings)
        with _lock, plt.rc_context(settings):
            super().savefig(fname, **options)


def _without_file_settings(settings: Mapping[str, Any]) -> Any:
    return {name: value for name, value in settings.items() if not name.startswith(OF_FILES)}


def ink() -> Any:
    """The colour of text, which is black unless the background is dark."""
    return plt.rcParams["text.color"]


def paper() -> Any:
    """The colour of the background. What is transparent is taken to lie on white."""
    for name in ("axes.facecolor", "figure.facecolor"):
        if to_rgba(plt.rcParams[name])[3] > 0:  # its opacity
            return plt.rcParams[name]
    return "white"


def tint(colour: Any) -> Any:
    """A faint shade of a colour. It is opaque, because EPS has no transparency."""
    return 0.15 * np.array(to_rgb(colour)) + 0.85 * np.array(to_rgb(paper()))


def line_width(factor: float) -> float:
    """A multiple of the width of an ordinary line."""
    return factor * plt.rcParams["lines.linewidth"]


def page(height: float, width: float = PAGE_WIDTH) -> Figure:
    size = None if "figure.figsize" in _chosen.get({}) else (width, height)
    return plt.figure(figsize=size, layout="constrained", FigureClass=Page)


def panels(count: int, height: float, columns: int = 3) -> tuple[Figure, list[Axes]]:
    """A page-wide figure of `count` panels, in rows that are `height` inches high."""
    columns = min(count, columns)
    rows = -(-count // columns)  # rounded up
    figure = page(height * rows)
    return figure, [figure.add_subplot(rows, columns, i + 1) for i in range(count)]


def letter(axes: list[Axes], titles: list[str]) -> None:
    """Give each panel its title, and a letter if there are several panels."""
    for ax, character, title in zip(axes, ascii_lowercase, titles, strict=False):
        prefix = rf"$\mathbf{{({character})}}$  " if len(axes) > 1 else ""
        ax.set_title(prefix + title, loc="left")


def ramp(count: int, of: str = "n") -> np.ndarray:
    """Colours for rising values of "n", "time" or "x", which always go from light to dark."""
    name, light, dark = RAMPS[of]
    if np.mean(to_rgb(paper())) < 0.5:  # the darkest third would be lost on a dark background
        dark += (light - dark) / 3
    return colormaps[name](np.linspace(dark, light, count))[::-1]


def tidy_log_axes(figure: Figure) -> None:
    """Ticks that can be read, however few or many decades the data span."""
    for ax in figure.axes:
        for axis, set_scale in [(ax.xaxis, ax.set_xscale), (ax.yaxis, ax.set_yscale)]:
            if not isinstance(axis.get_major_locator(), LogLocator):
                continue
            low, high = np.log10(axis.get_view_interval())  # so high - low counts decades
            if high - low < 1:
                set_scale("linear")
            elif high - low < 2:
                axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
                axis.set_major_formatter("{x:g}")
                axis.set_minor_formatter(NullFormatter())
            elif high - low > 10 and axis is ax.yaxis:
                rounded = MaxNLocator(9, steps=[1, 2, 5, 10], integer=True).tick_values(low, high)
                ax.set_yticks([10.0**exponent for exponent in rounded if low <= exponent <= high])


def key(label: str, **look: Any) -> Line2D:
    """A legend entry for a kind of line or marker, whatever its colour."""
    look.setdefault("color", ink())
    return Line2D([], [], label=label, **look)


def solved_and_simulated() -> list[Line2D]:
    """The legend entries for the solver's lines and for the simulated points."""
    return [key("solved", color=GREY), key("simulation", color=GREY, marker="o", ls="")]


def points(ax: Axes, x: Any, rows: Any, **look: Any) -> None:
    """The column `simulated` with its standard errors, and a cross where `trusted` is false."""
    look.setdefault("marker", "o")
    ax.errorbar(x, rows["simulated"], rows["stderr"], ls="", elinewidth=0.6, **look)
    if "trusted" in rows:
        doubtful = ~np.asarray(rows["trusted"], bool)
        ax.plot(np.asarray(x)[doubtful], np.asarray(rows["simulated"])[doubtful], **UNTRUSTED)


def are_too_wide(means: Any, line: Any) -> bool:
    """Whether bins are so wide that the theory's `means` over them miss the peak of its `line`."""
    return means.max() < RESOLVED * line.max()


def bin_means(ax: Axes, bins: Any, means: Any, colour: Any, label: str | None = BIN_MEANS) -> None:
    """Plot the theory's mean over each bin, which is what a histogram should meet."""
    edges = [*bins["left"], bins["right"].iloc[-1]]
    look: dict = {"color": colour, "lw": line_width(0.6), "ls": "--", "zorder": 2}
    ax.stairs(means, edges, baseline=None, label=label, **look)


def explain_crosses(figure: Figure, table: Any) -> None:
    if not table["trusted"].all():
        note = "A red cross marks a mean that is not trusted, because few trajectories carry it."
        figure.suptitle(note, fontsize="small")


def save(figure: Figure, path: str) -> None:
    suffix = Path(path).suffix[1:]
    # Without a date, the same figure is the same bytes.
    no_date = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(suffix)
    content = io.BytesIO()  # given a path, Matplotlib would write its name into an EPS
    with style(), atomic(path) as partial:
        figure.savefig(content, format=suffix, metadata=no_date)
        partial.write_bytes(content.getvalue())
        figure.set_layout_engine(None)  # the next format keeps this layout, which halves its cost
