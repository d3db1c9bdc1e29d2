"""The three figures in the paper's form show their tables, and fit a journal and a slide."""

import io
from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import rgb_to_hsv, to_rgb
from numpy.testing import assert_allclose, assert_array_equal

import monitored_dyson as md
from monitored_dyson.experiments.experiment import part
from monitored_dyson.experiments.style import ramp, style, tint

from planted_lines import default_data

NAMES = ["fig1", "fig2", "fig3"]


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def plotted(name, rc=None, module="paper_plot"):
    with style(rc):
        return part(name, module).draw(*default_data(name))


def hue(colour):
    """In degrees: red is 0, orange 35 and blue 220."""
    return 360 * rgb_to_hsv(to_rgb(colour))[0]


def test_figure_1_has_blue_bars_and_an_orange_line():
    _, table, _ = default_data("fig1")
    axes = plotted("fig1").axes
    for ax, x in zip(axes, [0.2, 5], strict=True):
        (line,), (bars,) = ax.lines, ax.containers
        assert_array_equal(bars.datavalues, table.query(f"x == {x}")["simulated"])
        assert_allclose(line.get_ydata(), md.theory.stationary_law(x).pdf(line.get_xdata()))
        assert 195 < hue(bars[0].get_facecolor()) < 245
        assert 20 < hue(line.get_color()) < 45
        assert not ax.child_axes
    assert_allclose(axes[0].get_xlim(), [0, 4 / 0.2])
    assert_allclose(axes[1].get_xlim(), md.theory.stationary_law(5).support(), rtol=1e-6)


def test_figure_2_has_three_panels_in_a_row_and_no_curve_is_shifted():
    figure = plotted("fig2")
    assert [ax.get_subplotspec().get_geometry()[:2] for ax in figure.axes] == [(1, 3)] * 3
    for ax, tau in zip(figure.axes, [5, 50], strict=False):
        *finite, limit = ax.lines
        for line, n in zip(finite, [10, 20, 50, 100], strict=True):
            w, density = line.get_xydata()[::50].T
            assert line.get_label() == f"$n = {n}$"
            assert_allclose(density, md.theory.lyapunov_density(w, n, tau / 4), atol=0.01 / tau)
        assert hue(limit.get_color()) < 10
    areas = [np.trapezoid(line.get_ydata(), line.get_xdata()) for line in figure.axes[2].lines]
    assert_allclose(areas, [1] * 4, rtol=1e-3)


def test_figure_3_is_one_plot_with_a_series_for_each_eigenvalue():
    _, table, _ = default_data("fig3")
    (ax,) = plotted("fig3").axes
    points = [series[0].get_ydata() for series in ax.containers]
    assert_array_equal(points, table.pivot(index="alpha", columns="gamma_t", values="simulated"))
    assert {text.get_text() for text in ax.texts} >= {f"${alpha}$" for alpha in range(1, 11)}


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("medium", ["own", "journal", "slide"])
def test_nothing_is_cut_off_or_covered(name, medium):
    journal = {"figure.figsize": (3.4, 2.6) if name == "fig3" else (7, 2.5), "font.size": 9}
    slide = {"figure.figsize": (10, 5.6), "font.size": 18}
    figure = plotted(name, {"own": None, "journal": journal, "slide": slide}[medium])
    figure.draw_without_rendering()
    boxes = [ax.get_tightbbox() for ax in figure.axes]
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
    for ax in figure.axes:
        boxes_of_labels = [text.get_window_extent() for text in ax.texts]
        assert not any(a.overlaps(b) for a, b in combinations(boxes_of_labels, 2))
        if ax.get_legend():
            legend = ax.get_legend().get_window_extent()
            paths = [line.get_transform().transform_path(line.get_path()) for line in ax.lines]
            assert not any(path.intersects_bbox(legend, filled=False) for path in paths)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("module", ["paper_plot", "plot"])
def test_a_new_legend_keeps_our_series(name, module):
    ax = plotted(name, module=module).axes[0]
    ours = {text.get_text() for text in ax.get_legend().texts} if ax.get_legend() else set()
    ax.plot([0, 1], [1, 1], label="mine")
    labels = {text.get_text() for text in ax.legend().texts}
    assert labels >= ours | {"mine"}
    assert len(labels) >= 3


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("module", ["paper_plot", "plot"])
def test_eps_has_no_type_3_font_and_loses_no_transparency(name, module, caplog):
    plotted(name, module=module).savefig(file := io.BytesIO(), format="eps")
    assert b"/FontType 42" in file.getvalue()
    assert b"/FontType 3" not in file.getvalue()
    assert "transparency" not in caplog.text


def test_lines_grow_with_the_type_unless_their_width_is_given():
    def width(rc):
        return plotted("fig3", rc).axes[0].lines[0].get_linewidth()

    assert width({"font.size": 20}) == 2 * width(None)
    assert width({"font.size": 20, "lines.linewidth": 0.5}) == 0.5


@pytest.mark.parametrize("rc", [{"axes.facecolor": "none"}, {"axes.facecolor": (0, 0, 0, 0)}])
def test_a_transparent_background_is_not_taken_for_black(rc):
    def colours(rc):
        with style(rc):
            return [*tint("blue"), *ramp(3).flat]

    assert colours(rc) == colours(rc | {"figure.facecolor": "none"}) == colours(None)
