"""Ranges, stability at their ends, and values from elsewhere. The claims check each formula."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad

from monitored_dyson import theory
from monitored_dyson.claims.quadrature import gauss, law_mean


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        ("entropy", (3, 1, 1, 0.03), r"x must be 0 or at least 0.1/n"),
        ("entropy", (3, 1, 4, 0.5), "k must be from 0.5 to 3 here"),
        ("large_n_law", (np.inf, 0), "t must be at most 10 at x = 0"),
        ("large_n_entropy", (np.inf, 0), "t must be at most 250,000 at x = 0"),
        ("large_n_entropy", (1, 1e-9), "x must be 0, or from 1e-4"),
        ("purification_time", (3, 1e-3), "epsilon must be at most 0.0001"),
        ("crossover_entropy", (0.05,), "nx must be 0 or at least 0.1"),
        ("crossover_entropy", (1, 0), "gamma_t must be at least .*use `entropy`"),
        ("crossover_entropy", (0,), "gamma_t must be given .* at nx = 0"),
        ("universal_entropy", (1, 4), "k must be .* <= 3"),
        ("entropy", (2, 1, 1, 1e-12), "x must be .* >= 1e-08"),
        ("entropy", (3, 1, 0), "k must be .* got 0"),
        ("entropy", (3, -1), "t must be .* got -1"),
        ("entropy", (5000, 1), "n must be an integer from 2 to 4,096"),
        ("entropy", (500, 1, 2, 0), "n must be at most 128, except for Born's S₁"),
        ("purity", (500, 1, 1), "n must be at most 128"),
        ("universal_entropy", (0,), "gamma_t must be .* > 0"),
        ("mean_eigenvalues", (3, np.nan), "t must be a finite"),
        ("lyapunov_density", (0, 3, 0), "t must be"),
        ("qubit_law", (np.inf,), "t must be finite at x = 0"),
        ("stationary_law", (0,), "x must be"),
        ("stationary_entropy_limit", (1, "tiny"), "regime must be one of 'small', 'large'"),
        ("moment", (50, 100, 100), "log must be True here"),
        ("trace_moment", (1.5, 3, 1), "m must be an integer"),
        ("schur_average", ([1, 2], 3, 1), "kappa must be a non-increasing list"),
        ("character", ([2, 1], [2]), "mu must be a partition of the same number"),
        ("propagator", ([0, 1], [0, 1, 2], 1), "w must be an array with 3 values"),
        ("dephasing_propagator", ([0, 1], [0, 0], 1, 1), "start must be .* distinct"),
        ("wishart_density", ([[1, 2], [2, 1]], 5), "A must be a positive definite"),
        ("wishart_joint_density", ([1, 2, 3], 2), "m must be .* > 2"),
        ("coulomb_gas_resolvent", (1.0, 1), "z must be finite and off the real axis"),
        ("late_moment", (1.5, 2, 3, 10), "m must be such that no particle overtakes"),
        ("schur_polynomial", ([400], [10, 1]), "too large for a double"),
        ("biorthogonal_pair", (0, 100, 1e-12), "too large for a double"),
        ("wishart_density", (1e-9 * np.array([[1, 5], [0, 1]]), 3), "Hermitian"),
        ("morse_propagator", (0, 0, 0.001, 1000, 1), "overflows at every s"),
        ("lyapunov_kernel", (20, -20, 100, 12.5), "the two axes of one matrix"),
        ("edge_kernel", (-50, -50, 0.01), "cancels too badly"),
        ("edge_kernel", (0, 0, 1e-4), "gamma_t must be .* >= 0.01"),
    ],
)
def test_out_of_range_is_refused(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        getattr(theory, function)(*arguments)


def test_values_at_the_ends_of_ranges():
    assert theory.entropy(2, 0.01, k=1 + 1.01e-6) == pytest.approx(0.6783205185, abs=1e-10)
    stirling = 1 / np.sqrt(8e15 * np.pi)
    assert theory.wishart_joint_density([2e15], 1e15) == pytest.approx(stirling, rel=1e-12, abs=0)
    assert_allclose(theory.coulomb_gas_resolvent([1e155j], 1), -1e-155j)
    assert theory.lyapunov_kernel([], [], 3, 1).shape == (0,)


def test_minors_of_the_kernel_at_figure_2s_parameters():
    w = np.array([-20, 20])
    assert np.linalg.det(theory.lyapunov_kernel(w[:, None], w, 100, 12.5)) == pytest.approx(
        3.067, abs=1e-3
    )
    # Where nothing overflows, a far point leaves the minors of the others as they were.
    near, both = np.array([-20, -19.8]), np.array([-20, -19.8, 20])
    minors = [
        np.linalg.det(theory.lyapunov_kernel(w[:, None], w, 100, 12.5)[:2, :2])
        for w in (near, both)
    ]
    assert_allclose(*minors, rtol=1e-12)


def test_tracy_widom_has_its_tabulated_mean_and_variance():
    law, tau = theory.top_exponent_law(100, 0.5), 2
    width = (100 * np.sqrt(2) / (tau**0.75 * (4 + tau) ** 0.25)) ** (-2 / 3)
    s, weights = gauss(-8, 6, 60)
    mass = weights * width * law.pdf(theory.coulomb_gas_edge(tau) + width * s)
    assert law.var() / width**2 == pytest.approx(0.8131947928)
    assert_allclose([mass @ s, mass @ s**2 - (mass @ s) ** 2], [-1.7710868074, 0.8131947928])


@pytest.mark.parametrize("tau", [1e-8, 1, 1e3])
def test_resolvent_keeps_its_branch(tau):
    law = theory.coulomb_gas_law(tau)
    edge = law.support()[1]
    w = edge * np.array([-3, -1.001, -0.999, 0, 0.5, 0.999, 1.001])
    g = theory.coulomb_gas_resolvent(w - 1e-13j * edge, tau)
    assert_allclose(g.imag / np.pi * edge, law.pdf(w) * edge, atol=1e-7)
    assert_allclose(g[0], law_mean(law, lambda v: 1 / (w[0] - v), 4000), rtol=1e-7)


def test_logarithms_reach_past_overflow():
    assert theory.moment(1, 1000, 1e4, log=True) == pytest.approx(np.log(1000) + 2e4)
    assert theory.trace_moment(1, 1000, 1e4, log=True) == pytest.approx(np.log(1000) + 2e4)
    assert theory.coulomb_gas_moment(1, 1e6, log=True) == pytest.approx(5e5)
    assert np.isfinite(theory.joint_density(np.arange(-200, 201), 100, log=True))


def test_propagator_from_coinciding_points():
    w = np.linspace(-3, 3, 8)
    assert_allclose(theory.propagator(w, np.zeros(8), 1), theory.joint_density(w, 1), rtol=1e-12)
    assert theory.propagator([1, 1], [0, 1], 1) == 0


@pytest.mark.parametrize(("n", "x", "t"), [(2, 2, 15), (3, 1.3, 25)])
def test_dephasing_propagator_ends_in_the_stationary_law(n, x, t):
    w = np.linspace(-0.8, 0.9, n)
    stationary = theory.stationary_joint_density(np.exp(w), x) * np.exp(w.sum())
    assert_allclose(theory.dephasing_propagator(w, w + 0.3, t, x), stationary, rtol=1e-9)


def test_morse_propagator_is_free_far_from_the_well():
    free = np.exp(-(0.3**2) / (4 * 0.05)) / np.sqrt(4 * np.pi * 0.05)
    assert theory.morse_propagator(40, 40.3, 0.05, 2, 1) == pytest.approx(free, rel=1e-12)
    assert theory.morse_propagator(0, 40, 0.05, 2, 1) == 0


def test_edge_kernel_becomes_separate_gaussians():
    # At late times the top exponent is free, with variance 4γt.
    assert theory.edge_kernel(0, 0, 100) == pytest.approx((800 * np.pi) ** -0.5, rel=0.01)


def test_edge_kernel_at_its_earliest_time():
    n, gamma_t, omega = 400, 0.01, -3.0
    w = omega + np.log(n) + 2 * gamma_t * (n - 1)
    finite = n * theory.lyapunov_density(w, n, n * gamma_t)
    assert theory.edge_kernel(omega, omega, gamma_t) == pytest.approx(finite, rel=1 / (n * gamma_t))


@pytest.mark.parametrize("x", [1e-8, 1e-4, 5])
def test_stationary_moments(x):
    assert_allclose(theory.stationary_law(x).stats(), [2 / x, 8 / x**3])


def test_moments_of_the_other_laws():
    assert_allclose(theory.coulomb_gas_law(50).var(), 50 + 50**2 / 12)
    assert_allclose(theory.marchenko_pastur_law(3).stats(), [3, 3])
    assert_allclose(theory.qubit_law(1e3).moment(2), 3e3 + 4e6)
    for x in (1e-8, 1, 1e8):
        purity = (1 + theory.qubit_stationary_law(x).moment(2)) / 2
        assert_allclose(purity, theory.purity(2, np.inf, x), rtol=1e-9)


def test_square_marchenko_pastur_law():
    law = theory.marchenko_pastur_law(1)
    assert law.cdf(1) == pytest.approx(quad(law.pdf, 0, 1)[0])


def test_partitions_longer_than_n_vanish():
    assert theory.schur_dimension([1, 1, 1], 2) == theory.schur_average([1, 1, 1], 2, 1) == 0
    assert theory.schur_polynomial([1, 1, 1], [1, 2]) == 0


@pytest.mark.parametrize("call", [("mean_eigenvalues", 3, 0.37), ("purity", 3, 0.37, 1.37)])
def test_a_long_call_shows_its_progress_on_a_terminal(call, monkeypatch, capsys):
    monkeypatch.setattr("monitored_dyson.support.progress.QUIET_SECONDS", 0)
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    getattr(theory, call[0])(*call[1:])
    assert "%|" in capsys.readouterr().err


@pytest.mark.filterwarnings("error")
def test_a_third_argument_of_entropy_without_a_name_gets_a_warning():
    with pytest.warns(UserWarning, match="is the Rényi index k, and not the dephasing"):
        unnamed = theory.entropy(8, 4, 0.5)
    assert unnamed == theory.entropy(8, 4, k=0.5) == theory.entropy(8, 4, 0.5, 0)
    assert unnamed == theory.entropy(8, 4, 0.5, x=0)


@pytest.mark.parametrize("options", [{"points": np.array([1.0, 2.0])}, {"limit": 50}])
def test_expect_takes_the_options_of_scipys_laws(options):
    law = theory.qubit_law(1)
    assert law.expect(**options) == pytest.approx(law.mean(), rel=1e-8)
