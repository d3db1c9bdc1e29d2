import numpy as np
import pytest
from scipy.stats import binom, chi2

import monitored_dyson as md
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
    assert md.fit_rate(run).times.tolist() == [0.2, 0.5, 1]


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
