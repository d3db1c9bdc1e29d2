import numpy as np
import pytest
from scipy.stats import binom, chi2

import monitored_dyson as md
from monitored_dyson.rate_fit import RateFit
from monitored_dyson.theory.entropy_curve import EntropyCurve

CHANCE = 1e-6  # of a false alarm in each comparison


@pytest.mark.parametrize(("n", "ntraj", "count", "last"), [(4, 300, 20, 6), (8, 100, 10, 2)])
@pytest.mark.slow
def test_the_error_and_the_p_value_are_calibrated(n, ntraj, count, last):
    """The first case runs on to γt = 1.5, where rare trajectories carry the mean."""
    runs = 200
    whole = md.simulate(n, np.linspace(0, last, count + 1), ntraj=runs * ntraj, seed=1)
    fits = [md.fit_rate(whole[i * ntraj : (i + 1) * ntraj]) for i in range(runs)]
    squares = sum(((fit.rate - 1) / fit.stderr) ** 2 for fit in fits)
    assert 0.8**2 < squares / runs < 1.25**2
    assert chi2.cdf(squares, runs) > CHANCE
    assert 0 < sum(fit.pvalue < 0.05 for fit in fits) < binom.isf(CHANCE, runs, 0.05)


@pytest.mark.parametrize("rate", [1e-6, 1e6])
@pytest.mark.parametrize("model", [{}, {"x": 1}, {"beta": 1, "average": "unbiased"}], ids=str)
def test_it_needs_no_guess(rate, model):
    ours = md.simulate(4, np.linspace(0, 1, 9), ntraj=500, seed=1, **model)
    kind = {key: model[key] for key in model if key != "x"}
    fit = md.fit_rate(
        md.from_states(ours.eigenvalues, ours.times / rate, **kind), x=model.get("x", 0)
    )
    assert abs(fit.rate - rate) < 5 * fit.stderr < 0.15 * rate
    assert fit.pvalue > CHANCE


def test_another_curve_gets_a_small_p_value():
    with pytest.warns(UserWarning, match=r"simulated at x = 0\.3, and the fit has x = 0"):
        assert md.fit_rate(md.simulate(4, np.linspace(0.1, 2, 10), x=0.3, seed=1)).pvalue < CHANCE


def test_it_leaves_out_times_that_agree_or_rest_on_rare_trajectories():
    spectra = md.simulate(4, [0.01, 0.2, 0.5, 1, 8, 20], seed=1).eigenvalues
    spectra[:, 0] = spectra[0, 0]  # as after the first step of a circuit
    run = md.from_states(spectra.astype(np.float32), [0.01, 0.2, 0.5, 1, 8, 20])
    fit = md.fit_rate(run)
    assert fit.times.tolist() == [0.2, 0.5, 1]
    text = " ".join(str(fit).split())
    assert f"covers γt = {fit.rate * 0.2 / 4:.2g} to {fit.rate / 4:.2g}." in text
    assert "leaves out 1 at which all trajectories agree, and 2 at which the entropy is" in text


@pytest.mark.parametrize(
    ("pvalue", "words"), [(0.06, "within their"), (0.003, "somewhat far"), (9e-4, "do not follow")]
)
def test_only_a_large_p_value_is_called_agreement(pvalue, words):
    assert words in str(RateFit(1, 0.1, pvalue, np.arange(3), 0))


@pytest.mark.parametrize(
    ("arguments", "x", "message"),
    [
        ({"ntraj": 10}, 0, "at least 30 trajectories"),
        ({"times": [0, 0.5, 30, 40]}, 0, "needs 3 usable times, and this run has 1"),
        ({"initial": [0.2, 0.3, 0.5]}, 0, "starts from another state"),
        ({"times": [20, 30, 40], "x": 2}, 2, "say too little about the rate"),
    ],
)
def test_a_run_that_cannot_be_fitted_is_refused(arguments, x, message):
    run = md.simulate(**{"n": 3, "times": [0.1, 0.2, 0.3], "ntraj": 100, "seed": 1} | arguments)
    with pytest.raises(ValueError, match=message):
        md.fit_rate(run, x=x)


