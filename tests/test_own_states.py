import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import monitored_dyson as md

from helpers import ROOT

TIMES = [0, 10, 20]
OURS = md.simulate(4, [0, 0.2, 0.4], ntraj=5, seed=1, keep="states")


class Qobj:
    """A stand-in for QuTiP's Qobj, which is not an array."""

    def __init__(self, matrix):
        self.full = lambda: matrix


@pytest.mark.parametrize(
    ("states", "error"),
    [
        (OURS.states, 1e-14),
        (OURS.states.astype(np.complex64), 1e-6),
        ((OURS.states + 1e-5 * np.eye(4, k=1)).astype(np.complex64), 1e-5),
        (OURS.eigenvalues[..., [2, 0, 3, 1]], 1e-15),
        ([[Qobj(rho) for rho in trajectory] for trajectory in OURS.states], 1e-14),
    ],
    ids=["matrices", "single precision", "after many steps", "spectra", "Qobj"],
)
def test_states_give_their_spectra(states, error):
    assert_allclose(md.from_states(states, TIMES).eigenvalues, OURS.eigenvalues, atol=error)


@pytest.mark.parametrize("kind", [np.complex64, complex])
def test_round_off_counts_as_zero_and_a_stated_eigenvalue_stays(kind):
    ket = np.exp(1j * np.arange(3)) / 3**0.5
    states = np.array([[np.outer(ket, ket.conj()), np.diag([2.0**-100, 0.25, 0.75])]], kind)
    pure, stated = md.from_states(states, [0, 1]).eigenvalues[0]
    assert pure.tolist() == [0, 0, 1]
    assert_allclose(stated, [2.0**-100, 0.25, 0.75])


def corrupted(change, states=OURS.states):
    states = states.copy()
    states[3, 1] = change(states[3, 1])
    return states


