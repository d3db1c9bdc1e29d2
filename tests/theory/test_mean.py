"""`theory.mean`. benchmarks/mean_errors.py tests its error on many more cases."""

import numpy as np
import pytest
from scipy.special import entr

from monitored_dyson import theory


def assert_within_error(result, truth, largest):
    assert (np.abs(result.value - truth) <= result.error + 1e-9).all()
    assert (result.error < largest).all()


@pytest.mark.parametrize(("t", "x"), [(0.3, 0), (0.7, 1), (np.inf, 0.3)])
def test_smooth_and_rough_functions_of_one_qubit(t, x):
    law = theory.qubit_law(t, x)
    top = law.expect(lambda omega: (1 + np.tanh(omega)) / 2)
    truth = [theory.purity(2, t, x), top, law.sf(np.arctanh(0.6))]
    result = theory.mean(lambda s: [s @ s, s[-1], s[-1] > 0.8], 2, t, x)
    assert_within_error(result, truth, [1e-5, 3e-3, 0.15])


def test_each_eigenvalue_at_each_time():
    times = [[0, 0.25], [0.9, np.inf]]
    truth = [*theory.mean_eigenvalues(4, [0, 0.25, 0.9]), [0, 0, 0, 1]]
    assert_within_error(theory.mean(lambda s: s, 4, times), np.reshape(truth, (2, 2, 4)), 0.01)


@pytest.mark.parametrize("beta", [1, 2])
def test_a_heavy_tail_obeys_its_sum_rule(beta):
    n, x = 6, 0.5
    rule = theory.mean(lambda s: x * (1 / s).sum() - 4 * n / beta * s @ s, n, np.inf, x, beta=beta)
    assert_within_error(rule, x * n**2 + 2 * n * (n - 1) + 4 / beta * (n - 2), 1)


def test_the_unbiased_average_is_that_of_the_determinant():
    result = theory.mean(lambda s: s @ s, 5, 0.8, average="unbiased")
    assert_within_error(result, theory.purity(5, 0.8, average="unbiased"), 1e-4)


def test_an_event_that_no_point_shows_keeps_an_error():
    never = theory.mean(lambda s: s[-1] > 1 - 1e-12, 3, np.inf, x=5)
    assert never.value == 0 < never.error < 0.002


def test_a_function_of_the_gaps_has_a_stationary_mean():
    inverse = theory.qubit_stationary_law(1).expect(lambda r: r**-0.5)
    assert_within_error(theory.mean(lambda s: (s[1] - s[0]) ** -0.5, 2, np.inf, 1), inverse, 0.05)


def gap_ratio(values):
    gaps = np.diff(values)
    return (np.minimum(gaps[1:], gaps[:-1]) / np.maximum(gaps[1:], gaps[:-1])).mean()


@pytest.mark.slow
def test_the_ratio_of_gaps_is_that_of_the_gue():
    """A simulation gives 0.598(2), and real matrices would give 0.53."""
    result = theory.mean(lambda s: gap_ratio(np.log(s)), 32, np.inf, 1)
    assert abs(result.value - 0.598) < result.error < 0.03


@pytest.mark.parametrize(("n", "t", "x"), [(8, 1, 1), (16, 2, 1)])
@pytest.mark.slow
def test_the_points_cover_a_state_that_is_still_relaxing(n, t, x):
    """Points that miss the true shape of the spectrum make this error ten times as large."""
    assert theory.mean(max, n, t, x).error < 1e-3


def test_a_function_that_is_singular_at_the_start_has_a_mean_later():
    result = theory.mean(gap_ratio, 4, 0.5, 1)
    assert abs(result.value - 0.380) < result.error < 0.05  # a simulation gives 0.380(1)
    with pytest.raises(ValueError, match="must be finite at the spectrum"):
        theory.mean(gap_ratio, 4, [0, 0.5], 1)