def test_the_interpolated_curve_is_the_theorys():
    times = np.geomspace(1.1e-3, 9, 15)
    exact = md.theory.entropy(8, times)
    error = np.abs(EntropyCurve(8, 0, "born", 2)(times) - exact)
    assert (error < 1e-5 * (np.log(8) - exact)).all()


@pytest.mark.parametrize(
    ("n", "x", "last", "ntraj"),
    [(2, 0, 1, 100), (2, 0, 1, 30), (16, 0, 8, 100), (4, 1, 1, 100)],
    ids=["qubit", "fewest trajectories", "larger", "dephased"],
)
@pytest.mark.slow
def test_the_mismatch_is_calibrated(n, x, last, ntraj):
    """The hardest case is a qubit at early times, where the two means say nearly the same."""
    runs = 200
    whole = md.simulate(n, np.linspace(last / 50, last, 10), x=x, ntraj=runs * ntraj, seed=1)
    fits = [md.fit_rate(whole[i * ntraj : (i + 1) * ntraj], x=x) for i in range(runs)]
    squares = np.mean([(fit.mismatch / fit.mismatch_stderr) ** 2 for fit in fits])
    assert 0.8**2 < squares < 1.25**2
    assert 0 < sum(fit.pvalue < 0.05 for fit in fits) < binom.isf(CHANCE, runs, 0.05)


@pytest.mark.filterwarnings("ignore:Only .* are distinct")
def test_a_flat_spectrum_is_rejected():
    n, rng, spectra = 32, np.random.default_rng(1), []
    rank = np.full((200, 1), n)
    for _ in range(40):
        halves = rng.random(rank.shape) < (rank**2 - 1) * (n / rank) / (n**2 - 1)
        rank = np.where(halves, rank // 2, rank)
        spectra.append((np.arange(n) < rank) / rank)
    fit = md.fit_rate(md.from_states(np.stack(spectra[1::2], axis=1), np.arange(2, 41, 2)))
    assert fit.mismatch < -10 * fit.mismatch_stderr
    assert fit.pvalue < CHANCE
    assert "the rate's error does not hold" in str(fit)


def test_a_long_plateau_does_not_hide_the_decay():
    ours = md.simulate(4, np.linspace(0.05, 50, 1000), x=1, ntraj=100, seed=2)
    fit = md.fit_rate(ours, x=1)
    assert abs(fit.rate - 1) < 4 * fit.stderr < 0.2
    assert np.mean(fit.times < 2) > 0.5
    assert f"{1000 - len(fit.times)} because it takes at most 33" in " ".join(str(fit).split())
    assert md.fit_rate(md.from_states(ours.eigenvalues, ours.times + 0.1), x=1).pvalue < CHANCE


def test_data_that_do_not_fall_are_refused():
    ours = md.simulate(8, [20, 20.5, 21], x=1, ntraj=2000, seed=3)
    with pytest.raises(ValueError, match="does not clearly fall"):
        md.fit_rate(md.from_states(ours.eigenvalues, ours.times), x=0.95)


@pytest.mark.parametrize(("first", "x"), [(1e-14, 0), (1e-7, 1)])
@pytest.mark.filterwarnings("ignore:No spectrum changed")
def test_times_that_are_too_early_are_named(first, x):
    ours = md.simulate(4, first * np.arange(1, 5), x=x, ntraj=100, seed=1)
    with pytest.raises(ValueError, match="Give later times"):
        md.fit_rate(ours, x=x)


def test_the_purity_goes_on_beyond_the_largest_exact_size():
    gamma_t = np.array([1e-4, 0.1, 1])
    exact = [md.theory.purity(n, n * gamma_t) for n in (112, 120, 128)]
    series = np.polynomial.polynomial.polyfit(1 / np.array([112, 120, 128]), exact, 2)
    expected = np.polynomial.polynomial.polyval(1 / 130, series)
    np.testing.assert_allclose(md.theory.purity(130, 130 * gamma_t), expected, atol=1e-8)
    # Early on, Itô's formula gives 1/n + 4γt.
    assert md.theory.purity(4096, 4096e-5) == pytest.approx(1 / 4096 + 4e-5, abs=1e-7)
    with pytest.raises(ValueError, match="except for Born's mean"):
        md.theory.purity(129, 1, x=1)
