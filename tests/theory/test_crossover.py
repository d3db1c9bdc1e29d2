"""The entropy at fixed nx and γt, by routes that share no extrapolation with the library's."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import monitored_dyson as md
from monitored_dyson import theory
from monitored_dyson.ensemble.checks import compare
from monitored_dyson.ensemble.estimates import extrapolate, mean_of
from monitored_dyson.theory import crossover

from helpers import DEFAULT_BIAS

pytestmark = pytest.mark.slow


# From the backward equation, solved directly at n = ∞. They are good to 1e-6.
@pytest.mark.parametrize(
    ("nx", "gamma_t", "entropy"),
    [
        (0.1, 1, 0.158173),
        (0.1, np.inf, 0.146511),
        (1, 0.25, 1.034856),
        (1, np.inf, 0.817664),
        (8, 0.125, 2.471389),
        (16, np.inf, 3.088889),
        (64, 0.01, 4.635376),
    ],
)
def test_independent_values(nx, gamma_t, entropy):
    assert theory.crossover_entropy(nx, gamma_t) == pytest.approx(entropy, abs=1e-4)


def test_early_times_feel_no_dephasing():
    # Dephasing adds a term of order nx γt log(γt) to Eq. (106).
    gamma_t = np.array([1e-12, 1e-7])
    early = theory.early_universal_entropy(gamma_t)
    assert_allclose(theory.crossover_entropy(1, gamma_t), early, rtol=0, atol=1e-5)


@pytest.mark.parametrize("xt", [0.1, 1, np.inf])
def test_large_nx_is_the_limit_at_fixed_x(xt):
    n, x = 1e8, 1e-4
    at_fixed_x = np.log(n) + theory.large_n_entropy(xt / x, x)
    next_term = x * np.log(2 / x) / 2  # as in Eq. (39)
    found = theory.crossover_entropy(n * x, xt / x / n)
    assert found == pytest.approx(at_fixed_x, abs=2 * next_term)


def test_simulations_tend_to_it_and_not_to_a_wrong_one(monkeypatch):
    nx, gamma_t, sizes = 2, 0.25, np.array([8, 16, 32])
    estimates = []
    for n in sizes.tolist():
        run = md.simulate(n=n, x=nx / n, times=n * gamma_t, ntraj=4000, seed=n)
        # Eq. (39) shows this term, and without it the rest is nearly linear in 1/n.
        estimates.append(mean_of([run.entropy()[:, 0] + nx * np.log(n) / (2 * n)]))
    limit, truncation = extrapolate(1 / sizes, estimates)

    def verdict():
        expected = theory.crossover_entropy(nx, gamma_t)
        return compare("limit", limit, expected, truncation + 5 * DEFAULT_BIAS).verdict

    assert verdict() == "pass"
    right = crossover._mean_field
    for wrong in (lambda nx, gamma_t: 0, lambda nx, gamma_t: right(2 * nx, gamma_t)):
        monkeypatch.setattr(crossover, "_mean_field", wrong)
        assert verdict() == "FAIL"


def test_its_arguments_broadcast_and_nx_may_be_zero():
    values = theory.crossover_entropy([[0], [2000]], [1e-4, 0.25])
    assert_allclose(values[0], theory.universal_entropy([1e-4, 0.25]))
    assert values[1, 1] == pytest.approx(1 + np.log(1000))


@pytest.mark.parametrize("edge", ["nx", "early", "late"])
def test_no_shortcut_leaves_a_jump(edge):
    either_side = np.array([1 - 1e-9, 1 + 1e-9])
    nx, gamma_t = {
        "nx": (crossover.STRONG_NX * either_side, 0.002),
        "early": (2, crossover.EARLY * either_side),
        "late": (2, crossover.SETTLED * either_side),
    }[edge]
    assert_allclose(*theory.crossover_entropy(nx, gamma_t), rtol=0, atol=1e-5)


def test_the_ends_of_the_stationary_curve_that_the_manual_gives():
    theta = 0.1 / 4
    assert theta * (2.30 - np.log(theta)) / theory.crossover_entropy(0.1) == pytest.approx(
        1.02, abs=0.005
    )
    assert 1 + np.log(8 / 2) + 2.58 / 8**2 - theory.crossover_entropy(8) == pytest.approx(
        0.007, abs=0.0005
    )
