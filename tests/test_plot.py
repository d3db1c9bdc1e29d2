import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import same_color
from numpy.testing import assert_allclose

import monitored_dyson as md
from monitored_dyson.theory import entropy_and_purity


@pytest.fixture
def ax():
    return plt.figure().add_subplot()


def labels(ax):
    return sorted(text.get_text() for text in ax.get_legend().get_texts())


def shown(points):
    return [x for x, y in points.get_xydata() if np.isfinite(y)]


def test_own_states_get_the_theory_at_the_fitted_rate(ax):
    ours = md.simulate(4, [0.2, 0.5, 1, 30], seed=1)
    run = md.from_states(ours.eigenvalues, 10 * ours.times)
    assert md.plot.entropy(run, ax=ax) is ax
    trusted, hollow = (container.lines[0] for container in ax.containers)
    assert (shown(trusted), shown(hollow)) == ([2, 5, 10], [300])
    assert hollow.get_fillstyle() == "none"
    times, values = ax.lines[-1].get_xydata()[::40].T
    assert_allclose(values, md.theory.entropy(4, md.fit_rate(run).rate * times), atol=1e-4)


def test_a_limit_says_so_and_another_start_gets_no_theory(ax):
    md.plot.entropy(md.simulate(130, [0.01, 0.02], ntraj=40, seed=1), k=2, ax=ax)
    assert any(r"n\to\infty" in label for label in labels(ax))
    ax.clear()
    md.plot.entropy(md.simulate(2, [0.1, 0.2], initial=[0.2, 0.8], seed=1), ax=ax)
    assert labels(ax) == ["data"]


def test_a_failed_fit_gets_a_warning_and_a_late_density_no_limit(ax):
    ours = md.simulate(4, np.linspace(0.1, 2, 10), x=0.3, seed=1)
    with pytest.warns(UserWarning, match="do not follow the theory"):
        md.plot.density(md.from_states(ours.eigenvalues, ours.times), ax=ax, c="red")
    assert labels(ax) == ["data, time = 2", "data, time = 2, not trusted"]


def test_the_density_lies_on_its_limit_and_takes_the_users_colour():
    run = md.simulate(48, [0.1, 0.3], x=1, ntraj=100, seed=1)
    with plt.rc_context({"axes.prop_cycle": plt.cycler(color=["teal"])}):
        ax = md.plot.density(run, t=0.1 * 3, bins=12, ax=plt.figure().add_subplot())
    points, curve = ax.containers[0].lines[0], ax.lines[-1]
    assert points.get_color() == curve.get_color() == "teal"
    log_u, density = points.get_xydata()[2:-2].T  # at the edges, a bin's mean is not its middle
    assert_allclose(density, np.interp(log_u, *curve.get_data()), rtol=0.05)
    with pytest.raises(ValueError, match=r"the nearest is 0\.3"):
        md.plot.density(run, t=0.35)


def test_the_line_keeps_its_relative_accuracy_or_stops(ax):
    md.plot.entropy(md.simulate(10, np.linspace(10, 100, 10), ntraj=50, seed=1), ax=ax)
    t, line = ax.lines[-1].get_xydata()[[0, 100, 150, 190, -1]].T
    assert_allclose(line, md.theory.entropy(10, t), rtol=1e-4)

    md.plot.entropy(md.simulate(3, [1, 30], beta=1, ntraj=50, seed=1), ax=ax)
    t, line = ax.lines[-1].get_xydata().T
    assert 1 < t[-1] < 5
    assert line.min() > 0.01


def test_several_orders_and_times_get_true_labels(ax):
    run = md.simulate(8, [0.1, 0.2], ntraj=300, seed=1)
    for k in (1, 2, 2):
        md.plot.entropy(run, k=k, ax=ax)
    assert "S_k" in ax.get_ylabel()
    assert len(set(labels(ax))) == 6

    ax.clear()
    md.plot.density(run, t=0.1, ax=ax)
    ax.set_xlabel("mine")
    md.plot.density(run, t=0.2, ax=ax)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("mine", "density")
    assert len(set(labels(ax))) == len(labels(ax))


def test_matplotlibs_usual_options(ax):
    run = md.simulate(2, [0.1, 30], ntraj=100, seed=1)
    md.plot.entropy(run, ax=ax, fmt="none", label=None, color="teal")
    assert labels(ax) == ["theory, $n$ = 2"]
    assert same_color(ax.lines[-1].get_color(), "teal")
    with pytest.raises(ValueError, match="one Matplotlib Axes"):
        md.plot.entropy(run, ax=np.array([ax, ax]))


