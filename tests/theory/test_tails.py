"""Far tails of the laws, and late entropies near k = 1, against the formulas in ball arithmetic."""

import numpy as np
import pytest
from flint import acb, arb, ctx
from scipy.integrate import quad

from monitored_dyson import theory


@pytest.mark.parametrize("t", [0.01, 5, 50, 300])
@pytest.mark.parametrize("gap", [1e-7, 0.002, 0.0099, 0.0101])
@pytest.mark.parametrize("side", [-1, 1])
def test_the_entropy_keeps_its_accuracy_near_k_1(t, gap, side):
    """A quadrature of Eq. (15), without its factor e^{-2t}."""
    k = 1 + side * gap

    def integrand(omega):
        ratio = np.exp(-2 * omega)
        change = np.expm1(2 * (1 - k) * omega)  # ratio^(k - 1) - 1
        over_ratio = sum(
            weight * (np.log1p(ratio * size) / ratio if omega < 300 else size)
            for weight, size in [(1, 1), (1 / (1 - k), change / (1 + ratio))]
        )
        return over_ratio * omega * -np.expm1(-4 * omega) * np.exp(-(omega**2) / (2 * t))

    integral = quad(integrand, 0, 14 * t**0.5, epsabs=0, epsrel=1e-12)[0]
    expected = integral * np.exp(-2 * t) / (2 * t * np.sqrt(2 * np.pi * t))
    assert theory.entropy(2, t, k=k) == pytest.approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize("x", [1e-3, 1, 100, 1e6])
def test_the_stationary_qubit_has_its_logpdf_in_the_tails(x):
    def log_weight(r):
        return (r**2 / (1 - r**2) ** 3).log() - x * r**2 / (1 - r**2)

    end = np.sqrt(90 / (90 + x))
    norm = acb.integral(
        lambda r, _: r**2 / (1 - r**2) ** 3 * (-x * r**2 / (1 - r**2)).exp(), 0, end
    )
    for r in (1e-200, 0.01, 0.7, 1 - 2**-20):
        expected = log_weight(arb(r)) - norm.real.log()
        assert theory.qubit_stationary_law(x).logpdf(r) == pytest.approx(float(expected), rel=1e-9)
        of_omega = theory.qubit_law(np.inf, x).logpdf(np.arctanh(r))
        assert of_omega == pytest.approx(float(expected + (1 - arb(r) ** 2).log()), rel=1e-9)


@pytest.mark.parametrize("t", [1e-3, 1, 40, 400])
@pytest.mark.parametrize("omega", [1e-3, 3, 2000, 1e9])
def test_the_perfect_qubit_has_its_logpdf_in_the_tails(t, omega):
    with ctx.workprec(200):
        w, t = arb(omega), arb(t)
        density = w * (2 * w).sinh() * (-(w**2) / (2 * t) - 2 * t).exp()
        expected = float((density / (t * (2 * arb.pi() * t).sqrt())).log())
    assert theory.qubit_law(float(t)).logpdf(omega) == pytest.approx(expected, rel=1e-9)


def test_a_tail_of_the_stationary_radius():
    assert theory.qubit_stationary_law(100).logpdf(0.7) == pytest.approx(-87.06, abs=0.005)
    assert (theory.qubit_stationary_law(100).logpdf([0, 1]) == -np.inf).all()
