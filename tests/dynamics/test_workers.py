import multiprocessing
import os
import signal
import subprocess
import sys
import time

import loky
import numpy as np
import psutil
import pytest

import monitored_dyson as md
from monitored_dyson.dynamics import sampling
from monitored_dyson.dynamics.model import make_model

from helpers import ROOT

CASES = [
    {"times": [0, 0.1, 0.2]},
    {"x": 1},
    {"x": 100, "times": 0.5},
    {"n": 2, "beta": 1},
    {"initial": [0, 0.5, 0.5]},
    {"initial": [0, 0, 1]},
    {"hamiltonian": 1, "beta": 1},
    {"method": "protocol", "dt": 0.05, "hamiltonian": 1},
    {"x": 100, "times": 0.5, "keep": "record"},
    {"hamiltonian": 5, "keep": "states", "times": [0, 0.1, 3]},
    {"hamiltonian": 50, "keep": "states", "method": "protocol", "dt": 0.05},
]


@pytest.mark.parametrize("arguments", CASES, ids=str)
def test_discarding_takes_the_random_numbers_of_a_batch(arguments):
    model = make_model(**{"n": 3, "times": 0.2} | arguments)
    sampled, skipped = np.random.default_rng(1), np.random.default_rng(1)
    sampling.fill(sampling.allocate(model, 7), model, sampled)
    sampling.discard(model, 7, skipped)
    assert sampled.bit_generator.state == skipped.bit_generator.state


def test_the_numbers_are_those_of_one_process():
    options = {"x": 1, "ntraj": 200, "seed": 1, "keep": ["states", "record"]}
    one, three = (md.simulate(20, [0.05, 0.1], workers=workers, **options) for workers in (1, 3))
    assert one.parameters == three.parameters
    for name in ("log_eigenvalues", "states", "record"):
        assert np.array_equal(getattr(one, name), getattr(three, name))


def entropy_with(workers):
    return md.simulate(64, 0.1, ntraj=12, seed=1, workers=workers).entropy()


def test_where_no_process_can_start_one_does_the_work(monkeypatch):
    def in_a_daemon():  # as the workers of a multiprocessing.Pool are
        sys.exit(not np.array_equal(entropy_with(2), entropy_with(1)))

    daemon = multiprocessing.get_context("fork").Process(target=in_a_daemon, daemon=True)
    daemon.start()
    daemon.join()
    assert daemon.exitcode == 0

    def refuse(*arguments, **options):
        raise BlockingIOError("Resource temporarily unavailable")

    monkeypatch.setattr("loky.backend.fork_exec.fork_exec", refuse)
    assert np.array_equal(entropy_with(2), entropy_with(1))


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
@pytest.mark.slow
def test_the_workers_end_with_a_plain_script(how, tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import signal, monitored_dyson as md\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "md.simulate(16, 100, x=1, ntraj=10**5, workers=2)\n"
    )
    environment = os.environ | {"PYTHONPATH": str(ROOT / "src")}
    with subprocess.Popen([sys.executable, script], env=environment, stderr=subprocess.PIPE) as run:
        workers = []
        while sum(worker.cpu_times().user > 0.6 for worker in workers) < 2:
            assert run.poll() is None
            time.sleep(0.05)
            workers = psutil.Process(run.pid).children(recursive=True)
        run.send_signal(how)  # to the parent alone, as a notebook may send it
        errors = run.communicate(timeout=60)[1]  # the pipe stays open while a worker lives
        assert (b"KeyboardInterrupt" in errors) == (how == signal.SIGINT)
    running = psutil.wait_procs(workers, timeout=0.5)[1]
    assert all(worker.status() == psutil.STATUS_ZOMBIE for worker in running)


def test_a_worker_starts_no_threads_for_its_blas(monkeypatch):
    """A thread for each core in each worker would pass the limit of a cluster's login node."""
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "128")
    limits = []

    class Pool(loky.ProcessPoolExecutor):
        def shutdown(self, **options):
            limits.append(self.submit(os.getenv, "OPENBLAS_NUM_THREADS").result())
            super().shutdown(**options)

    monkeypatch.setattr(loky, "ProcessPoolExecutor", Pool)
    md.simulate(64, 1, ntraj=200, workers=2)
    assert limits == ["1"]
