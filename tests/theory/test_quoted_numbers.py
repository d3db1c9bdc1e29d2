"""The numbers that docs/beyond.md quotes, where no other test checks them.

A printed number may be off by half of its last digit, and by the error of what computes it.
"""

import numpy as np
import pytest

from monitored_dyson import theory

SOLVER = 1e-5  # the error that `theory.entropy` promises at nx ≥ 1
SOLVER_AT_SMALL_X = 1e-4  # its promise below that, which is also that of the crossover


def test_the_two_asymptotes_at_a_quarter():
    n = 10**9  # Eq. (111) has the factor 1 - 1/n, and the page quotes its limit
    assert theory.early_universal_entropy(1 / 4) == pytest.approx(0.423, abs=5e-4)
    assert theory.late_entropy(n, n / 4) == pytest.approx(0.575, abs=5e-4)


@pytest.mark.parametrize(("average", "rate"), [("born", 4), ("unbiased", 1)])
def test_the_late_decay_of_the_entropy(average, rate):
    # A power of γt in front adds a term in 1/γt to the rate. Three times fit both together.
    times = np.array([20, 30, 40])
    logs = np.log(theory.universal_entropy(times, average=average))
    fitted = np.linalg.solve(np.c_[-times, np.log(times), np.ones(3)], logs)[0]
    assert fitted == pytest.approx(rate, abs=2 / times[0] ** 2)  # the next term is about 1/(γt)²


def test_the_error_for_ten_qubits():
    excess = theory.stationary_entropy(0.5, n=2**10) - theory.stationary_entropy(0.5)
    assert excess == pytest.approx(1e-5, abs=0.5e-5)


def test_the_unbiased_average_is_off_by_about_twice_as_much():
    n, t, x = 24, 1, 0.5
    limit = np.log(n) + theory.large_n_entropy(t, x)
    born = theory.entropy(n, t, x=x) - limit
    unbiased = theory.entropy(n, t, x=x, average="unbiased") - limit
    assert unbiased / born == pytest.approx(2, abs=0.5)


@pytest.mark.parametrize(("beta", "entropy"), [(1, 0.422), (2, 0.524)])
def test_real_measurements_purify_sooner(beta, entropy):
    n = 12
    solved = theory.entropy(n, n / 4, beta=beta)
    assert solved == pytest.approx(entropy, abs=5e-4 + SOLVER_AT_SMALL_X)


@pytest.mark.parametrize(("n", "scaled"), [(16, -0.40), (32, -0.63), (64, -0.75)])
def test_real_measurements_approach_eq_39_from_below(n, scaled):
    excess = theory.entropy(n, np.inf, x=1, beta=1) - np.log(n) - theory.stationary_entropy(1)
    assert n * excess == pytest.approx(scaled, abs=5e-3 + n * SOLVER)
