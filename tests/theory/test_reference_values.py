"""Values from an independent high-precision computation, and closed forms at n = 2."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.special import erfc

from monitored_dyson import theory
from monitored_dyson.theory import ordered

MEANS_AT_N_10 = {
    10: "7.760627982e-19 9.764788225e-17 9.236083868e-15 7.875725199e-13 6.446839183e-11 "
    "5.252289763e-09 4.404088243e-07 3.99685028e-05 0.004421083462 0.9955385023",
    50: "9.537387909e-82 1.047377985e-72 8.731657043e-64 6.595752259e-55 4.800044162e-46 "
    "3.490065933e-37 2.627776451e-28 2.172498257e-19 2.315545502e-10 0.9999999998",
}


@pytest.mark.parametrize(
    ("n", "share"), [*product([2, 3, 7], [1e-20, 1e-3]), *product([2, 3, 7, 20], [0.9, 1.1])]
)
def test_the_two_routes_to_the_ordered_means_agree(n, share):
    T = share * ordered.LAST_EARLY_TIME
    assert_allclose(ordered._early_means(n, T), ordered._later_means(n, T), rtol=1e-10)


def test_mean_eigenvalues():
    expected = np.array([row.split() for row in MEANS_AT_N_10.values()], float)
    assert_allclose(theory.mean_eigenvalues(10, list(MEANS_AT_N_10)), expected, rtol=1e-9)


def test_smaller_eigenvalue_of_a_qubit():
    t = np.array([0, 1e-12, 1e-3, 0.5, 10, 300])
    assert_allclose(theory.mean_eigenvalues(2, t)[:, 0], erfc(np.sqrt(2 * t)) / 2, rtol=1e-10)


@pytest.mark.parametrize(
    ("n", "t", "w", "density"),
    [
        (10, 1.25, [0, 3, -5], [0.1129370124, 0.1050497619, 0.02594755428]),
        (100, 12.5, [0, 0.25, 28], [0.01801776947, 0.01901798227, 0.01174376861]),
    ],
)
def test_lyapunov_density(n, t, w, density):
    assert_allclose(theory.lyapunov_density(w, n, t), density, rtol=1e-9)


@pytest.mark.parametrize("m", [0, -0.6, 2])
def test_density_has_the_exact_moments(m):
    w, step = np.linspace(-15, 15, 301, retstep=True)
    integral = step * theory.lyapunov_density(w, 4, 0.6) @ np.exp(m * w)
    assert 4 * integral == pytest.approx(theory.moment(m, 4, 0.6), rel=1e-12)


@pytest.mark.parametrize(
    ("law", "parameter"),
    [(theory.stationary_law, x) for x in (0.2, 5, 1e4)]
    + [(theory.coulomb_gas_law, tau) for tau in (1e-8, 5, 50)],
)
@pytest.mark.slow
def test_cdf_integrates_the_pdf(law, parameter):
    law = law(parameter)
    low, high = law.support()
    point = low + 0.3 * (high - low)
    assert law.cdf(point) == pytest.approx(quad(law.pdf, low, point)[0], rel=1e-7)
    assert law.cdf(high - 1e-9 * (high - low)) == pytest.approx(1, rel=1e-9)
    assert law.pdf([low - 1, high + 1]).tolist() == [0, 0]


def test_stationary_entropy_at_both_ends():
    assert_allclose(theory.stationary_entropy([2, 1e12]), [1 - 2 * np.log(2), -1e-12])
    assert_allclose(*theory.stationary_entropy([1e3, 1e3 + 1e-9]), rtol=1e-11)


def test_scalars_give_scalars_and_arrays_broadcast():
    assert isinstance(theory.lyapunov_density(0, 3, 1), float)
    assert theory.lyapunov_density([[0], [1]], 3, [1, 2, 3]).shape == (2, 3)
    assert theory.mean_eigenvalues(3, 1).shape == (3,)
