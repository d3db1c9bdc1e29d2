"""The numerical solver, against everything that is independent of it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import monitored_dyson as md
from monitored_dyson import theory
from monitored_dyson.ensemble.checks import compare
from monitored_dyson.ensemble.estimates import Estimate, combine, extrapolate, mean_of
from monitored_dyson.theory.solver import points, refinement
from monitored_dyson.theory.solver.points import Process
from monitored_dyson.theory.solver.statistics import Observable

PURITY = Observable(2, entropy=False)


@pytest.mark.parametrize(
    ("n", "x", "t", "beta", "value"),
    [
        (3, 1, 1.5, 2, 0.652267866),
        (8, 0.5, np.inf, 2, 1.186877401),
        (16, 0.5, 1, 2, 1.969983381),
        (50, 0.2, np.inf, 2, 2.298787243),
        (8, 0.5, 1, 1, 1.242714190),
    ],
)
def test_values_from_another_implementation(n, x, t, beta, value):
    assert theory.entropy(n, t, x=x, beta=beta) == pytest.approx(value, abs=1e-5)


@pytest.mark.parametrize(("x", "t", "k"), [(0.05, 2, 0.5), (1, 0.3, 3), (1e6, np.inf, 1 + 1e-9)])
def test_against_the_qubit_of_eq_13(x, t, k):
    solved = [refinement.mean(Process(2, x), g, t) for g in (Observable(k), PURITY)]
    exact = theory.entropy(2, t, k, x), theory.purity(2, t, x)
    assert_allclose(solved, exact, rtol=0, atol=refinement.accuracy(2, x))


@pytest.mark.parametrize(
    ("n", "t", "k", "average"), [(12, 1, 3, "born"), (6, 20, 0.5, "unbiased"), (3, 1e-9, 1, "born")]
)
def test_against_the_determinant(n, t, k, average):
    solved = refinement.mean(Process(n, 0, 2, average == "born"), Observable(k), t)
    assert solved == pytest.approx(theory.entropy(n, t, k=k, average=average), abs=1e-4)


@pytest.mark.parametrize("average", ["born", "unbiased"])
def test_against_the_heat_kernel_of_the_hyperbolic_plane(average):
    process, case = Process(2, 0, 1, average == "born"), {"average": average, "beta": 1}
    for t in (1e-6, 0.7, 9):
        solved = [refinement.mean(process, g, t) for g in (Observable(0.5), PURITY)]
        exact = theory.entropy(2, t, k=0.5, **case), theory.purity(2, t, **case)
        assert_allclose(solved, exact, rtol=0, atol=1e-5)


def test_real_qubit_against_an_independent_quadrature():
    assert theory.entropy(2, 1, beta=1) == pytest.approx(0.04886290, abs=1e-8)


@pytest.mark.parametrize("beta", [1, 2])
@pytest.mark.parametrize(("n", "x"), [(4, 1), (20, 0.3)])
def test_sum_rule_for_the_smallest_eigenvalues(n, x, beta):
    inverse = refinement.mean(
        Process(n, x, beta), Observable(-1, entropy=False), np.inf, 1e-5 * n**2
    )
    right = 2 * n * (n - 1) + 4 / beta * (n - 2 + n * theory.purity(n, np.inf, x, beta=beta))
    assert x * (inverse - n**2) == pytest.approx(right, abs=1e-5 * (x * n**2 + 4 * n))


@pytest.mark.parametrize("beta", [1, 2])
def test_sum_rule_for_the_purity(beta):
    """At n = 3, Newton's identities make (tr ρ²)² a sum of traces."""
    P2, P3, P4 = (
        refinement.mean(Process(3, 1, beta), Observable(k, False), np.inf) for k in (2, 3, 4)
    )
    square = 2 * P4 - 8 / 3 * P3 + 2 * P2 - 1 / 3
    assert pytest.approx(2 * (1 - P2) + 4 / beta * (P2 - 2 * P3 + square), abs=4e-4) == 3 * P2 - 1


@pytest.mark.parametrize(
    ("x", "beta", "average"), [(0.4, 1, "unbiased"), (0.03, 2, "unbiased"), (0, 1, "born")]
)
@pytest.mark.slow
def test_against_simulation_extrapolated_in_the_step(x, beta, average):
    case, times = {"x": x, "beta": beta, "average": average}, [0.6, 1.0]
    runs = [md.simulate(4, times, dt=0.2 / m, ntraj=40_000, seed=m, **case) for m in (2, 1)]
    means = [mean_of([np.c_[run.entropy(0.5), run.purity()]]) for run in runs]
    solved = np.r_[theory.entropy(4, times, k=0.5, **case), theory.purity(4, times, **case)]
    assert compare("", combine([4 / 3, -1 / 3], means), solved).verdict == "pass"


def test_large_n_laws_of_the_purity_and_the_entropy():
    n, x = np.array([16, 32, 64]), 2
    purity = np.array([size * theory.purity(size, np.inf, x) for size in n]) - 1 - 2 / x
    entropy = [theory.entropy(size, np.inf, x=x) for size in n] - np.log(n)
    scaled = n**2 * np.array([purity, entropy - theory.stationary_entropy(x)])
    limit, truncation = extrapolate(n**-2.0, [Estimate(each, 0 * each, 0) for each in scaled.T])
    assert (abs(limit.value - [-2 * (x + 2) * (x + 6) / x**3, 1.20368]) < truncation).all()
    assert (truncation < 2e-3).all()


@pytest.mark.slow
def test_crossover():
    # The same limit from n = 16 to 128, and from finer fits.
    assert_allclose(theory.crossover_entropy([2, 8]), [1.248339, 2.419427], rtol=0, atol=1e-4)
    assert_allclose(*theory.crossover_entropy([1e6, 1e6 + 1e-3]), rtol=0, atol=1e-5)


def test_a_value_depends_on_no_other_call():
    together = theory.entropy(3, [0.3, 0.9, 4], x=1)
    refinement._mean_in_window.cache_clear()
    points._block.cache_clear()
    assert theory.entropy(3, 0.9, x=1) == together[1]


def test_ends_of_time():
    entropy = theory.entropy(3, [0, 1e-29, 1e4, 1e300, np.inf], x=1)
    assert_allclose(entropy, [np.log(3)] * 2 + [0.651158247] * 3, rtol=0, atol=1e-5)
    assert_allclose(theory.entropy(3, [3000, np.inf], beta=1), 0, atol=1e-4)


def test_a_fit_that_does_not_converge_is_refused(monkeypatch):
    monkeypatch.setattr(
        refinement,
        "LEVELS",
        [refinement.Level(3, 2, 1, 500, 12), refinement.Level(4, 3, 2, 500, 12)],
    )
    with pytest.raises(ValueError, match=r"error at n = 7.*may be .* promises 1e-05"):
        theory.entropy(7, np.inf, x=0.15)
    refinement._mean_in_window.cache_clear()


def test_the_result_has_no_jump_where_the_solver_needs_one_more_level():
    process, g = Process(8, 0.1), Observable(1)
    coarse, error = refinement._mean_in_window(process, g, np.inf, 1)
    below, above = (
        refinement.mean(process, g, np.inf, error * step) for step in (1 - 1e-6, 1 + 1e-6)
    )
    jump = abs(below - coarse(np.array([np.inf]))[0])
    assert abs(above - below) < 1e-3 * jump
