import numpy as np
import pytest

import monitored_dyson as md
from monitored_dyson import sample_rare_events

from helpers import assert_mean


@pytest.mark.slow
def test_means_are_right_to_three_percent_at_every_scale():
    times = [0.5, 2.5, 10, 50]
    sample = sample_rare_events(10, times, seed=1)
    assert_mean(sample.samples, md.theory.mean_eigenvalues(10, times))
    assert (sample.stderr < 0.03 * sample.mean).all()


def test_error_of_the_top_eigenvalue_is_not_round_off():
    small, top = sample_rare_events(2, 40, ntraj=100, seed=1).stderr[0]
    assert 0 < top == small < 1e-30


def test_a_plain_mean_misses_the_rare_events():
    plain = md.simulate(10, 100, ntraj=4000, seed=1).eigenvalues.mean(axis=0)[0]
    assert np.median(plain / md.theory.mean_eigenvalues(10, 100)) < 0.1


@pytest.mark.slow
def test_weights_survive_a_dense_spectrum():
    sample = sample_rare_events(24, 6, ntraj=1000, seed=1)
    assert_mean(sample.samples, md.theory.mean_eigenvalues(24, 6))


def test_times_past_underflow_are_refused():
    with pytest.raises(ValueError, match=r"times must be .* <= 400, got 500"):
        sample_rare_events(2, 500)
