"""The qubit at x = 0 against results from outside the paper. docs/checks.md cites them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm

from monitored_dyson import theory
from monitored_dyson.claims.calculus import law, master_equation
from monitored_dyson.claims.claim import CLOSED_FORM, QUADRATURE, limit
from monitored_dyson.claims.quadrature import gauss, integral, shannon

DETECTORS = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]]) / 2


def distance_density(omega, t):
    """The heat kernel of hyperbolic 3-space for the generator Δ/2, times the area of a sphere."""
    kernel = omega / np.sinh(omega) * np.exp(-(omega**2) / (2 * t) - t / 2) / (2 * np.pi * t) ** 1.5
    return 4 * np.pi * np.sinh(omega) ** 2 * kernel


def spectrum(omega):
    return 1 / (1 + np.exp(np.multiply.outer(omega, [2, -2])))


@pytest.mark.parametrize("t", [0.1, 1, 4])
def test_unbiased_qubit_diffuses_in_hyperbolic_space(t):
    omega = np.sqrt(t) * np.array([0.3, 1, 2.5])
    centre, weights = gauss(-10 * np.sqrt(t), 10 * np.sqrt(t), 80)
    w = centre[:, None] + omega[:, None, None] * [-1, 1]
    marginal = 2 * theory.joint_density(w, t, average="unbiased") @ weights
    assert_allclose(marginal, distance_density(omega, t), QUADRATURE)

    mean = integral(lambda o: distance_density(o, t) * shannon(spectrum(o)), 0, t + 10 * t**0.5)
    assert_allclose(theory.entropy(2, t, average="unbiased"), mean, QUADRATURE)


@pytest.mark.parametrize("t", [0.1, 1, 4])
def test_born_rule_tilts_the_heat_kernel(t):
    omega = np.sqrt(t) * np.array([0.3, 1, 2.5])
    # cosh ω is an eigenfunction of Δ/2, with the eigenvalue 3/2.
    tilted = distance_density(omega, t) * np.cosh(omega) * np.exp(-3 * t / 2)
    assert_allclose(theory.qubit_law(t).pdf(omega), tilted, CLOSED_FORM)


def test_three_pauli_detectors_are_the_qubit():
    rho = np.eye(2) / 2 + np.tensordot([0.2, -0.3, 0.4], DETECTORS, 1)

    def bloch(drift, noises):
        vectors = 2 * np.einsum("aij,kji->ka", DETECTORS, [drift, *noises]).real
        return law((vectors[0], vectors[1:]))

    assert_allclose(bloch(*master_equation(rho, 0, DETECTORS)), bloch(*master_equation(rho, 0)))


def test_one_detector_is_bayes_rule():
    """The baseline of the next two tests: dω = tanh ω dt + dY, so ω is ±t plus a Wiener process."""
    drift, (noise,) = master_equation(np.diag(spectrum(0.8)[::-1]), 0, DETECTORS[2:])
    assert_allclose(drift, 0, atol=CLOSED_FORM)
    assert_allclose(noise[0, 0] - noise[1, 1], 1 - np.tanh(0.8) ** 2)


def test_mean_impurity_falls_four_times_as_fast():
    def impurity(pdf):
        return integral(lambda omega: pdf(omega) / (2 * np.cosh(omega) ** 2), 0, 150, 600)

    def one(t):
        return impurity(lambda omega: norm.pdf(omega, [[t], [-t]], np.sqrt(t)).sum(axis=0))

    def three(t):
        return impurity(theory.qubit_law(t).pdf)

    assert_allclose(three(2), 1 - theory.purity(2, 2), QUADRATURE)
    times = np.array([100, 200])
    speed_up = [np.log(three(t + 1) / three(t)) / np.log(one(t + 1) / one(t)) for t in times]
    assert limit(1, 1 / times, 4, speed_up).accepts(4)


def test_mean_time_to_a_given_purity_is_half_as_long():
    def three(end):
        """The mean first passage from ω = 0, for unit noise in the potential V."""

        def slope(omega):
            V = theory.qubit_potential(omega, 0)
            return 2 * integral(lambda o: np.exp(2 * (V - theory.qubit_potential(o, 0))), 0, omega)

        return integral(np.vectorize(slope), 0, end, 60)

    ends = np.array([20, 40])
    one = ends * np.tanh(ends)  # solves T''/2 + T' tanh ω = 1
    assert limit(1, 1 / ends, 2, one / [three(end) for end in ends]).accepts(2)
