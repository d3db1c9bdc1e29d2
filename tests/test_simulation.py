import subprocess
import sys
import warnings

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from threadpoolctl import threadpool_limits

import monitored_dyson as md

METHODS = ["exact", "spectrum", "matrix", "protocol"]
# The summed entropies of these calls in the first release.
RELEASED = {
    "exact": ({}, 8.657788861991087),
    "spectrum": ({"x": 1}, 9.483258234846632),
    "qubit": ({"n": 2, "x": 1, "beta": 1}, 4.446720730336499),
    "matrix": ({"x": 1, "hamiltonian": 1, "initial": [0.5, 0.2, 0.3]}, 8.671864726577002),
    "protocol": ({"x": 1, "method": "protocol", "dt": 0.01}, 8.815525370385998),
}


def assert_physical(run):
    eigenvalues = run.eigenvalues
    assert (eigenvalues >= 0).all()
    assert (np.diff(eigenvalues) >= 0).all()
    np.testing.assert_allclose(eigenvalues.sum(axis=-1), 1, rtol=1e-12)
    for k in (0.5, 1, 1.01, 2, np.inf):
        assert (run.entropy(k) >= 0).all()
        assert (run.entropy(k) <= np.log(run.parameters["n"]) + 1e-10).all()


@pytest.mark.parametrize("method", METHODS)
def test_shapes_and_start(method):
    run = md.simulate(n=3, times=[0, 0.013, 0.1], ntraj=5, seed=1, method=method)
    assert run.eigenvalues.shape == run.log_eigenvalues.shape == (5, 3, 3)
    assert run.entropy().shape == run.purity().shape == (5, 3)
    np.testing.assert_allclose(run.eigenvalues[:, 0], 1 / 3)
    assert_physical(run)


@pytest.mark.parametrize(
    "arguments",
    [
        {"times": 1e9},
        {"times": 1e-300},
        {"times": 600, "method": "spectrum", "dt": 0.5},
        {"times": 600, "method": "matrix", "dt": 0.5},
        {"times": 600, "x": 1e-300, "dt": 0.5},
        {"times": [1e-9, 1e9], "x": 1e12},
        {"times": [1e-9, 1e9], "x": 1e12, "method": "matrix"},
        {"times": 1e9, "x": 1},
        {"times": 1e4, "x": 1e-3, "dt": 1e3},
        {"times": 1e4, "x": 1e-3, "dt": 1e3, "method": "matrix"},
        {"times": 1e30, "dt": 1e29, "method": "matrix"},
    ],
    ids=str,
)
def test_extremes_stay_physical_and_finite(arguments):
    run = md.simulate(n=4, ntraj=20, seed=1, **arguments)
    assert_physical(run)
    assert np.isfinite(run.log_eigenvalues).all()


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(
    weights=st.lists(st.sampled_from([0, 1e-200, 1e-9, 1, 2]), min_size=1, max_size=5),
    t=st.floats(0, 100),
    x=st.floats(0, 1e6),
    steps=st.integers(1, 20),
    method=st.sampled_from(METHODS[1:]),
    average=st.sampled_from(["born", "unbiased"]),
    beta=st.sampled_from([1, 2]),
)
def test_any_start_and_step_stay_physical(weights, t, x, steps, method, average, beta):
    initial = np.array([*weights, 1]) / (sum(weights) + 1)
    arguments = {"x": x, "method": method, "average": average, "beta": beta, "initial": initial}
    assert_physical(md.simulate(len(initial), t, ntraj=3, seed=1, dt=t / steps or 1, **arguments))


def test_perfect_measurements_keep_the_rank():
    run = md.simulate(4, 1, initial=[0.5, 0, 0.5, 0], ntraj=10, seed=1)
    assert (run.eigenvalues[..., :2] == 0).all()
    assert (run.eigenvalues[..., 2:] > 0).all()


@pytest.mark.parametrize(
    ("arguments", "method"),
    [
        ({}, "exact"),
        ({"initial": [0.5, 0.5]}, "exact"),
        ({"x": 1}, "spectrum"),
        ({"beta": 1}, "spectrum"),
        ({"initial": [0.3, 0.7]}, "spectrum"),
        ({"hamiltonian": 1}, "matrix"),
    ],
)
def test_auto_takes_the_first_method_that_applies(arguments, method):
    assert md.simulate(2, 0.1, ntraj=1, **arguments).parameters["method"] == method


@pytest.mark.parametrize("method", METHODS)
def test_recorded_parameters_repeat_an_unseeded_run(method):
    run = md.simulate(3, 0.05, ntraj=4, method=method)
    assert np.array_equal(md.simulate(**run.parameters).log_eigenvalues, run.log_eigenvalues)
    other = md.simulate(3, 0.05, ntraj=4, method=method)
    assert not np.array_equal(other.log_eigenvalues, run.log_eigenvalues)


