"""The methods against each other, against the one-qubit laws, and against outside values."""

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import cumulative_trapezoid

import monitored_dyson as md

from helpers import DEFAULT_BIAS, assert_mean, assert_same_mean

pytestmark = pytest.mark.slow

METHODS = ["exact", "spectrum", "matrix"]


def assert_law(samples, density, grid):
    cdf = cumulative_trapezoid(density(grid), grid, initial=0)
    assert stats.kstest(samples, lambda v: np.interp(v, grid, cdf / cdf[-1])).pvalue > 1e-8


def bloch_radius(run):
    return np.diff(run.eigenvalues[:, -1])[:, 0]


@pytest.mark.parametrize("method", METHODS[1:])
@pytest.mark.parametrize("x", [0.5, 30])
def test_stationary_qubit_law_eq_14(method, x):
    run = md.simulate(2, 10 / x, x=x, ntraj=5000, seed=1, method=method)
    grid = np.linspace(0, 1, 5000, endpoint=False)
    assert_law(bloch_radius(run), lambda r: r**2 / (1 - r**2) ** 3 * np.exp(-x / (1 - r**2)), grid)


@pytest.mark.parametrize("method", METHODS)
def test_qubit_law_at_finite_time_eq_15(method):
    t = 0.7
    omega = np.arctanh(bloch_radius(md.simulate(2, t, ntraj=20000, seed=1, method=method)))
    grid = np.linspace(0, 10, 5000)
    assert_law(omega, lambda o: o * np.sinh(2 * o) * np.exp(-(o**2) / (2 * t)), grid)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("n", "t", "k", "value"),
    [(2, 1, 1, 0.08594569531), (3, 1, 2, 0.1412035648), (8, 1, 1, 0.9376994614)],
)
def test_exact_entropies(method, n, t, k, value):
    run = md.simulate(n, t, ntraj=60000 // n, seed=1, method=method)
    assert_mean(run.entropy(k), value, DEFAULT_BIAS)


@pytest.mark.parametrize("method", METHODS[1:])
def test_dephasing_against_dynamiqs(method):
    # dynamiqs 0.3.7, Rouchon1, dt = 0.001: 0.65219(79) and 0.63638(56)
    run = md.simulate(3, 1.5, x=1, ntraj=15000, seed=1, method=method)
    assert_mean(run.entropy(), 0.65219, 3 * 0.00079 + DEFAULT_BIAS)
    assert_mean(run.purity(), 0.63638, 3 * 0.00056 + DEFAULT_BIAS)


@pytest.mark.parametrize("method", METHODS[1:])
@pytest.mark.parametrize("average", ["born", "unbiased"])
def test_two_time_statistics_match_the_exact_method(method, average):
    def observe(method, seed):
        run = md.simulate(4, [0.5, 0.8], ntraj=15000, seed=seed, method=method, average=average)
        entropy = run.entropy()
        return np.c_[entropy, np.diff(entropy) ** 2]

    assert_same_mean(observe(method, 1), observe("exact", 2), DEFAULT_BIAS)


@pytest.mark.parametrize(
    "arguments",
    [
        {"x": 0.5, "average": "unbiased"},
        {"x": 2, "initial": [0, 0, 1]},
        {"initial": [0, 0.3, 0.7]},
        {"initial": [0.01, 0.09, 0.9], "beta": 1},
        {"x": 1, "beta": 1},
    ],
    ids=str,
)
@pytest.mark.parametrize("hamiltonian", [0, 3])
def test_spectrum_and_matrix_agree(arguments, hamiltonian):
    arguments = {"n": 3, "times": [0.2, 0.6], "ntraj": 8000} | arguments
    spectrum = md.simulate(**arguments, seed=1, method="spectrum")
    matrix = md.simulate(**arguments, seed=2, method="matrix", hamiltonian=hamiltonian)
    assert_same_mean(spectrum.entropy(), matrix.entropy(), DEFAULT_BIAS)


@pytest.mark.parametrize("method", METHODS)
def test_times_are_hit_and_others_do_not_matter(method):
    # The first time is far below any step; there the purity is 1/n + 4t(1 - 1/n²)/n + O(t²).
    run = md.simulate(2, [1e-6, 0.013, 0.4, 1], ntraj=20000, seed=1, method=method)
    assert_mean((run.purity()[:, 0] - 0.5) / 1e-6, 1.5)
    assert_mean(run.entropy()[:, -1], 0.08594569531, DEFAULT_BIAS)


@pytest.mark.parametrize("method", METHODS[1:])
def test_strong_dephasing_keeps_its_fluctuations(method):
    x = 1e6
    # Eq. (17), at a time reached only because the distant past is skipped
    run = md.simulate(2, 1e3, x=x, ntraj=4000, seed=1, method=method)
    assert_mean(x * (np.log(2) - run.entropy()), 3 / 4, 3 / 4 * 0.2**2 / 6)
