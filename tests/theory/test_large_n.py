"""The laws of docs/beyond.md for large n, against the paper, the solver and samples.

test_moment_hierarchy.py, test_wishart_fluctuations.py and test_first_passage.py have the routes
that are sharp enough to hold each constant of the page's formulas.
"""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

import monitored_dyson as md
from monitored_dyson import theory
from monitored_dyson.ensemble.estimates import Estimate, extrapolate
from monitored_dyson.theory.finite_size import purity_variance, wishart_purity_variances

from helpers import assert_mean


def assert_limit(sizes, values, expected):
    """Assert the limit of the values in 1/n², within the change from the order below."""
    exact = [Estimate(np.array(value), np.zeros(()), 0) for value in values]
    limit, truncation = extrapolate(np.array(sizes) ** -2.0, exact)
    assert abs(limit.value - expected) < truncation < 0.01 * abs(expected)


@pytest.mark.parametrize(("t", "x"), [(0.02, 0), (1.5, 0), (3, 1e-3), (0.3, 1), (0.002, 300)])
def test_the_law_has_the_moments_of_the_hierarchy(t, x):
    def change(_, m):  # m[k] is the mean of u^k
        pairs = [m[1:k] @ m[k - 1 : 0 : -1] for k in range(2, 6)]
        return [0, 0, *(k * (2 * pairs[k - 2] + x * (m[k - 1] - m[k])) for k in range(2, 6))]

    m = solve_ivp(change, (0, t), np.ones(6), "DOP853", rtol=1e-12, atol=0).y[:, -1]
    assert_allclose([theory.large_n_law(t, x).moment(k) for k in range(1, 6)], m[1:], rtol=1e-8)
    k = np.arange(2, 6)
    assert_allclose(theory.large_n_entropy(t, x, k=k), np.log(m[2:]) / (1 - k), atol=1e-8)
    assert m[2] == pytest.approx(1 + (-2 / x * np.expm1(-2 * x * t) if x else 4 * t), rel=1e-10)


@pytest.mark.parametrize("t", [1e-6, 0.5, 10])
def test_without_dephasing_it_meets_eqs_92_and_102(t):
    law, paper = theory.large_n_law(t, 0), theory.coulomb_gas_law(4 * t)
    w = paper.ppf([0.001, 0.2, 0.5, 0.999])
    u = np.exp(w - 2 * t)
    assert_allclose(u * law.pdf(u), paper.pdf(w), rtol=1e-7)
    k = [0.01, 0.95, 1, 3, 100]
    assert_allclose(
        theory.large_n_entropy(t, 0, k), theory.coulomb_gas_entropy(4 * t, k), atol=1e-9
    )
    assert_allclose(*theory.large_n_entropy([10, 10 + 1e-9], 0, np.inf))


@pytest.mark.parametrize("x", [1e-4, 0.2, 5, 1e6])
def test_at_the_end_it_meets_eqs_35_and_39(x):
    paper = theory.stationary_law(x)
    scaled = paper.ppf([0.001, 0.2, 0.5, 0.999])
    density = x / 2 * theory.large_n_law(np.inf, x).pdf(x / 2 * scaled)
    assert_allclose(density, paper.pdf(scaled), rtol=1e-7)
    assert theory.large_n_entropy(np.inf, x) == pytest.approx(
        theory.stationary_entropy(x), abs=1e-8
    )


@pytest.mark.parametrize(("t", "x", "excess"), [(0.3, 1, 0.7), (1, 0.5, 3.3)])
@pytest.mark.slow
def test_the_solver_approaches_it_as_one_over_n_squared(t, x, excess):
    n = np.array([12, 24, 48])
    solved = [theory.entropy(size, t, x=x) - np.log(size) for size in n]
    assert_limit(n, solved, theory.large_n_entropy(t, x))
    assert 48**2 * (solved[-1] - theory.large_n_entropy(t, x)) == pytest.approx(excess, abs=0.05)


