import warnings

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import monitored_dyson as md


@pytest.fixture
def run():
    return md.simulate(3, [0.5, 1], ntraj=40, seed=1)


@pytest.mark.parametrize("k", [0.3, 0.95, 1.05, 2, 7.5])
def test_renyi_entropy_is_its_definition(run, k):
    np.testing.assert_allclose(run.entropy(k), np.log((run.eigenvalues**k).sum(-1)) / (1 - k))


def test_entropy_is_continuous_in_k(run):
    np.testing.assert_allclose(run.entropy(1 + 1e-12), run.entropy(1), rtol=1e-10)
    np.testing.assert_allclose(run.entropy(1e12), run.entropy(np.inf), rtol=1e-10)


def test_entropy_of_a_nearly_pure_state_keeps_its_digits():
    run = md.simulate(2, 0, initial=[1e-40, 1], ntraj=1)
    assert run.entropy().item() == pytest.approx(1e-40 * (1 + 40 * np.log(10)), rel=1e-12, abs=0)
    assert run.entropy(2).item() == pytest.approx(2e-40, rel=1e-12, abs=0)


def test_frame_has_one_row_an_eigenvalue(run):
    frame = run.to_frame().set_index(["trajectory", "t", "alpha"])
    assert len(frame) == 240
    assert frame.loc[(7, 1.0, 3), "eigenvalue"] == run.eigenvalues[7, 1, 2]


def test_summary_is_short(run):
    assert "40 trajectories: n=3, x=0" in repr(run)
    assert len(repr(md.simulate(2, np.arange(500), ntraj=1, seed=1))) < 160


def test_a_list_of_indices_adds_an_axis(run):
    assert np.array_equal(run.entropy([1, 2])[..., 1], run.entropy(2))


def test_selecting_and_joining(run):
    mask = np.arange(40) % 3 == 0
    whole = run[mask].join(run[~mask][::-1], md.simulate(3, [0.5, 1], ntraj=2, seed=2))
    assert (len(run), len(run[5]), len(whole), whole.parameters["ntraj"]) == (40, 1, 42, 42)
    assert np.array_equal(whole[:14].exponents, run.exponents[::3])
    assert whole.parameters["seed"] is None
    assert np.array([run, whole]).shape == (2,)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda run: run[10:][::2].join(run[:11]), "trajectory 10 of the seed 1 .* twice"),
        (lambda run: run.join(md.simulate(3, [0.5, 1], ntraj=3, seed=1)), "twice"),
        (lambda run: run.join(md.simulate(3, [0.5, 2], ntraj=3)), r"times\[1\] must be"),
        (lambda run: run[[1, 1]], "none twice"),
        (lambda run: run[:0], "at least one"),
        (lambda run: run.summary("entropies"), "of must be .entropy. for any"),
        (lambda run: run.summary("purity", k=2), "k must be left out"),
        (lambda run: run.summary(np.sqrt), "one real number for each spectrum"),
        (lambda run: run.summary(lambda spectrum: np.nan), "must be finite"),
    ],
)
def test_misuse_is_refused(run, attempt, message):
    with pytest.raises(ValueError, match=message):
        attempt(run)


def test_summary_is_the_mean_with_its_standard_error():
    run = md.simulate(3, [0, 0.5], seed=1)
    with warnings.catch_warnings(action="error"):
        tables = run.summary(k=2), run.summary(lambda spectrum: -np.log(spectrum @ spectrum))
    for table in tables:
        assert table["trusted"].all()
        np.testing.assert_allclose(table["mean"], run.entropy(2).mean(axis=0))
        np.testing.assert_allclose(table["stderr"][1], run.entropy(2)[:, 1].std(ddof=1) / 1000**0.5)


@pytest.mark.parametrize("of", ["entropy", "purity"])
@pytest.mark.slow
def test_every_mean_that_misleads_is_flagged(of):
    times = [1, 4, 8, 16, 24, 40, 100, 2000]
    exact = getattr(md.theory, of)(8, times)
    for seed in range(10):
        with pytest.warns(UserWarning, match="comes from too few trajectories"):
            table = md.simulate(8, times, ntraj=2000, seed=seed).summary(of)
        assert table["trusted"].tolist()[:2] + table["trusted"].tolist()[-3:] == [1, 1, 0, 0, 0]
        assert (abs(table["mean"] - exact) < 5.7 * table["stderr"])[table["trusted"]].all()


@pytest.mark.parametrize(
    ("run", "how", "fault"),
    [
        ({"times": 20, "keep": "states"}, {"k": 0.25}, "lost in round-off"),
        ({"times": 20, "keep": "states"}, {"of": lambda y: np.log(y[0])}, "lost in round-off"),
        ({"times": 0, "initial": [1e-30, 1], "keep": "states"}, {"k": 0.1}, "lost in round-off"),
        ({"times": 0.01}, {"of": lambda y: y[-1] > 0.99}, "same value on every trajectory"),
        ({"times": 0.01}, {"of": lambda y: 0.3 * (y[-1] < 0.99)}, "same value on every"),
        ({"times": 2, "x": 10, "dt": 1}, {}, "far too coarse step"),
    ],
)
def test_other_faults_of_a_mean_are_named(run, how, fault):
    run = md.simulate(2, ntraj=200, seed=1, **run)
    with pytest.warns(UserWarning, match=fault):
        assert not run.summary(**how)["trusted"].any()


