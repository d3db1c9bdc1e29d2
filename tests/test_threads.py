"""Calls in threads give the values that they give alone, and leave the process as it was."""

import pickle
import sys
from concurrent.futures import ThreadPoolExecutor

import flint
import numpy as np
import pytest
from numpy.testing import assert_allclose

import monitored_dyson as md
from monitored_dyson import theory

from helpers import ROOT, execute

CALLS = [
    *(lambda n=n: theory.entropy(n, 0.2) for n in (32, 3, 20, 5)),
    lambda: theory.mean_eigenvalues(4, 3),
    lambda: theory.lyapunov_density([0, 1], 30, 2),
    lambda: theory.morse_propagator(0, 0.3, 2, 2, 1),
    lambda: theory.edge_kernel(0, 1, 0.3),
    lambda: theory.entropy(2, 0.4, x=1),
    lambda: md.simulate(40, 1, ntraj=30, seed=1).eigenvalues,
    lambda: md.sample_rare_events(3, 4, ntraj=50, seed=1).mean,
]


@pytest.fixture
def restless():
    before = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(before)


@pytest.mark.slow
def test_threads_change_no_value(restless):
    alone = [call() for call in CALLS]
    with flint.ctx.workprec(77), ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda call: call(), 4 * CALLS))
        assert flint.ctx.prec == 77
    for value, expected in zip(together, 4 * alone, strict=True):
        # LAPACK's last digits can differ in another thread, even one that runs alone.
        assert_allclose(value, expected, rtol=1e-11)


OVERLAPS = """
import threading, scipy.linalg, threadpoolctl, monitored_dyson as md
from concurrent.futures import ThreadPoolExecutor
from monitored_dyson.dynamics import sampling

def limits():
    return {each["filepath"]: each["num_threads"] for each in threadpoolctl.threadpool_info()}
before, sample = limits(), sampling.SAMPLERS["exact"]
def held(model, *rest):
    entered[model.n].set()
    assert (entered[3] if model.n == 2 else left).wait(60)
    return sample(model, *rest)
sampling.SAMPLERS["exact"] = held
def first():
    md.simulate(2, 1, ntraj=1)
    left.set()
def second():
    assert entered[2].wait(60)
    md.simulate(3, 1, ntraj=1)
for here, others in [(first, [second]), (second, [first]), (int, [first, second])]:
    entered, left = {2: threading.Event(), 3: threading.Event()}, threading.Event()
    with ThreadPoolExecutor(2) as pool:
        futures = [pool.submit(call) for call in others]
        here()
        [future.result() for future in futures]
    assert limits() == before, here
print(any(threads > 1 for threads in before.values()))
"""


def test_overlapping_calls_leave_the_blas_as_it_was(monkeypatch):
    """The first call ends while the second runs. A new process has no limit that could hide it."""
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")
    if execute([sys.executable, "-c", OVERLAPS], ROOT / "src").strip() == "False":
        pytest.skip("no BLAS here has several threads that we can limit, as with Apple's")


def test_results_pickle():
    run, rare = md.simulate(2, 1, ntraj=3, seed=1), md.sample_rare_events(2, 1, ntraj=3, seed=1)
    figure = md.figure("fig3", n=2, gamma_t=1, ntraj=2)
    copies = pickle.loads(pickle.dumps([run, rare, figure]))
    assert np.array_equal(copies[0].eigenvalues, run.eigenvalues)
    assert np.array_equal(copies[1].mean, rare.mean)
    assert len(copies[2].axes) == len(figure.axes)