@pytest.mark.parametrize(("x", "c"), [(1, 3.7432), (2, 1.2037), (4, 0.4301)])
def test_the_stationary_entropy_at_order_one_over_n_squared(x, c):
    n = np.array([16, 32, 64])
    solved = np.array([theory.entropy(size, np.inf, x=x) for size in n]) - np.log(n)
    term = n**2 * (theory.stationary_entropy(x, n=n) - theory.stationary_entropy(x))
    assert_limit(n, n**2 * (solved - theory.stationary_entropy(x)), term[0])
    assert_allclose(term, c, atol=5e-5)


@pytest.mark.slow
def test_its_coefficient_at_small_x_gives_the_crossover():
    nx = np.array([16, 32])
    crossover = theory.crossover_entropy(nx)
    excess = crossover - 1 - np.log(nx / 2)
    term = theory.stationary_entropy(1e-9, n=1e10) - theory.stationary_entropy(1e-9)
    assert 100 * term == pytest.approx(2.58, abs=0.005)
    # The next term is of relative order 1/(nx)², and the crossover is right to 1e-4.
    assert nx**2 * excess @ [-1 / 3, 4 / 3] == pytest.approx(100 * term, abs=0.15)


@pytest.mark.slow
def test_the_measured_system_relaxes_twice_as_fast_as_eq_29():
    n, rates = np.array([16, 32, 64]), []
    for size in n:
        early, late, last = theory.purity(size, [0.55, 0.95, np.inf], x=2)
        rates.append(np.log((last - early) / (last - late)) / 0.4)
    assert_limit(n, rates, 2 * theory.relaxation_gap(64, 2))


@pytest.mark.parametrize(("n", "rate"), [(4, 2.42), (16, 1.32)])
def test_a_small_system_relaxes_sooner(n, rate):
    early, late, last = theory.entropy(n, [3, 4, np.inf], x=0.5)
    assert np.log((early - last) / (late - last)) == pytest.approx(rate, abs=0.02)


@pytest.mark.slow
def test_eq_33_has_other_fluctuations():
    """The measured system's own limit is one of the build's checks."""
    n, x, rng = 30, 2, np.random.default_rng(1)
    H = rng.standard_normal((5000, n, 2 * n, 2)) @ [1, 1j]
    spectrum = 1 / np.linalg.eigvalsh(H @ H.conj().mT)
    trace = spectrum.sum(axis=1)
    purity = n**2 * (spectrum**2).sum(axis=1) / trace**2
    at_fixed_trace = purity - np.polyval(np.polyfit(trace, purity, 1), trace)
    squares = np.c_[at_fixed_trace, purity - purity.mean()] ** 2
    expected = np.array(wishart_purity_variances(x))
    assert_mean(squares, expected, allowance=30 * expected / n**2)
    assert expected[0] < purity_variance(x) < expected[1]


def test_the_time_to_purify_of_one_qubit():
    """The gap is a Bessel process with a drift, whose mean time is exact at every ε."""
    omega = np.log(1 / 1e-6 - 1) / 2
    exact = omega / 2 / np.tanh(2 * omega) - 1 / 4
    assert theory.purification_time(2, 1e-6).mean == pytest.approx(exact, abs=1e-6)


@pytest.mark.slow
def test_the_time_to_purify_against_trajectories():
    n, epsilon, times = 4, 1e-7, np.arange(1, 1000) * 0.03
    deficit = -np.expm1(md.simulate(n, times, ntraj=500, seed=1).log_eigenvalues[..., -1])
    # Looking only every dT is like a barrier that is higher by 0.5826 √(2 dT).
    passed = deficit < epsilon * np.exp(0.5826 * np.sqrt(2 * 4 * 0.03 / n))
    assert passed.any(axis=1).all()
    first, formula = times[passed.argmax(axis=1)], theory.purification_time(n, epsilon)
    assert_mean(np.c_[first, (first - formula.mean) ** 2], formula)
