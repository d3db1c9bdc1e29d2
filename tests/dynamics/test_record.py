"""The states and the record, and an outside filter of that record."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import monitored_dyson as md
from monitored_dyson.claims.calculus import observables

from helpers import DEFAULT_BIAS, assert_mean

RHO = np.array([[0.5, 0.1j, 0.2], [-0.1j, 0.2, 0], [0.2, 0, 0.3]])
BOTH = ["states", "record"]


def filtered(run, x):
    n = run.parameters["n"]
    rho = np.array(run.parameters["initial"])
    for dY, dt in zip(run.record.swapaxes(0, 1), np.diff(run.step_times), strict=True):
        values, V = np.linalg.eigh(dY)
        M = (V * np.exp(values)[:, None]) @ V.conj().mT
        rho = M @ rho @ M
        rho = rho / np.trace(rho, axis1=1, axis2=2)[:, None, None]
        rho = np.eye(n) / n + (rho - np.eye(n) / n) * np.exp(-x * dt)
    return rho


@pytest.mark.parametrize(("method", "order"), [("matrix", 1), ("protocol", 0.5)])
@pytest.mark.parametrize("case", [{}, {"beta": 1, "initial": RHO.real}, {"average": "unbiased"}])
def test_filtering_the_record_gives_the_states(method, order, case):
    errors = []
    for dt in (0.02, 0.005):
        options = {"initial": RHO, "x": 0.7, "ntraj": 200, "seed": 1, "keep": BOTH} | case
        run = md.simulate(3, [0.12, 0.4], method=method, dt=dt, **options)
        errors.append(np.linalg.norm(filtered(run, 0.7) - run.states[:, -1]))
    assert np.log(errors[0] / errors[1]) / np.log(4) == pytest.approx(order, abs=0.15)


@pytest.mark.parametrize("method", ["matrix", "protocol"])
@pytest.mark.parametrize("beta", [1, 2])
@pytest.mark.slow
def test_the_record_has_borns_drift_and_the_state_its_mean(method, beta):
    rho, dt = RHO if beta == 2 else RHO.real, 0.02
    options = {"initial": rho, "beta": beta, "x": 0.5, "ntraj": 10_000, "seed": 1, "keep": BOTH}
    run = md.simulate(3, [0, 0.3], method=method, dt=dt, **options)
    assert np.array_equal(run.states[0, 0], rho)
    # On average the measurements that are read dephase too, at the rate 1.
    decay = np.exp(-1.5 * run.step_times)
    assert_mean(
        run.states[:, 1].real, (np.eye(3) / 3 + (rho - np.eye(3) / 3) * decay[-1]).real, dt / 4
    )
    integral = 0.3 * np.eye(3) / 3 + (rho - np.eye(3) / 3) * (1 - decay[-1]) / 1.5
    assert_mean(run.record.sum(axis=1).real, 4 / (3 * beta) * integral.real, dt / 2)


@pytest.mark.parametrize("method", ["matrix", "protocol"])
def test_keeping_changes_no_number(method):
    options = {"x": 1, "ntraj": 4, "seed": 1, "method": method, "dt": 0.05}
    plain, kept = (md.simulate(3, [0.2, 0.33], keep=keep, **options) for keep in ((), BOTH))
    assert np.array_equal(plain.log_eigenvalues, kept.log_eigenvalues)
    assert_allclose(np.linalg.eigvalsh(kept.states), plain.eigenvalues, rtol=1e-10)
    assert kept.record.shape == (4, 7, 3, 3)
    assert kept.step_times[[0, 4, 7]].tolist() == [0, 0.2, 0.33]


def test_a_record_has_every_step_of_a_long_run():
    run = md.simulate(2, 1, x=100, dt=0.002, ntraj=1, keep="record")
    assert (run.parameters["method"], run.record.shape[1]) == ("matrix", 500)


class LikeQobj:
    def __init__(self, array):
        self.full = lambda: array


def test_a_pure_state_may_have_round_off_in_any_form():
    ket = np.array([[0.6], [0.48j], [0.64]])
    rho = ket @ ket.conj().T
    for initial in (rho, LikeQobj(rho), LikeQobj(ket), ket, [-2e-8, 0j, 1], [-1e-16, 0, 1 + 2e-16]):
        run = md.simulate(3, [0, 30], initial=initial, ntraj=2)
        assert (run.entropy() == 0).all()
    run = md.simulate(3, [0, 1], initial=rho.astype("complex64"), ntraj=2, keep="states")
    assert_allclose(run.states[0, 0], rho, atol=1e-6)
    assert np.array_equal(md.simulate(**run.parameters).states, run.states)


def test_qutip_follows_our_states_ever_more_closely():
    """This test runs only if the extra `peers` is installed."""
    qt = pytest.importorskip("qutip")
    x, operators, errors = 0.7, observables(3), []
    for dt in (0.02, 0.005, 0.00125):
        run = md.simulate(3, 0.4, x=x, dt=dt, initial=qt.Qobj(RHO), ntraj=4, seed=1, keep=BOTH)
        solver = qt.SMESolver(
            qt.qzero(3),
            sc_ops=[qt.Qobj(A) for A in operators],
            heterodyne=False,
            c_ops=[qt.Qobj(np.sqrt(x) * A) for A in operators],
            options={"method": "platen", "dt": dt},  # its "rouchon" ignores measurement=True
        )
        currents = 3 * np.einsum("aij,tsji->tas", operators, run.record).real / dt
        theirs = [
            solver.run_from_experiment(qt.Qobj(RHO), run.step_times, each, measurement=True)
            for each in currents
        ]
        errors.append(np.linalg.norm([r.states[-1].full() for r in theirs] - run.states[:, 0]))
    assert errors[2] < errors[1] / 2 < errors[0] / 4  # at least as fast as √dt
    assert errors[2] < 0.005


@pytest.mark.parametrize("J", [0.5, 3, 30, 1e8])
@pytest.mark.parametrize(("n", "beta"), [(2, 2), (4, 2), (2, 1), (3, 1)])
@pytest.mark.slow
def test_kept_states_are_right_for_any_hamiltonian(J, n, beta):
    """The mean state relaxes to I/n at the rate 1 + x + J²."""
    times, start = np.array([0.5, 1.5, 6]) / (1.5 + J**2), np.diag(np.eye(n)[0])
    times = np.append(times, 0.03) if J > 10 else times[:2]
    options = {"x": 0.5, "beta": beta, "hamiltonian": J, "keep": "states", "seed": 1}
    run = md.simulate(n, times, initial=start, ntraj=1500, **options)
    expected = 1 / n + (1 - 1 / n) * np.exp(-(1.5 + J**2) * times)
    assert_mean(run.states[:, :, 0, 0].real, expected, DEFAULT_BIAS)


@pytest.mark.parametrize("beta", [1, 2])
def test_the_turns_of_a_strong_hamiltonian_have_no_first_order_error(beta, monkeypatch):
    """One turn with J² dt = 0.6, where an error of first order would show."""
    monkeypatch.setattr("monitored_dyson.dynamics.matrix.LARGEST_TURN", 1)
    options = {"beta": beta, "hamiltonian": 1e4, "keep": "states", "seed": 1, "ntraj": 40_000}
    run = md.simulate(4, 0.6e-8, initial=np.diag([0, 0, 0.5, 0.5]), **options)
    assert_mean(
        np.trace(run.states[:, 0, 2:, 2:], axis1=1, axis2=2).real, 0.5 + 0.5 * np.exp(-0.6), 1e-3
    )