def window_of_log_det(centre, width):
    """A window function of log det ρ, which the entropy's trial functions barely see."""
    return lambda s: np.exp(-(((np.log(s).mean() - centre) / width) ** 2) / 2)


HARD = {
    "window": (lambda s: abs(entr(s).sum() - 3.7737) < 0.024, {"n": 64, "t": np.inf, "x": 2}),
    "tail": (lambda s: 64 * s[0] < 0.174, {"n": 64, "t": np.inf, "x": 2}),
    "heavy tail": (lambda s: (1 / s).sum(), {"n": 8, "t": 1}),
    "log det, late": (window_of_log_det(-44.249, 2.669), {"n": 32, "t": 20}),
    "log det, small n": (window_of_log_det(-36.7, 10.2), {"n": 8, "t": 16}),
}


@pytest.mark.parametrize("name", HARD)
@pytest.mark.slow
def test_a_mean_that_is_too_hard_is_refused(name):
    f, case = HARD[name]
    with pytest.raises(ValueError, match="Simulate this case"):
        theory.mean(f, **case)


@pytest.mark.slow
def test_a_hard_mean_that_is_answered_is_within_its_error():
    case = {"n": 48, "t": np.inf, "x": 1, "beta": 1, "average": "unbiased"}
    result = theory.mean(window_of_log_det(-4.5258, 0.0324), **case)
    assert_within_error(result, 0.705, 0.25)  # a simulation gives 0.705(4)


@pytest.mark.slow
def test_a_distance_from_the_start_is_within_its_error_early_in_a_window():
    def log_distance(spectrum):
        return np.log(((spectrum - 1 / 20) ** 2).sum())

    result = theory.mean(log_distance, 20, 0.00161, 1, beta=1, average="unbiased")
    assert_within_error(result, -8.0025, 0.1)  # a simulation gives -8.0025(8)


@pytest.mark.slow
def test_the_largest_eigenvalue_keeps_a_small_error_at_late_times():
    truth = theory.mean_eigenvalues(8, 12)[-1]
    assert_within_error(theory.mean(max, 8, 12), truth, 1e-3)


def test_a_function_that_is_too_steep_is_refused():
    with pytest.raises(ValueError, match=r"cannot be trusted.*Simulate"):
        theory.mean(lambda s: s[1] / s[0], 2, 0.3)


@pytest.mark.parametrize(
    ("f", "case", "message"),
    [
        (lambda s: s[7], {}, "f raised IndexError at the spectrum"),
        (lambda s: np.inf if s[-1] > 0.9 else 0, {}, "result of f must be finite at the spectrum"),
        (lambda s: s[s > 0.2], {}, "of the same shape"),
        (lambda s: 1j, {}, "must be real numbers"),
        (lambda s: None, {}, "must be real numbers"),
        (lambda s: np.zeros(501), {}, "1 to 500 numbers"),
        ("entropy", {}, "f must be a function"),
        (max, {"x": 0.01}, "simulate smaller ones"),
        (max, {"t": 1e-5}, "simulate earlier times"),
        (max, {"t": 7, "x": 0}, "simulate later times"),
        (max, {"n": 88, "t": 170, "x": 0}, "at most 100"),
    ],
)
def test_bad_input_is_named(f, case, message):
    with pytest.raises(ValueError, match=message):
        theory.mean(f, **{"n": 3, "t": np.inf, "x": 1} | case)


@pytest.mark.parametrize(("n", "t"), [(2, np.inf), (4, np.inf), (3, 1.0)])
@pytest.mark.slow
def test_round_off_moves_a_rough_mean_by_a_tiny_share_of_its_error(n, t):
    def bump(spectrum):
        return np.exp(-((np.log(n * spectrum) / 0.15) ** 2) / 2).mean()

    first, second = (theory.mean(bump, n, t * step, 2 * step) for step in (1, 1 + 3e-16))
    assert np.abs(np.subtract(first, second)).max() < 1e-4 * first.error
