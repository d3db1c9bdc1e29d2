import io

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.backends.backend_pdf import PdfPages

import monitored_dyson as md


def test_arrays_and_ranges_are_lists():
    figure = md.figure("fig3", n=np.int64(3), gamma_t=range(2), ntraj=10)
    assert figure.axes[0].get_title("left").endswith("$n = 3$")
    figure = md.figure("fig1", n=4, x=np.array([0.5, 1, 2]), ntraj=2)
    assert [ax.get_title("left")[-5:] for ax in figure.axes] == [" 0.5$", " = 1$", " = 2$"]


@pytest.mark.parametrize(
    ("name", "settings", "message"),
    [
        ("fig4", {}, "name must be one of 'fig1'"),
        ("fig1", {"ntrajs": 3}, "did you mean 'ntraj'"),
        ("fig1", {"n": 1}, "fig1.n: should be greater"),
        ("fig1", {"seed": -1}, "seed: should be greater"),
        ("qubit", {"paper": True}, "qubit is not a figure of the paper"),
        ("fig1", {"paper": "no"}, "paper must be True or False"),
        ("fig1", {"rc": "serif"}, "rc must be a dict"),
        ("fig1", {"rc": {"font.size": "huge"}}, "font.size"),
    ],
)
def test_faults_get_the_configs_messages(name, settings, message):
    with pytest.raises(ValueError, match=message):
        md.figure(name, **settings)


TINY = {"n": 2, "gamma_t": [0, 1], "ntraj": 10}


def saved(figure, kind):
    figure.savefig(file := io.BytesIO(), format=kind)
    return file.getvalue()


def test_settings_are_laid_over_ours_and_last_until_it_is_saved():
    rc = {"figure.figsize": (4, 3), "font.family": "serif", "font.serif": ["DejaVu Sans Mono"]}
    rc |= {"mathtext.fontset": "cm", "font.size": 7}
    before = dict(plt.rcParams)
    figure = md.figure("fig3", rc=rc, **TINY)
    pdf = saved(figure, "pdf")
    assert dict(plt.rcParams) == before
    assert b"MediaBox [ 0 0 288 216 ]" in pdf
    assert b"DejaVuSansMono" in pdf
    assert b"STIXGeneral" not in pdf
    assert max(text.get_fontsize() for text in figure.findobj(plt.Text) if text.get_text()) == 7


@pytest.mark.filterwarnings("ignore:.*non-interactive")
def test_it_shows_and_saves_as_any_figure():
    figure = md.figure("fig3", **TINY)
    figure.show()
    assert plt.gcf() is figure
    with plt.rc_context({"svg.fonttype": "none", "savefig.dpi": 30}):
        assert b"<text" in saved(figure, "svg")
        assert plt.imread(io.BytesIO(saved(figure, "png"))).shape[1] == 210


def test_the_data_are_those_that_are_drawn():
    data = md.figure_data("fig3", seed=3, **TINY)
    drawn = md.figure("fig3", seed=3, **TINY).axes[0].containers[0][0].get_ydata()
    assert list(drawn) == list(data.table.query("alpha == 1")["simulated"])
    assert set(data.table["exact"]) < set(data.prediction["exact"])


@pytest.mark.parametrize("rc", [None, {"pdf.fonttype": 42}])
def test_a_file_that_the_user_opened_has_one_type_of_font(rc):
    """Text that is encoded for one type, in a file that embeds another, comes out garbled."""
    figure, types = md.figure("fig3", rc=rc, **TINY), []
    figure.axes[0].title.draw = lambda _: types.append(plt.rcParams["pdf.fonttype"])
    with PdfPages(io.BytesIO()) as pages:
        pages.savefig(figure)
    figure.canvas.print_figure(io.BytesIO(), format="pdf")  # as IPython does
    assert set(types) == {plt.rcParams["pdf.fonttype"]}


def test_the_users_own_settings_can_be_passed_whole():
    with plt.rc_context({"font.size": 17}):
        figure = md.figure("fig3", rc=plt.rcParams, **TINY)
    assert figure.axes[0].yaxis.label.get_fontsize() == 17


def test_no_curve_is_black_on_a_dark_background():
    figure = md.figure("fig1", rc=plt.style.library["dark_background"], n=4, x=1, ntraj=2)
    assert [line.get_color() for line in figure.axes[0].lines] == ["white"]
