import numpy as np
import pytest
from scipy import stats

from monitored_dyson.ensemble import checks
from monitored_dyson.ensemble.estimates import Estimate, extrapolate, mean_of


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1e-200, 0), (1, 1e6)])
def test_streamed_mean_equals_the_plain_one(scale, offset):
    data = np.random.default_rng(1).exponential(size=(1000, 3))
    estimate = mean_of(np.split(offset + scale * data, [1, 400]))
    np.testing.assert_allclose(estimate.value, offset + scale * data.mean(axis=0))
    np.testing.assert_allclose(estimate.stderr, scale * stats.sem(data))


def test_extrapolation_is_exact_on_a_polynomial():
    h = np.array([4, 2, 1])
    limit, truncation = extrapolate(h, [Estimate(value, 0.1, 99) for value in 5 + h + h**2])
    assert limit.value == pytest.approx(5)
    assert limit.stderr == pytest.approx(0.1 * np.linalg.norm([1 / 3, 2, 8 / 3]))
    assert truncation == pytest.approx(2)


def test_false_alarms_come_at_the_stated_rate(monkeypatch):
    monkeypatch.setattr(checks, "FALSE_ALARM", 0.05)
    samples = np.random.default_rng(1).standard_normal((2000, 50, 5))
    alarms = sum(checks.compare("", mean_of([each]), 0).verdict == "FAIL" for each in samples)
    assert stats.binomtest(alarms, 2000, 1 - 0.99**5).pvalue > 1e-6


def test_nan_fails_and_little_data_is_skipped():
    assert checks.compare("", mean_of([np.full((99, 2), [0, np.nan])]), 0).verdict == "FAIL"
    assert checks.compare("", mean_of([np.ones(5)]), 0).verdict == "skipped"


def test_a_constant_has_no_spread_whatever_its_last_bit():
    constants = np.tile(0.1 + 1e-17 * np.arange(50), (5000, 1))
    assert not mean_of([constants, constants[:70]]).stderr.any()


def test_a_near_tie_does_not_decide_which_point_a_check_shows():
    def check(last):
        estimate = Estimate(np.array([1.0, 0.5, last]), np.ones(3), 100)
        return checks.compare("curve", estimate, 0, points="abc")

    below, above, failed = check(1 - 1e-15), check(1 + 1e-15), check(10)
    assert (below.check, below.value) == (above.check, above.value)
    assert below.worst == pytest.approx(1 / below.tolerance)
    assert (failed.verdict, failed.value) == ("FAIL", 10)
    assert check(np.nan).verdict == "FAIL"