def test_round_off_lies_in_no_bin(ax):
    spectra = np.pad(md.simulate(4, 0.1, seed=1).eigenvalues, [(0, 0), (0, 0), (4, 0)]) + 1e-200
    with pytest.warns(UserWarning, match="leaves out 50% of the eigenvalues"):
        md.plot.density(md.from_states(spectra, [0.1]), rate=1, ax=ax)
    assert ax.get_xlim()[0] > -10


def test_a_bug_is_not_taken_for_a_case_with_no_theory(ax, monkeypatch):
    def broken(*arguments):
        raise ValueError("a bug")

    monkeypatch.setattr(entropy_and_purity, "_perfect_entropy", broken)
    with pytest.raises(ValueError, match="a bug"):
        md.plot.entropy(md.simulate(7, 0.1, ntraj=50, seed=1), k=1.5, ax=ax)
    with pytest.raises(ValueError, match="a bug"):
        entropy_and_purity.where_solved(md.theory.entropy, 7, [0.1])


@pytest.fixture(scope="module")
def run():
    """A run whose last mean is not trusted."""
    return md.simulate(2, [0.1, 0.2, 30], ntraj=100, seed=1)


def test_exact_zeros_count_among_what_is_left_out(ax):
    r = np.random.default_rng(1).random((200, 1, 1))
    spectra = np.concatenate([r, 1 - r, 1e-16 + 0 * r, 0 * r], axis=-1)
    with pytest.warns(UserWarning, match="leaves out 50% of the eigenvalues"):
        md.plot.density(md.from_states(spectra, [1]), rate=1, ax=ax)


def test_two_kinds_of_plot_on_one_pair_of_axes_get_a_warning_and_no_names(ax, run):
    md.plot.entropy(run)
    with pytest.warns(UserWarning, match="both entropies and densities"):
        md.plot.density(run, t=0.1)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("", "")


def test_a_shared_axis_claims_no_order(ax):
    run = md.simulate(2, [0.1, 0.2], initial=[0.2, 0.8], seed=1)
    for k in (2, 3):
        md.plot.entropy(run, k=k, label="mine", ax=ax)
    assert ax.get_ylabel() == r"$\langle S_k\rangle$"


@pytest.mark.parametrize("plot", [md.plot.entropy, md.plot.density])
def test_a_line_for_another_rate_or_x_says_so(ax, plot):
    plot(md.simulate(8, [0.1, 0.2], x=1, ntraj=100, seed=1), rate=2, x=0, ax=ax)
    assert labels(ax)[-1].endswith("$x$ = 0, at 2 times the rate")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("look", "marker"),
    [
        ({"marker": "s"}, "s"),
        ({"fmt": "r^--"}, "^"),
        ({"marker": "x"}, "o"),  # a cross cannot be hollow
        ({"xerr": [0.01, 0.02, 1], "markevery": [0, 2]}, "o"),
        ({"ls": ":", "mec": "none", "mew": 0}, "o"),
        ({"fmt": "-", "capsize": 2, "ecolor": "grey", "xerr": 0.01}, "o"),
    ],
)
def test_the_options_of_errorbar_are_obeyed(ax, run, look, marker):
    md.plot.entropy(run, ax=ax, **look)
    ax.figure.canvas.draw()
    hollow = ax.containers[1].lines[0]
    assert (hollow.get_marker(), hollow.get_markeredgewidth()) == (marker, 1)
    assert same_color(hollow.get_markeredgecolor(), ax.lines[-1].get_color())


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("style", ["classic", "ggplot", "seaborn-v0_8", "dark_background"])
def test_a_style_with_markers_gives_them_to_the_points_alone(run, style):
    cycle = plt.cycler(color=["teal", "red"], marker=["s", "^"], linestyle=[":", "--"])
    with plt.style.context([style, {"axes.prop_cycle": cycle}]):
        ax = plt.figure().add_subplot()
        for k in (1, 2):
            md.plot.entropy(run, k=k, ax=ax)
    assert [series.lines[0].get_marker() for series in ax.containers] == ["s", "s", "^", "^"]
    theory = [line for line in ax.lines if line.get_label().startswith("theory")]
    assert [line.get_marker() for line in theory] == ["", ""]
    plt.close("all")


def test_the_legend_lists_no_series_without_points(ax, run):
    for _ in range(2):
        md.plot.entropy(run[:5], ax=ax)
    assert labels(ax)[:-2] == ["data, not trusted", "data, not trusted (2)"]


def test_the_users_legend_stays(ax, run):
    ax.plot([0, 1], label="mine")
    legend = ax.legend(title="my title", loc="lower left")
    md.plot.entropy(run, ax=ax)
    assert ax.get_legend() is legend
