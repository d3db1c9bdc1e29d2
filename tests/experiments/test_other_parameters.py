"""Away from the defaults, a check raises no false alarm and a line stays true."""

import tracemalloc
import warnings
from functools import cache

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.text import Text

import monitored_dyson as md
from monitored_dyson.experiments.experiment import part
from monitored_dyson.experiments.observables import mean_histogram
from monitored_dyson.experiments.stationarity import STEP_ERROR, enough_burn_in
from monitored_dyson.experiments.study import prediction as study
from monitored_dyson.experiments.study.settings import Theory as StudyTheory
from monitored_dyson.experiments.style import BIN_MEANS
from monitored_dyson.pipeline.config.loading import load_config, setups
from monitored_dyson.pipeline.in_memory import setup_of
from monitored_dyson.pipeline.report.captions import caption
from monitored_dyson.pipeline.report.cost import cost_line
from monitored_dyson.shards import Shard, Shards

from helpers import ROOT, checks_of

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("fig1", {"n": 2, "x": 1e-4, "ntraj": 1000}),
        ("large_n", {"x": 1.5, "n": 16, "small_n": 2, "ntraj": 50, "snapshots": 2}),
        ("fig1", {"n": 2, "x": 0.05, "snapshots": 1, "ntraj": 100_000}),
        ("large_n", {"x": 1, "n": 17, "small_n": 3, "times": [0.01, 3], "ntraj": 200}),
        ("real", {"n": 2, "gamma_t": 0.01, "x": 300, "ntraj": 20_000}),
    ],
)
@pytest.mark.filterwarnings("ignore:dt = .* is far too coarse")
def test_no_false_alarm(name, changes):
    verdicts = set(checks_of(setup_of(name, changes), cache(Shard.sample))["verdict"])
    assert verdicts - {"skipped"} == {"pass"}


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("fig1", {"n": 2, "x": [1e-4, 1e3], "bins": 4, "snapshots": 1}),
        ("fig2", {"n": [2, 20], "tau": [1e-3, 1e4], "crossover_tau": 1, "bins": 5}),
        ("fig3", {"n": 2, "gamma_t": [1e-6, 160]}),
        ("purification", {"n": [2, 5], "gamma_t": [1e-3, 20], "points": 4}),
        ("qubit", {"x": [0.01, 50], "times": 100, "density_times": [1e-3, 30]}),
        ("real", {"n": 2, "gamma_t": 20}),
    ],
)
def test_a_true_line_has_no_kink(name, changes):
    setup = setup_of(name, changes | {"ntraj": 2})
    prediction = setup.predict()
    table = setup.tabulate(prediction, Shard.sample)
    checks = part(name, "line_checks").check(setup.settings, table, prediction)
    verdicts = {check.verdict for check in checks if "neighbours" in check.check}
    assert verdicts - {"skipped"} == {"pass"}


def test_a_burn_in_that_is_enough_is_kept():
    assert enough_burn_in(20, n=2, x=1e-4) == 20
    assert enough_burn_in(5, n=50, x=0.2) == 5
    assert enough_burn_in(5, n=2, x=1e-4) == 14.5


@pytest.mark.parametrize("n", [2, 4])
@pytest.mark.parametrize("nx", [0.1, 2, 20, 100])
def test_the_shortest_burn_in_reaches_the_stationary_state(n, nx):
    x = nx / n
    end = enough_burn_in(0.01, n, x) / max(x, 4 / n)
    reached, stationary = md.theory.entropy(n, [end, np.inf], x=x)
    assert abs(reached - stationary) < STEP_ERROR / 4 * min(stationary, np.log(n) - stationary)


def assert_true_between_points(x, y, exact, logarithmic=False):
    """Within 1% of its peak, at the middle of each straight segment."""
    x, y = np.asarray(x), np.asarray(y)
    plotted = np.sqrt(y[1:]) * np.sqrt(y[:-1]) if logarithmic else (y[1:] + y[:-1]) / 2
    assert np.abs(plotted - exact((x[1:] + x[:-1]) / 2)).max() < 0.01 * y.max()


def line_of(name, query, **changes):
    return setup_of(name, changes).predict().query(query)


@pytest.mark.parametrize("x", [1e-4, 1, 1e6])
def test_the_line_of_figure_1(x):
    line = line_of("fig1", "series == 'curve'", x=x)
    assert_true_between_points(line["left"], line["density"], md.theory.stationary_law(x).pdf)


@pytest.mark.parametrize(("n", "tau", "bins"), [(50, 50, 80), (2, 1e4, 4), (20, 100, 5)])
def test_the_line_of_figure_2(n, tau, bins):
    line = line_of("fig2", f"series == 'curve' and n == {n}", n=n, tau=tau, bins=bins)
    assert_true_between_points(
        line["left"], line["density"], lambda w: md.theory.lyapunov_density(w, n, tau / 4)
    )


