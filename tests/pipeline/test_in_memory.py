import numpy as np
import pytest

import monitored_dyson as md


def test_arrays_and_ranges_are_lists():
    figure = md.figure("fig3", n=np.int64(3), gamma_t=range(2), ntraj=10)
    assert figure._repr_png_().startswith(b"\x89PNG")
    figure = md.figure("fig1", n=4, x=np.array([0.5, 1, 2]), ntraj=2)
    assert [ax.get_title("left")[-5:] for ax in figure.axes] == [" 0.5$", " = 1$", " = 2$"]


@pytest.mark.parametrize(
    ("name", "settings", "message"),
    [
        ("fig4", {}, "name must be one of 'fig1'"),
        ("fig1", {"ntrajs": 3}, "did you mean 'ntraj'"),
        ("fig1", {"n": 1}, "fig1.n: should be greater"),
        ("fig1", {"seed": -1}, "seed: should be greater"),
    ],
)
def test_faults_get_the_configs_messages(name, settings, message):
    with pytest.raises(ValueError, match=message):
        md.figure(name, **settings)
