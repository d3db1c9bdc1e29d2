"""One contract for every law: all that SciPy offers, at the ends and inside of its range."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import entr, expit
from scipy.stats import kstest

from monitored_dyson import theory
from monitored_dyson.claims.calculus import derivative, fokker_planck
from monitored_dyson.claims.quadrature import gauss

CASES = {
    "coulomb_gas_law": [(1e-8,), (2,), (1e6,)],
    "dyson_law": [(1e-6,), (0.3,), (1e8,)],
    "inverse_marchenko_pastur_law": [(1 + 2e-16,), (3,), (1e8,)],
    "large_n_law": [(1e-8, 0), (10, 0), (0.3, 1), (1e-8, 1e8), (100, 1e-4), (np.inf, 1e-4)],
    "marchenko_pastur_law": [(1,), (1 + 1e-9,), (1e8,)],
    "qubit_law": [(1e-100,), (1,), (49,), (1e9,), (1e-100, 1), (1, 1), (3, 1e-4), (np.inf, 1e8)],
    "qubit_stationary_law": [(1e-6,), (1,), (1e8,)],
    "ranked_law": [(1, 3, 1e-100), (2, 3, 1e100), (4096, 4096, 5)],
    "stationary_law": [(1e-8,), (0.2,), (1e8,)],
    "top_exponent_law": [(2, 1e-12), (100, 0.5), (10**6, 1e3)],
}
LEVELS = np.array([1e-6, 0.01, 0.3, 0.5, 0.9, 1 - 1e-6])


def test_no_law_is_left_out():
    assert set(CASES) == {name for name in theory.__all__ if name.endswith("_law")}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("name", "arguments"), [(n, a) for n in CASES for a in CASES[n]], ids=str)
def test_contract(name, arguments):
    law = pickle.loads(pickle.dumps(getattr(theory, name)(*arguments)))
    low, high = law.support()
    far = [-np.inf, np.nextafter(low, -np.inf), np.nextafter(high, np.inf), np.inf]
    assert law.pdf(far).tolist() == [0, 0, 0, 0]
    assert law.cdf(far).tolist() == (1 - law.sf(far)).tolist() == [0, 0, 1, 1]
    assert law.ppf([0, 1]).tolist() == law.isf([1, 0]).tolist() == [low, high]

    # Independently of the law's own tables: Gauss's rule on its density, between many quantiles.
    tail = np.r_[np.geomspace(1e-27, 1e-3, 130), np.geomspace(1.1e-3, 0.5, 70)]
    cuts = np.r_[law.ppf(tail), law.isf(tail[-2::-1])]
    assert (np.diff(cuts) >= -2 * np.spacing(abs(cuts[1:]))).all()
    y, dy = gauss(cuts[:-1, None], cuts[1:, None], 12)
    density = law.pdf(y)
    mass = density * dy
    # A double resolves the law only so finely.
    tolerance = 1e-9 + 20 * np.spacing(abs(law.median())) / np.diff(law.interval(0.5)).item()
    below = np.cumsum(mass.sum(axis=1))
    assert_allclose(law.cdf(cuts[1:]), below, rtol=0, atol=tolerance)
    assert_allclose(law.sf(cuts[1:]), 1 - below, rtol=0, atol=tolerance)
    assert_allclose(law.cdf(law.ppf(LEVELS)), LEVELS, rtol=1e-6, atol=tolerance)
    assert_allclose(law.sf(law.isf(LEVELS)), LEVELS, rtol=1e-6, atol=tolerance)
    assert law.entropy() == pytest.approx(np.sum(entr(density) * dy), abs=200 * tolerance)

    mean, variance, skewness, kurtosis = law.stats("mvsk")
    spread = np.sqrt(variance)
    if kurtosis < 1e6:  # or else they come from further out than those quantiles
        moments = [np.sum(mass * ((y - mean) / spread) ** k) for k in (1, 2, 3, 4)]
        assert_allclose(moments, [0, 1, skewness, kurtosis + 3], rtol=1e-7, atol=100 * tolerance)
    assert law.moment(2) == pytest.approx(variance + mean**2, rel=1e-9, abs=0)
    assert law.expect() == pytest.approx(mean, rel=1e-9, abs=1e-9 * spread)
    upper = law.expect(lambda value: 1.0, lb=law.ppf(0.3))
    assert upper == pytest.approx(0.7, abs=tolerance)
    assert (
        law.ppf(0.3) < law.expect(lb=law.ppf(0.3), ub=law.median(), conditional=True) < law.median()
    )
    assert kstest(law.rvs(1000, random_state=1), law.cdf).pvalue > 1e-6


@pytest.mark.parametrize(
    ("value", "expected", "digits"),
    [
        (lambda: theory.coulomb_gas_law(2).entropy(), 1.76052, 5),
        (lambda: theory.qubit_law(100).entropy(), 3.72027, 5),
        (lambda: theory.stationary_law(1e-3).entropy(), 2.83143, 5),
        (lambda: 1 - theory.qubit_stationary_law(1e-6).expect(), 5e-7, 4),
        (lambda: theory.marchenko_pastur_law(1e8).stats("sk"), [1e-4, -1], 7),
        (lambda: theory.qubit_law(1e-40).ppf(0.5), 1.538e-20, 3),
        (lambda: theory.qubit_law(1e100).stats(), [2e100, 1e100], 10),
        (lambda: theory.stationary_law(1e-8).moment(3), 2e8**5 * (2 + 1.5e-8), 9),
        (lambda: theory.qubit_stationary_law(1e-8).mean(), 1 - 5e-9, 11),
    ],
)
def test_values(value, expected, digits):
    assert_allclose(value(), expected, rtol=10.0**-digits)


def test_a_far_tail_keeps_its_digits():
    law = theory.qubit_law(1)
    y, dy = gauss(10, 15)
    assert law.sf(10) == pytest.approx(law.pdf(y) @ dy, rel=1e-6, abs=0)
    assert law.cdf(1e-6) == pytest.approx(law.pdf(1e-6) * 1e-6 / 3, rel=1e-6, abs=0)


def test_a_weight_acts_on_the_variable():
    law = theory.marchenko_pastur_law(2)
    assert_allclose(law.expect(lambda y: 1, weight="cos", wvar=1), law.expect(np.cos), rtol=1e-6)


def test_means_that_come_from_far_out():
    def entropy(omega):
        return np.log1p(np.exp(-2 * omega)) + 2 * omega * expit(-2 * omega)

    assert_allclose(theory.qubit_law(60).expect(entropy), theory.entropy(2, 60), rtol=1e-8)
    assert_allclose(theory.ranked_law(2, 2, 100).expect(np.exp), np.exp(200), rtol=1e-8)
    y, dy = gauss(11, 16)
    mass = theory.qubit_law(1).pdf(y) * dy
    assert_allclose(theory.qubit_law(1).expect(lb=11, conditional=True), mass @ y / mass.sum())


@pytest.mark.parametrize(
    ("law", "options", "message"),
    [
        (theory.marchenko_pastur_law(1), {"func": lambda y: 1 / y}, "diverges"),
        (theory.ranked_law(1, 1, 0.25), {"func": lambda y: np.exp(y * y / 2)}, "diverges"),
    ],
)
def test_a_mean_out_of_reach_is_refused(law, options, message):
    with pytest.raises(ValueError, match=message):
        law.expect(**options)


def test_the_qubits_law_with_dephasing_solves_eq_13():
    x, t, omega = 0.7, 0.5, 0.8
    P = theory.qubit_law(t, x).pdf
    change_in_time = derivative(lambda time: theory.qubit_law(time, x).pdf(omega), t)
    right_side = fokker_planck(
        lambda point: P(point[0]),
        lambda point: theory.qubit_potential(point[0], x),
        np.array([omega]),
    )
    assert change_in_time == pytest.approx(right_side, rel=1e-6)
