import numpy as np
import pytest
from scipy.linalg import cosm, sinm

import monitored_dyson as md
from monitored_dyson.dynamics import matrix, protocol
from monitored_dyson.dynamics.model import make_model

from helpers import assert_mean

RHO = np.diag([0.1, 0.9])
OBSERVABLE = np.array([[0.5, 0.3j], [-0.3j, -1.0]])


def test_record_has_one_outcome_a_step():
    run = md.simulate(2, [0.1, 50], x=1, ntraj=5, seed=1, method="protocol", dt=0.1)
    assert run.outcomes.shape == (5, 500)
    assert set(run.outcomes.flat) == {-1, 1}
    assert md.simulate(2, 1, ntraj=1).outcomes is None


@pytest.mark.parametrize("average", ["born", "unbiased"])
def test_outcome_has_its_probability_and_its_state(average):
    model, count = make_model(2, 1, method="protocol", average=average), 20_000
    states, observables = (np.tile(each, (count, 1, 1)) for each in (RHO, OBSERVABLE))
    states, outcomes = protocol.measure(states, observables, 0.09, model, np.random.default_rng(1))
    K = (cosm(0.3 * OBSERVABLE) - sinm(0.3 * OBSERVABLE)) / np.sqrt(2)
    p = np.trace(K @ RHO @ K).real
    assert_mean(outcomes == 1, p if average == "born" else 0.5)
    np.testing.assert_allclose(states[outcomes == 1][0], K @ RHO @ K / p)


@pytest.mark.parametrize("beta", [1, 2])
def test_hamiltonian_turns_the_state_at_its_rate(beta):
    # On average the rotation dephases at the rate J², and each one keeps the spectrum.
    model = make_model(2, 1, hamiltonian=2, beta=beta)
    rho, rng = np.tile(RHO, (5000, 1, 1)), np.random.default_rng(1)
    for _ in range(20):
        rho = matrix.rotate(rho, 0.005, model, rng)
    np.testing.assert_allclose(np.linalg.eigvalsh(rho), np.tile([0.1, 0.9], (5000, 1)))
    assert_mean(rho[:, 1, 1].real - 0.5, 0.4 * np.exp(-4 * 0.1), 0.4 * 0.02**2 * 20)
