import pytest

from monitored_dyson.experiments.fig2.prediction import predict
from monitored_dyson.experiments.fig2.settings import Theory
from monitored_dyson.experiments.study import prediction as study
from monitored_dyson.experiments.study.settings import Theory as StudyTheory


@pytest.mark.parametrize(("n", "tau", "bins"), [(3, 1e4, 12), (10, 5000, 20), (50, 50, 10)])
def test_bin_averages_hold_all_the_mass(n, tau, bins):
    rows = predict(Theory(n=n, tau=tau, crossover_tau=tau, bins=bins)).query("series == 'bins'")
    assert rows["density"] @ (rows["right"] - rows["left"]) == pytest.approx(1, abs=1e-5)


def test_a_study_has_nan_only_where_the_theory_has_no_value():
    grid = {"n": [3, 200], "x": [0, 0.01, 1], "times": 1, "beta": 1}
    rows = study.predict(StudyTheory(**grid))
    solved = rows.dropna()[["n", "x"]].values.tolist()
    assert solved == [[3, 0], [3, 1]]
    assert study.predict(StudyTheory(n=2, times=1, initial=[0.1, 0.9])).dropna().empty
