"""Each integrator's weak order, fitted to its error against an exact value."""

from itertools import cycle

import numpy as np
import pytest

import monitored_dyson as md
from monitored_dyson.dynamics import matrix, spectrum
from monitored_dyson.dynamics.model import default_step
from monitored_dyson.ensemble.estimates import mean_of

from helpers import DEFAULT_BIAS

pytestmark = pytest.mark.slow

# The qubit's ⟨S₁⟩ at x = 1, t = 0.7, from Eq. (13) solved in a sine basis
T, EXACT = 0.7, 0.382006528


def fit_order(method, steps, ntraj=300_000):
    """The order from two step counts, its error, and a bound on the bias at the finer step."""
    runs = (md.simulate(2, T, x=1, ntraj=ntraj, seed=n, method=method, dt=T / n) for n in steps)
    means = [mean_of([run.entropy()[:, 0]]) for run in runs]
    bias, stderr = np.array([(abs(m.value - EXACT), m.stderr) for m in means]).T
    span = np.log(steps[1] / steps[0])
    order = np.log(bias[0] / bias[1]) / span
    return order, np.hypot(*stderr / bias) / span, bias[1] + 3 * stderr[1]


@pytest.mark.parametrize("method", ["spectrum", "matrix"])
def test_second_order(method):
    order, stderr, bias = fit_order(method, (2, 4), ntraj=1_000_000)
    assert stderr < 0.1
    assert abs(order - 2) < 0.5  # nearer to 2 than to any other order
    assert bias * (default_step(method, 2, 1, 2) / (T / 4)) ** 2 < DEFAULT_BIAS


def test_protocol_is_first_order():
    order, stderr, bias = fit_order("protocol", (10, 20), ntraj=40_000)
    assert stderr < 0.1
    assert abs(order - 1) < 0.5
    assert bias * default_step("protocol", 2, 1, 2) / (T / 20) < DEFAULT_BIAS


@pytest.mark.parametrize("module", [spectrum, matrix])
def test_a_lopsided_splitting_shows_as_first_order(module, monkeypatch):
    flow = module.flow
    halves = cycle([0, 2])

    def all_at_the_end(*arguments):
        *state, dt, model = arguments
        if not np.isclose(dt, model.dt):
            dt *= next(halves)
        return flow(*state, dt, model)

    monkeypatch.setattr(module, "flow", all_at_the_end)
    order, _, _ = fit_order(module.__name__.rpartition(".")[2], (4, 8), ntraj=50_000)
    assert abs(order - 1) < 0.5