def test_a_state_that_stays_pure_is_trusted():
    assert md.simulate(2, 1, initial=[0, 1], ntraj=5).summary()["trusted"].all()


@settings(max_examples=120, derandomize=True, deadline=None, database=None)
@given(
    n=st.integers(2, 12),
    rank=st.integers(1, 3),
    seed=st.integers(0, 1000),
    precision=st.sampled_from(["complex64", "complex128"]),
    form=st.sampled_from(["ket", "matrix", "list"]),
    method=st.sampled_from(["spectrum", "matrix", "protocol"]),
    x=st.sampled_from([0, 1]),
)
def test_round_off_never_raises_the_rank(n, rank, seed, precision, form, method, x):
    rank = 1 if form == "ket" else min(rank, n - 1)
    kets = np.random.default_rng(seed).standard_normal((n, rank, 2)) @ [1, 1j]
    kets = (kets / np.linalg.norm(kets)).astype(precision)
    rho = kets @ kets.conj().T
    initial = {"ket": kets, "matrix": rho, "list": rho.tolist()}[form]
    run = md.simulate(n, [0, 0.02], x=x, initial=initial, method=method, dt=0.01, ntraj=2, seed=1)
    assert (np.count_nonzero(run.eigenvalues, axis=-1) == [rank, n if x else rank]).all()
    assert md.simulate(**run.parameters).parameters == run.parameters


def test_negative_eigenvalues_show_the_size_of_the_round_off():
    run = md.simulate(4, 0.1, initial=[-2e-17, 3e-17, 1e-16, 1], ntraj=2)
    assert (run.entropy(0.1) == 0).all()


def test_an_entropy_that_rests_on_round_off_gets_a_warning():
    run = md.simulate(2, 30, method="matrix", ntraj=3, seed=1)
    with pytest.warns(UserWarning, match="At k = 0.1, some of these entropies depend"):
        run.entropy([0.1, 1])


@pytest.mark.parametrize("angle", np.linspace(0.1, 1.5, 15))
@pytest.mark.parametrize(
    "perturb",
    [
        np.linalg.eigvalsh,
        lambda rho: np.linalg.eigvalsh(np.float32(rho)),
        lambda rho: rho.round(7),
        lambda rho: np.float32(rho).astype(float) / np.float32(rho).astype(float).trace(),
    ],
)
def test_round_off_of_unknown_size_is_removed_or_named(perturb, angle):
    ket = np.array([np.cos(angle), np.sin(angle)])
    with warnings.catch_warnings(record=True, action="always") as caught:
        run = md.simulate(2, 0, initial=perturb(np.outer(ket, ket)), ntraj=1)
    assert (run.entropy(0.1).item() > 0) == any(
        "may be round-off" in str(w.message) for w in caught
    )


@pytest.mark.parametrize("which", [True, np.True_, np.array(False), None])
def test_a_selection_that_would_add_an_axis_is_refused(which):
    with pytest.raises(IndexError, match="as in run"):
        md.simulate(2, 1, ntraj=3)[which]


def test_runs_join_across_round_off_and_a_refusal_names_the_time():
    times = [*np.arange(1, 20) / 100, 0.7]
    run = md.simulate(2, times, x=0.3, ntraj=3)
    assert len(run.join(md.simulate(2, [*times[:-1], 0.1 * 7], x=0.1 * 3, ntraj=3))) == 6
    with pytest.raises(ValueError, match=r"times\[19\] must be 0\.7 .* got 0\.7001"):
        run.join(md.simulate(2, [*times[:-1], 0.7001], x=0.3, ntraj=3))


def test_a_time_that_stands_twice_but_for_round_off_gets_a_warning():
    with pytest.warns(UserWarning, match=r"holds 0\.3 twice"):
        md.simulate(2, [0.3, 0.1 * 3], ntraj=1)


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: md.simulate(2, 1, initial=[0.6, 0.8]), r"a ket of shape \(n, 1\)"),
        (lambda: md.simulate(2, 1, initial=[0.6, -0.8j]), r"a ket of shape \(n, 1\)"),
        (lambda: md.simulate(2, 1, initial=[[1], [1]]), "the norm of the ket"),
        (lambda: md.simulate(2, 1).summary("renyi", k=2), "of must be 'entropy' for any Rényi"),
    ],
)
def test_a_refusal_names_the_true_cause(attempt, cause):
    with pytest.raises(ValueError, match=cause):
        attempt()
