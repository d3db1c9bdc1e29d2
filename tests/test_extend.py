import numpy as np
import pytest
from numpy.testing import assert_allclose

import monitored_dyson as md

from helpers import DEFAULT_BIAS, assert_mean

BOTH = ["states", "record"]
RHO = np.array([[0.5, 0.1j, 0.2], [-0.1j, 0.2, 0], [0.2, 0, 0.3]])
MODELS = [
    {},
    {"x": 1},
    {"beta": 1, "average": "unbiased"},
    {"x": 1, "method": "matrix", "hamiltonian": 2},
    {"x": 1, "keep": BOTH},
    {"method": "protocol", "dt": 0.004},
]


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_pieces_with_one_seed_have_the_law_of_one_run(model):
    """Noise that came again would add up in phase, and purify far too fast."""
    run = md.simulate(3, 0.1, ntraj=1500, seed=1, **model)
    for t in (0.2, 0.3, 0.4):
        run = md.extend(run, t, seed=1)
    case = {key: model[key] for key in ("x", "beta", "average") if key in model}
    bias = DEFAULT_BIAS * (0.004 / 3e-4 if "dt" in model else 1)
    assert_mean(run.entropy(), md.theory.entropy(3, [0.1, 0.2, 0.3, 0.4], **case), bias)


@pytest.mark.parametrize("model", [*MODELS, {"initial": [0, 0.3, 0.7]}], ids=str)
def test_each_trajectory_goes_on_from_its_own_state(model, tmp_path):
    first, second = (md.simulate(3, [0, 0.2], ntraj=5, seed=seed, **model) for seed in (1, 2))
    run = first[::-2].join(second)
    run.to_parquet(tmp_path / "run.parquet")
    longer = md.extend(run, [0.2 + 1e-10, 0.3], seed=3)
    assert np.array_equal(longer.log_eigenvalues[:, :2], run.log_eigenvalues)
    assert_allclose(longer.eigenvalues[:, 2], run.eigenvalues[:, 1], atol=1e-3)
    assert (longer.parameters["seed"], longer.times.size, longer.exponents) == (None, 4, None)
    stored = md.extend(md.read_parquet(tmp_path / "run.parquet"), [0.2 + 1e-10, 0.3], seed=3)
    assert np.array_equal(stored.log_eigenvalues, longer.log_eigenvalues)
    longer.to_parquet(tmp_path / "run.parquet")
    assert md.read_parquet(tmp_path / "run.parquet").parameters == longer.parameters


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_without_history_the_new_times_have_the_same_numbers(model, tmp_path):
    whole = last = md.simulate(3, 0.1, ntraj=5, seed=1, **model)
    for times in ([0.2], [0.25, 0.3]):
        whole = md.extend(whole[1:], times, seed=2)
        md.extend(last[1:], times, seed=2, history=False).to_parquet(tmp_path / "last.parquet")
        last = md.read_parquet(tmp_path / "last.parquet")
    assert (last.times.tolist(), last.extension_seeds) == ([0.25, 0.3], [(0.2, 2)])
    for name, array in last._arrays().items():
        assert np.array_equal(array, getattr(whole, name)[:, -array.shape[1] :])
    if last.record is not None or last.outcomes is not None:
        assert np.array_equal(last.step_times, whole.step_times[whole.step_times >= 0.2])
    assert md.extend(last, 0.4).times.tolist() == [0.25, 0.3, 0.4]


def test_a_drawn_seed_is_recorded_and_repeats_the_numbers(tmp_path):
    run = md.simulate(2, 1, ntraj=3, seed=1)
    md.extend(md.extend(run, 2), 3).to_parquet(tmp_path / "run.parquet")
    stored = md.read_parquet(tmp_path / "run.parquet")
    for since, seed in stored.extension_seeds:
        run = md.extend(run, since + 1, seed=seed)
    assert np.array_equal(run.log_eigenvalues, stored.log_eigenvalues)


def test_the_joined_record_filters_to_the_last_state():
    run = md.simulate(3, 0.1, initial=RHO, dt=0.002, ntraj=5, seed=1, keep=BOTH)
    run = md.extend(run, [0.15, 0.3], seed=1)
    assert run.record.shape[1] + 1 == len(run.step_times) == 151
    rho = RHO
    for dY in run.record.swapaxes(0, 1):
        values, V = np.linalg.eigh(dY)
        M = (V * np.exp(values)[:, None]) @ V.conj().mT
        rho = M @ rho @ M
    rho /= np.trace(rho, axis1=1, axis2=2)[:, None, None]
    assert_allclose(rho, run.states[:, -1], atol=0.002)  # the filter's error is of order dt


def test_parts_of_a_run_get_other_noise_from_one_seed():
    start = md.simulate(2, 0, x=1, ntraj=2000, seed=1)
    one, other = (md.extend(part, 0.2, seed=1) for part in (start[:1000], start[1000:]))
    deviations = [run.entropy()[:, -1] - run.entropy()[:, -1].mean() for run in (one, other)]
    assert_mean(deviations[0] * deviations[1], 0)
    assert len(one.join(other)) == 2000
    with pytest.raises(ValueError, match="counted twice"):
        one.join(md.extend(start[:5], 0.2, seed=2))


@pytest.mark.parametrize("keep", [(), BOTH])
def test_workers_change_no_number(keep, monkeypatch):
    monkeypatch.setattr("monitored_dyson.dynamics.workers.MOST_BATCHES", 2)
    run = md.simulate(40, 0.05, x=1, ntraj=95, seed=1, keep=keep)
    one, two = (md.extend(run, 0.1, seed=1, workers=workers) for workers in (1, 2))
    assert np.array_equal(one.log_eigenvalues, two.log_eigenvalues)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda run: md.extend(run, [1, 2]), "times must be later than the run's last time, 1,"),
        (lambda run: md.extend(run, 1 + 2e-16), "by more than round-off"),
        (lambda run: md.extend(run, 2, history="no"), "history must be True or False"),
        (lambda run: md.extend(run, [3, 2]), "strictly increasing"),
        (lambda run: md.extend(run, 1e9), "at most .* steps"),
        (lambda run: md.extend(run.eigenvalues, 2), "run must be an Ensemble"),
        (lambda run: md.extend(run, 2, seed=-1), "seed must be"),
        (lambda run: md.simulate(2, 2, initial=run), "use `extend`"),
        (lambda run: md.simulate(2, 2, initial=run.eigenvalues[:, -1]), "use `extend`"),
        (lambda _: md.extend(md.simulate(2, 0.1, keep="record"), 1), r"keep=\['states', 'record'"),
        (lambda _: md.extend(md.simulate(2, 0.1, keep=BOTH), 1e5), "run must be of at most"),
    ],
)
def test_misuse_is_refused(attempt, message):
    with pytest.raises(ValueError, match=message):
        attempt(md.simulate(2, 1, ntraj=3, seed=1))