@pytest.mark.parametrize(
    ("states", "cause"),
    [
        (corrupted(lambda rho: 2 * rho), "trajectory 3 at the time 10, has the trace 2"),
        (corrupted(np.triu), "trajectory 3 at the time 10, is not Hermitian"),
        (corrupted(lambda rho: rho * np.nan), "trajectory 3 at the time 10, holds NaN. Pad"),
        (corrupted(lambda _: np.diag([-0.1, 0.1, 0.5, 0.5])), "has the eigenvalue -0.1"),
        (
            corrupted(np.sqrt, OURS.eigenvalues),
            "trajectory 3 at the time 10, has the norm 1, as a ket",
        ),
        (OURS.log_eigenvalues, "trajectory 0 at the time 0, .* logarithms"),
        (np.ones((5, 3, 4, 1)) / 2, "look like kets"),
        (OURS.states.swapaxes(0, 1), "axes seem to be swapped"),
        (OURS.eigenvalues.swapaxes(1, 2), "axes seem to be swapped"),
        (OURS.states[0], "looks like one trajectory"),
        (OURS.states[:, 1], "matrices at one time"),
        ([OURS.states[0], OURS.states[1, :2]], "same number of times"),
        (OURS, "the states themselves"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_state_is_refused_with_its_cause(states, cause):
    with pytest.raises(ValueError, match=cause):
        md.from_states(states, TIMES)


def test_it_is_a_run_like_any_other_but_claims_no_model(tmp_path):
    run = md.from_states(OURS.states, TIMES, average="unbiased")
    joined = run[:2].join(md.from_states(OURS.states[2:], TIMES, average="unbiased"))
    joined.to_parquet(tmp_path / "run.parquet")
    for copy in (md.read_parquet(tmp_path), pickle.loads(pickle.dumps(joined))):
        assert copy.parameters == run.parameters
        assert np.array_equal(copy.log_eigenvalues, run.log_eigenvalues)
        assert "from your own states" in repr(copy)
    assert [run.parameters[key] for key in ("seed", "x", "dt")] == [None] * 3
    with pytest.warns(UserWarning, match="too few trajectories"):
        assert_allclose(run.summary("purity")["mean"], OURS.purity().mean(axis=0))
    with pytest.raises(ValueError, match="counted twice"):
        run.join(md.from_states(OURS.states, TIMES, average="unbiased"))
    with pytest.raises(ValueError, match="the dynamics behind it is yours"):
        md.extend(run, 30)


def test_its_files_stay_readable():
    run = md.read_parquet(ROOT / "tests/data/format-4-own-states.parquet")
    assert_allclose(run.eigenvalues, [[[0.5, 0.5], [0, 1]], [[0.5, 0.5], [0.3, 0.7]]])
    assert (run.times.tolist(), run.parameters["method"]) == ([0, 10], "from_states")


@pytest.mark.parametrize(("true", "given"), [(1, 2), (2, 1)])
def test_states_of_the_other_beta_get_a_warning(true, given):
    states = md.simulate(3, 0.3, beta=true, ntraj=2, seed=1, keep="states").states
    with pytest.warns(UserWarning, match=f"needs beta={true}"):
        md.from_states(states, 1, beta=given)


def test_states_in_place_of_a_run_get_a_short_error():
    with pytest.raises(ValueError, match=r"got an array of shape \(5, 3, 4, 4\)$"):
        md.fit_rate(OURS.states)


def test_common_mistakes_are_named():
    ours = md.simulate(3, [0.1, 0.2, 0.3], ntraj=50, seed=1)
    with pytest.warns(UserWarning, match="Only 50 of these 200 trajectories are distinct"):
        md.from_states(np.tile(ours.eigenvalues, (4, 1, 1)), ours.times)
    with pytest.warns(UserWarning, match="No spectrum changed between the times 2 and 3"):
        md.from_states(ours.eigenvalues[:, [0, 1, 1, 2]], [1, 2, 3, 4])
    with pytest.raises(ValueError, match="keep_runs_results=True"):
        md.from_states(None, [1])
    with pytest.raises(ValueError, match="cut to its largest eigenvalues"):
        md.from_states(ours.eigenvalues[..., 1:], ours.times)
    own = md.from_states(ours.eigenvalues, ours.times)
    with pytest.raises(ValueError, match="same data of your own"):
        own.join(own)


@pytest.mark.filterwarnings("error")
def test_only_two_calls_with_one_seed_get_a_warning_when_joined():
    small, large = (md.simulate(4, [0.05, 0.1], ntraj=ntraj, seed=1) for ntraj in (500, 1000))
    assert len(large[:500].join(large[500:])) == 1000
    with pytest.warns(UserWarning, match="different calls of simulate with the seed 1"):
        small[:400].join(large[500:])


@pytest.mark.filterwarnings("ignore:.* of these means may be wrong")
def test_a_mean_that_single_precision_has_corrupted_is_never_trusted(tmp_path):
    spectra = md.simulate(8, 4, seed=1).eigenvalues
    doubles = md.from_states(spectra[:500], [4])
    singles = md.from_states(spectra[500:].astype("f4"), [4])
    doubles.join(singles)[100:].to_parquet(tmp_path / "joined.parquet")
    for run in (singles, singles[:300], md.read_parquet(tmp_path / "joined.parquet")):
        assert not run.summary(k=0.1)["trusted"].item()
        assert run.summary()["trusted"].item()

    doubles.to_parquet(tmp_path / "doubles.parquet")
    assert md.read_parquet(tmp_path / "doubles.parquet").summary(k=0.2)["trusted"].item()


def test_a_join_of_two_checkpoints_gets_a_warning():
    spectra = md.simulate(4, [0.1, 0.2], ntraj=200, seed=1).eigenvalues
    earlier, later = (md.from_states(each, [1, 2]) for each in (spectra[:100], spectra))
    with pytest.warns(UserWarning, match="Only 200 of these 300 trajectories are distinct"):
        earlier.join(later)