def test_blas_threads_change_nothing():
    runs = []
    for threads in (1, 2):
        with threadpool_limits(threads):
            runs.append(md.simulate(200, 0.1, x=1, ntraj=2, seed=1, method="matrix"))
    assert np.array_equal(runs[0].log_eigenvalues, runs[1].log_eigenvalues)


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_on_a_terminal_only(terminal, monkeypatch, capsys):
    monkeypatch.setattr("monitored_dyson.support.progress.QUIET_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    md.simulate(2, 1, ntraj=7)
    assert ("7/7" in capsys.readouterr().err) == terminal


def test_a_generator_gives_a_seed_that_repeats_the_run():
    runs = [md.simulate(2, 1, ntraj=3, seed=np.random.default_rng(1)) for _ in range(2)]
    assert runs[0].parameters == runs[1].parameters
    assert np.array_equal(md.simulate(**runs[0].parameters).eigenvalues, runs[1].eigenvalues)


def test_a_far_too_coarse_step_gets_a_warning():
    with pytest.warns(UserWarning, match="dt = 1 is far too coarse: the default here is 0.015"):
        md.simulate(2, 2, x=10, dt=1, ntraj=1)
    with warnings.catch_warnings(action="error"):
        md.simulate(2, 0.01, x=10, dt=1, ntraj=1)  # the one step taken is short


@pytest.mark.parametrize(("arguments", "value"), RELEASED.values(), ids=RELEASED)
def test_a_seed_keeps_its_numbers(arguments, value):
    run = md.simulate(**{"n": 3, "times": [0.1, 0.3], "ntraj": 5, "seed": 1} | arguments)
    assert run.entropy().sum() == pytest.approx(value, rel=1e-12)


def test_global_generator_is_untouched():
    before = repr(np.random.get_state())  # noqa: NPY002
    md.simulate(3, 1, ntraj=2)
    assert repr(np.random.get_state()) == before  # noqa: NPY002


def test_importing_the_package_loads_no_heavy_library():
    """The package is lazy, so only a call loads the simulator and what that imports."""
    code = (
        "import sys, monitored_dyson as md; md.simulate(2, 1, ntraj=1); "
        "print({'scipy', 'pandas', 'matplotlib'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"n": 1}, "n must be an integer from 2 to 4,096, got 1"),
        ({"n": 2.5}, "n must be an integer .* got 2.5"),
        ({"n": 10**6}, "n must be an integer .* got 1000000"),
        ({"times": []}, r"times must be .* increasing .* got \[\]"),
        ({"times": [2, 1]}, r"times must be .* increasing .* got \[2, 1\]"),
        ({"times": [1, np.nan]}, "times must be a finite .* got nan"),
        ({"times": [[1], [1, 2]]}, "times must be a finite"),
        ({"times": -1}, "times must be .* >= 0.* got -1"),
        ({"times": 1e9, "method": "spectrum"}, "times must be reached in at most .* steps"),
        ({"x": -1}, "x must be .* >= 0.* got -1"),
        ({"x": "1"}, "x must be .* got '1'"),
        ({"x": [1, 2]}, "x must be a single number"),
        ({"ntraj": 0}, "ntraj must be an integer >= 1, got 0"),
        ({"ntraj": True}, "ntraj must be .* got True"),
        ({"ntraj": 10**12}, "ntraj must be at most"),
        ({"seed": -1}, "seed must be an integer >= 0, got -1"),
        ({"method": "euler"}, "method must be one of 'auto', .* got 'euler'"),
        ({"method": "exact", "x": 1}, "x must be 0 for method 'exact', got 1"),
        ({"method": "exact", "beta": 1}, "beta must be 2 for method 'exact', got 1"),
        ({"method": "exact", "initial": [0, 1]}, "initial must be None for method 'exact'"),
        ({"method": "spectrum", "hamiltonian": 1}, "hamiltonian must be 0 for method 'spectrum'"),
        ({"dt": 0}, "dt must be .* > 0, got 0"),
        ({"average": None}, "average must be one of 'born', 'unbiased', got None"),
        ({"initial": [1]}, "initial must be a list of n = 2 eigenvalues"),
        ({"initial": [0.5, 0.6]}, "initial must be a spectrum that sums to 1"),
        ({"initial": [-0.5, 1.5]}, "initial must be .* >= 0.* got -0.5"),
        ({"initial": np.eye(3) / 3}, r"initial must be a matrix of shape \(2, 2\)"),
        ({"initial": [[0.5, 0.1], [0, 0.5]]}, "initial must be Hermitian"),
        ({"initial": np.eye(2)}, "initial must be of trace 1, got 2"),
        ({"initial": [[0.5, 0.6], [0.6, 0.5]]}, "initial must be a matrix whose least eigenvalue"),
        ({"initial": [[0.5, 0.1j], [-0.1j, 0.5]], "beta": 1}, "initial must be real for beta = 1"),
        ({"keep": ["state"]}, "keep must be one of 'states', 'record'"),
        ({"keep": "states", "method": "spectrum"}, "keep must be empty for method 'spectrum'"),
        ({"keep": "record", "hamiltonian": 1}, "hamiltonian must be 0 with a record"),
        ({"keep": "record", "n": 100, "ntraj": 10**4}, "ntraj must be at most"),
        ({"keep": "states", "initial": [1, 0]}, r"initial must be ascending.*np\.diag"),
        ({"initial": [0.6, 0.8j]}, r"a ket of shape \(n, 1\)"),
        ({"workers": 0}, "workers must be an integer from 1"),
        ({"beta": 4}, "beta must be one of 1, 2, got 4"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        md.simulate(**({"n": 2, "times": 1} | arguments))
