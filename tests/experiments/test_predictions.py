import pytest

from monitored_dyson.experiments.fig2.prediction import predict
from monitored_dyson.experiments.fig2.settings import Theory


@pytest.mark.parametrize(("n", "tau", "bins"), [(3, 1e4, 12), (10, 5000, 20), (50, 50, 10)])
def test_bin_averages_hold_all_the_mass(n, tau, bins):
    rows = predict(Theory(n=n, tau=tau, crossover_tau=tau, bins=bins)).query("series == 'bins'")
    assert rows["density"] @ (rows["right"] - rows["left"]) == pytest.approx(1, abs=1e-5)
