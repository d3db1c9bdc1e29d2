"""The mean and the variance of the time to purify, against routes that use no expansion by hand.

The routes work in the exponents' own clock T = 4Γt/n. test_large_n.py has the trajectories.
"""

from itertools import combinations, permutations

import numpy as np
import pytest
from numpy.polynomial import Polynomial
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.special import logsumexp

from monitored_dyson import theory


def in_gamma_t(n, mean, variance):
    """The mean and the variance of Γt, from those of T."""
    return n / 4 * mean, (n / 4) ** 2 * variance


def printed(n, epsilon):
    """The formulas as docs/beyond.md prints them. The library has the sum in closed form."""
    depth = np.log(1 / epsilon) + 1 / 2 - 1 / n - 1 / (n - 1)
    squares = sum(1 / j**2 + 1 / (j + 2) ** 2 for j in range(1, n - 1))
    return n / 8 * depth, n**2 / 64 * (depth - 1 - squares)


# The first route is a quadrature for one qubit. It assumes nothing about small ε.


@pytest.mark.parametrize("epsilon", [1e-6, 1e-9])
def test_one_qubit_against_the_backward_equation(epsilon):
    """The gap between the two exponents obeys d gap = 2 coth(gap) dT + √2 dB, from 0."""
    barrier = np.log(1 / epsilon - 1)

    def integral(f, end):
        return quad(f, 0, end, epsabs=0, epsrel=1e-11)[0]

    def descent(source, gap):
        """-f' at this gap, if f'' + 2 coth(gap) f' = -source and f is smooth at 0."""
        return integral(lambda y: np.sinh(y) ** 2 * source(y), gap) / np.sinh(gap) ** 2

    def mean_descent(gap):
        # The mean time that remains falls by 1 in each unit of time.
        return descent(lambda _: 1, gap)

    def variance_descent(gap):
        # The variance collects the square of the noise in that mean time.
        return descent(lambda y: 2 * mean_descent(y) ** 2, gap)

    # Both are zero at the barrier.
    mean = integral(mean_descent, barrier)
    variance = integral(variance_descent, barrier)

    # The formulas put the barrier at log(1/ε), which is too high by ε. The quadratures add 1e-11.
    exact = in_gamma_t(2, mean, variance)
    assert_allclose(theory.purification_time(2, epsilon), exact, rtol=epsilon)


# The second route differentiates the generating function of the time, for several n.


def born_drifts(n):
    """The drifts, which are 1 apart and centred on 0. Born's rule adds 1 to the top one."""
    drifts = np.arange(n) - (n - 1) / 2
    drifts[-1] += 1
    return drifts


def log_vandermonde(points):
    return sum(np.log(high - low) for low, high in combinations(points, 2))


def log_law(w, drifts, T):
    """The log density of the ascending spectrum w of a Brownian GUE matrix with these drifts."""
    n = len(w)

    # det exp(drift_i w_j) is summed over permutations, since its entries would overflow.
    orders = np.array(list(permutations(range(n))))
    signs = np.linalg.det(np.eye(n)[orders])
    determinant = logsumexp(w[orders] @ drifts, b=signs)

    gaussians = -(w @ w) / (2 * T) - T * (drifts @ drifts) / 2 - n / 2 * np.log(2 * np.pi * T)
    return determinant + gaussians + log_vandermonde(w) - log_vandermonde(T * drifts)


def test_the_born_exponents_are_the_spectrum_of_that_matrix():
    w, T = np.array([-1.9, -0.4, 0.7, 2.5]), 0.8
    paper = theory.joint_density(w, t=len(w) * T / 4, log=True)
    assert log_law(w, born_drifts(len(w)), T) == pytest.approx(paper, abs=1e-9)  # both are exact


def log_ratio(w, mu, T):
    """The logarithm of the martingale: the law with tilted drifts over the Born law."""
    drifts = born_drifts(len(w))
    tilted = drifts.copy()
    tilted[-1] += mu
    tilted[-2] -= mu
    return log_law(w, tilted, T) - log_law(w, drifts, T)


@pytest.mark.parametrize("epsilon", [1e-8, 1e-14])
@pytest.mark.parametrize("n", [2, 3, 4, 6])
def test_any_size_against_the_generating_function(n, epsilon):
    # This is a spectrum at the barrier. Its other gaps are so wide that they count only exp(-30).
    w = 30.0 * np.arange(n)
    w[-1] = w[-2] + np.log(1 / epsilon)
    w -= w.mean()  # smaller numbers have less round-off

    # The log ratio is linear in T, so two times give it in the form `height - rate T`.
    tilts = 0.02 * np.arange(-4, 5)  # well inside |μ| = 1, where two drifts would meet
    at_one = np.array([log_ratio(w, mu, T=1) for mu in tilts])
    at_two = np.array([log_ratio(w, mu, T=2) for mu in tilts])
    rate = at_one - at_two
    height = at_one + rate

    # The ratio has the mean 1, so log⟨exp(-rate T)⟩ = -height. Its derivatives are the cumulants.
    generating = Polynomial.fit(rate, -height, len(tilts) - 1)
    mean = -generating.deriv(1)(0)
    variance = generating.deriv(2)(0)

    # Round-off of 1e-12 in the logarithms and the fit's truncation each leave 1e-8 or less.
    exact = in_gamma_t(n, mean, variance)
    assert_allclose(theory.purification_time(n, epsilon), exact, rtol=1e-5)
    assert_allclose(printed(n, epsilon), exact, rtol=1e-5)
