"""Calls in threads give the values that they give alone, and leave the process as it was."""

import pickle
import sys
from concurrent.futures import ThreadPoolExecutor

import flint
import numpy as np
import pytest
from numpy.testing import assert_allclose
from threadpoolctl import threadpool_info, threadpool_limits

import monitored_dyson as md
from monitored_dyson import theory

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


def test_threads_change_no_value_and_no_setting(restless):
    alone = [call() for call in CALLS]
    with threadpool_limits(2), flint.ctx.workprec(77):
        settings = threadpool_info()
        with ThreadPoolExecutor(4) as pool:
            together = list(pool.map(lambda call: call(), 4 * CALLS))
        assert (flint.ctx.prec, threadpool_info()) == (77, settings)
    for value, expected in zip(together, 4 * alone, strict=True):
        # LAPACK's last digits can differ in another thread, even one that runs alone.
        assert_allclose(value, expected, rtol=1e-11)


def test_results_pickle():
    run, rare = md.simulate(2, 1, ntraj=3, seed=1), md.sample_rare_events(2, 1, ntraj=3, seed=1)
    figure = md.figure("fig3", n=2, gamma_t=1, ntraj=2)
    copies = pickle.loads(pickle.dumps([run, rare, figure]))
    assert np.array_equal(copies[0].eigenvalues, run.eigenvalues)
    assert np.array_equal(copies[1].mean, rare.mean)
    assert len(copies[2].axes) == len(figure.axes)