@pytest.mark.parametrize(("n", "last"), [(2, 160), (4, 0.02), (6, 5)])
def test_the_top_line_of_figure_3(n, last):
    line = line_of("fig3", f"alpha == {n}", n=n, gamma_t=last)
    assert_true_between_points(
        n * line["gamma_t"], line["exact"], lambda t: md.theory.mean_eigenvalues(n, t)[:, -1], True
    )


def test_lines_of_the_entropy_over_a_long_time():
    line = line_of("qubit", "series == 'entropy curve' and x == 1 and t < inf", x=1, times=100)
    assert_true_between_points(line["t"], line["exact"], lambda t: md.theory.entropy(2, t, x=1))

    line = line_of("real", "beta == 2", n=2, gamma_t=20)
    t = 2 * line["gamma_t"]
    assert_true_between_points(t, line["exact"], lambda t: md.theory.entropy(2, t), True)

    query = "series == 'curve' and average == 'born'"
    line = line_of("purification", query, n=2, gamma_t=[1e-3, 20], points=4)
    assert_true_between_points(
        np.log(line["t"]), line["exact"], lambda log_t: md.theory.entropy(2, np.exp(log_t))
    )


def test_the_solvers_noise_is_not_given_as_an_entropy():
    rows = study.predict(StudyTheory(n=3, beta=[1, 2], times=[1, 15, 30]))
    assert rows["exact_entropy"].isna().tolist() == [False, True, True, False, False, False]
    assert line_of("real", "beta == 1 and gamma_t == 5", n=3, gamma_t=5)["exact"].isna().all()


def test_a_point_that_is_not_trusted_is_crossed_out():
    settings = {"n": 2, "gamma_t": [0.1, 10], "points": 4}
    table = md.figure_data("purification", **settings).table.query("average == 'born'")
    assert table["trusted"].tolist() == [True, False]
    figure = md.figure("purification", **settings)
    (crosses,) = [line for line in figure.axes[0].lines if line.get_marker() == "x"]
    assert crosses.get_xdata().tolist() == [20]
    assert "not trusted" in figure.get_suptitle()
    plt.close(figure)


def test_the_figure_that_takes_a_coarse_step_on_purpose_does_not_warn():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert len(md.figure_data("real", n=2, gamma_t=0.2, ntraj=2).table) == 4


def test_a_histogram_holds_only_a_block_of_trajectories():
    values, edges = np.random.default_rng(1).random((20_000, 1)), np.linspace(0, 1, 2001)
    tracemalloc.start()
    density, _ = mean_histogram(Shards([values], lambda shard: shard), lambda run: run, edges)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * len(values) * len(edges) / 4
    np.testing.assert_allclose(density.value, np.histogram(values, edges, density=True)[0])


def test_the_reports_caption_has_the_parameters_the_method_and_the_sample():
    text = " ".join(caption(setup_of("fig1", {"n": 7, "method": "matrix", "ntraj": 1200})).split())
    assert "n = 7;" in text
    assert "2 ensembles of 1,200 trajectories by the method “matrix”" in text


def test_only_a_long_build_is_announced():
    def line(seconds):
        return cost_line([Shard("", "", {}, seconds)], [])

    assert line(599) is None
    assert "about 12 CPU minutes" in line(700)
    assert "about 5 CPU hours" in line(18_100)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("fig3", {"n": 64, "gamma_t": {"from": 0, "to": 2.5, "count": 16}}),
        ("rare_events", {"n": 64, "gamma_t": {"from": 0, "to": 2.5, "count": 16}}),
        ("fig2", {"n": 1000, "tau": [5, 50], "ntraj": 2}),
    ],
)
def test_a_slow_theory_is_announced_with_what_is_left_out(name, changes):
    line = cost_line([], [setup_of(name, changes), setup_of("real", {})])
    assert line.endswith("the theory of real.")


def test_tiny_shards_are_announced():
    study = {"n": 2, "x": 0.5, "times": 10, "dt": 1e-5, "ntraj": 400}
    config = load_config([ROOT / "config.yaml"], {"studies": {"s": study}})
    (shards,) = setups(config)["studies/s"].shards.values()
    assert [shard.arguments["ntraj"] for shard in shards] == [5] * 80
    assert "CPU minutes" in cost_line(shards, [])


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("fig1", {"n": 2, "x": 0.00081, "bins": 19, "snapshots": 1}),
        ("fig1", {"n": 2, "x": 0.00081, "bins": 19, "snapshots": 1, "paper": True}),
        ("fig2", {"n": 8, "tau": 5000, "bins": 12}),
        ("qubit", {"x": 0.02, "bins": 8}),
    ],
)
def test_bins_that_are_wider_than_a_peak_show_the_theorys_mean(name, changes):
    figure = md.figure(name, ntraj=2, **changes)
    assert BIN_MEANS in [text.get_text() for text in figure.findobj(Text)]
    plt.close(figure)
