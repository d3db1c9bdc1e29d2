import numpy as np
import pytest
from numpy.testing import assert_allclose

import monitored_dyson as md
from monitored_dyson import theory
from monitored_dyson.claims.quadrature import born_mean
from monitored_dyson.theory import entropy_and_purity, fredholm
from monitored_dyson.theory.lognormal import lognormal_entropy

from helpers import assert_mean


@pytest.mark.parametrize(
    ("n", "t", "k", "x", "value"),
    [
        (2, 1, 1, 0, 0.08594569531),
        (3, 1, 1, 0, 0.240943478),
        (3, 1, 2, 0, 0.1412035648),
        (8, 1, 1, 0, 0.9376994614),
        (10, 2.5, 1, 0, 0.51235464),
        (10, 2.5, 2, 0, 0.3253160289),
        (10, 10, 1, 0, 0.0204489675),
        (20, 2, 1, 0, 1.253226771),
        (2, 0.7, 1, 1, 0.382006528),
        (2, np.inf, 1, 1, 0.3717326216),
    ],
)
def test_reference_values(n, t, k, x, value):
    assert theory.entropy(n, t, k, x) == pytest.approx(value, rel=2e-9)


@pytest.mark.parametrize("t", [1e-9, 0.01, 0.29, 0.31, 3, 40, 300])
def test_qubit_keeps_its_relative_accuracy_at_any_time(t):
    assert_allclose(theory.entropy(2, t), theory.qubit_entropy_series(t), rtol=1e-9)


@pytest.mark.parametrize("t", [0.3, 3])
@pytest.mark.parametrize("k", [0.01, 0.5, 1 + 9e-7, 1 + 2e-6, 7, 1000, np.inf])
def test_any_order_against_quadrature(k, t):
    def renyi(y):
        log = np.log(y)
        if k == np.inf:
            return -log[:, -1]
        return np.logaddexp.reduce(k * log, axis=1) / (1 - k)

    assert_allclose(theory.entropy(3, t, k=k), born_mean(4 * t / 3, renyi), rtol=1e-8)


@pytest.mark.parametrize("k", [0.1, 1])
@pytest.mark.slow
def test_the_two_bases_agree_at_n_64(k, monkeypatch):
    newton = theory.entropy(64, 8, k=k)
    monkeypatch.setattr(fredholm, "SEPARATED_T", 0)
    assert_allclose(theory.entropy(64, 8, k=k), newton, rtol=1e-9)


@pytest.mark.parametrize("average", ["born", "unbiased"])
@pytest.mark.slow
def test_against_sampling(average):
    times = [0.05, 1, 6]
    run = md.simulate(12, times, ntraj=20_000, seed=1, average=average)
    assert_mean(run.purity(), theory.purity(12, times, average=average))
    for k in (0.5, 1, 3):
        assert_mean(run.entropy(k), theory.entropy(12, times, k=k, average=average))


def test_purity_against_quadrature():
    expected = [born_mean(4 * t / 3, lambda y: (y**2).sum(axis=1)) for t in (0.3, 3)]
    assert_allclose(theory.purity(3, [0.3, 3]), expected, rtol=1e-9)


@pytest.mark.parametrize("k", [0.5, 1, 1 + 1e-9, 2, np.inf])
def test_weak_dephasing_meets_perfect_measurements(k):
    # The difference is of order x, or √x for the small eigenvalue's root.
    t = [1e-6, 0.1, 1]
    assert_allclose(theory.entropy(2, t, k, 1e-8), theory.entropy(2, t, k=k), atol=1e-6)


@pytest.mark.parametrize("x", [1e-8, 1e-3, 1, 1e8])
def test_dephased_qubit_keeps_its_mass_and_settles(x):
    for t in np.array([1e-3, 1, 5, 20, 1e9]) / (1 + x):
        assert theory.qubit_law(t, x).cdf(30) == pytest.approx(1, abs=1e-6 if x < 1e-3 else 1e-9)
    assert_allclose(*theory.purity(2, [60, np.inf], x), rtol=1e-12)


def test_ends_of_time():
    assert_allclose(theory.entropy(5, [0, np.inf]), [np.log(5), 0])
    assert_allclose(theory.purity(5, [0, np.inf]), [1 / 5, 1])


@pytest.mark.slow
def test_universal_family_at_early_times():
    # The two known parts that the extrapolation can take out are independent.
    assert_allclose(*theory.universal_entropy(0.02, [1, 1 + 1e-12]), rtol=0, atol=1e-6)
    assert_allclose(
        theory.universal_entropy(0.001, 3), lognormal_entropy(np.inf, 0.004, 3, True), atol=1e-7
    )


def test_universal_entropy_is_continuous_where_its_method_changes():
    assert_allclose(*theory.universal_entropy([0.75, 0.75 + 1e-12]), rtol=1e-7)


@pytest.mark.parametrize("gamma_t", [0.004, 0.01, 0.02, 0.1, 0.74, 0.76])
@pytest.mark.slow
def test_the_extrapolation_in_n_reaches_the_universal_entropy(gamma_t):
    """Extrapolation is hardest at n = ∞. That limit has another known part, and other sizes."""
    n = 200_000 / gamma_t  # near enough to infinity, and within the range of large_n_entropy
    known = np.log(n) + theory.large_n_entropy(n * gamma_t, 0)
    finite_size = known - theory.early_universal_entropy(gamma_t) if gamma_t < 0.75 else 0
    expected = theory.universal_entropy(gamma_t) + finite_size
    assert entropy_and_purity._extrapolated_entropy(n, gamma_t) == pytest.approx(expected, abs=1e-5)


@pytest.mark.slow
def test_the_entropy_goes_on_smoothly_beyond_the_determinant():
    exact = theory.entropy(128, 1.28)
    assert entropy_and_purity._extrapolated_entropy(128, 0.01) == pytest.approx(exact, abs=1e-6)
    assert theory.entropy(4096, [0, 1e-3, np.inf]) == pytest.approx(
        [np.log(4096), np.log(4096) + theory.large_n_entropy(1e-3, 0), 0], abs=1e-8
    )
