import pytest
from monitored_dyson.predictions import fig2


@pytest.mark.parametrize(("n", "tau", "bins"), [(3, 1e4, 12), (10, 5000, 20), (50, 50, 10)])
def test_bin_averages_hold_all_the_mass(n, tau, bins):
    rows = fig2.predict([n], [tau], [tau], bins).query("series == 'bins'")
    assert rows["density"] @ (rows["right"] - rows["left"]) == pytest.approx(1, abs=1e-5)
