"""`monitored-dyson` in an empty folder, with a study: growing it, killing it, and its flags."""

import errno
import fcntl
import os
import re
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import tracemalloc

import pandas as pd
import psutil
import pytest

import monitored_dyson as md
from monitored_dyson.pipeline.command import TARGETS, snakemake
from monitored_dyson.pipeline.config.loading import load_config, setups
from monitored_dyson.pipeline.tables import csv

from helpers import ROOT, contents, execute, front

STUDY = "studies:\n  mine:\n    n: {n}\n    x: [0, 0.5]\n    times: [0.5, 1]\n    ntraj: {ntraj}\n"
BUILD = front("run", "studies", "--cores", "2")
RESULTS = "results/ensembles/*/*", "results/studies/*", "figures/studies/*"


def configure(folder, n=3, ntraj=2000):
    folder.mkdir(exist_ok=True)
    (folder / "config.yaml").write_text(STUDY.format(n=n, ntraj=ntraj), encoding="utf-16")
    return folder


def shard_times(folder):
    return {path: path.stat().st_mtime_ns for path in folder.glob("results/ensembles/*/*.parquet")}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = configure(tmp_path_factory.mktemp("study") / "Zoë's folder")
    (folder / "home").touch()  # a home that cannot be written, and a notebook's shell
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HOME", str(folder / "home"))
        patch.delenv("XDG_CACHE_HOME", raising=False)
        patch.setenv("MPLBACKEND", "module://a_notebooks_backend")
        assert "Figures: figures/studies/" in execute(BUILD, folder)
    return folder


@pytest.mark.slow
def test_help_lists_targets_that_exist(tmp_path):
    rules = execute(front("run", "--list-target-rules"), tmp_path).split()
    text = execute(front("--help"), tmp_path)
    assert all(target in text and target in rules for target in TARGETS)


def test_init_never_overwrites(tmp_path):
    execute(front("init"), tmp_path)
    assert load_config([tmp_path / "config.yaml"]) == load_config([ROOT / "config.yaml"])
    (tmp_path / "config.yaml").write_text("seed: 5")
    assert "already exists" in execute(front("init"), tmp_path, succeeds=False)
    assert (tmp_path / "config.yaml").read_text() == "seed: 5"


def test_init_on_a_full_disk_leaves_nothing(tmp_path):
    def no_room():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))

    done = subprocess.run(front("init"), cwd=tmp_path, preexec_fn=no_room, capture_output=True)
    assert b"could not be written" in done.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("flags", ["--workflow-profile slurm", "--workflow-profile=profiles/slurm"])
def test_slurm_without_its_plugin_names_the_extra(flags, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "snakemake_executor_plugin_slurm", None)
    with pytest.raises(SystemExit, match=r"extra \[slurm\]"):
        snakemake(flags.split())


@pytest.mark.parametrize(
    ("flags", "message"),
    [(["--config", "fig1.n=3"], "nested key"), (["--configfile", "no.yaml"], "no.yaml: No such")],
)
def test_malformed_flags_get_one_line(flags, message, tmp_path):
    (line,) = execute(front("run", *flags), tmp_path, succeeds=False).splitlines()
    assert message in line


@pytest.mark.slow
def test_repeated_flags_merge(tmp_path):
    (tmp_path / "a.yaml").write_text("studies: {s: {n: 3}}")
    (tmp_path / "b.yaml").write_text("studies: {s: {times: 1}}")
    flags = ["--configfile", "a.yaml", "--config", "studies={s: {x: 2}}", "--configfile=b.yaml"]
    flags += ["-C", "studies={s: {ntraj: 7}}", "--directory", "elsewhere"]
    assert re.search(
        r"spectrum-n3-x2-\w+/0-7\b", execute(front("run", "studies", "-n", *flags), tmp_path)
    )


def test_a_folder_that_cannot_be_written_gets_one_line(tmp_path):
    (tmp_path / "file").touch()  # which stops root too
    command = front("run", "--directory", "file/inside")
    (line,) = execute(command, tmp_path, succeeds=False).splitlines()
    assert "is read-only" in line


def test_a_home_over_its_quota_and_many_cores_do_not_stop_snakemake(tmp_path, monkeypatch):
    home, real = tmp_path / "home", tempfile.TemporaryFile
    home.mkdir()

    def with_quota(dir, **options):
        if dir.is_relative_to(home):
            raise OSError(errno.EDQUOT, "Disk quota exceeded")
        return real(dir=dir, **options)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "TemporaryFile", with_quota)
    monkeypatch.setattr(os, "environ", {"HOME": str(home), "OPENBLAS_NUM_THREADS": "128"})
    monkeypatch.setattr(os, "execv", lambda *words: None)
    snakemake([])
    assert os.environ["XDG_CACHE_HOME"].endswith(".snakemake/cache")
    assert os.environ["OPENBLAS_NUM_THREADS"] == "1"


def test_close_values_are_told_apart():
    assert csv(pd.DataFrame({"x": [0.1, 0.10000001]})).split() == ["x", "0.1", "0.10000001"]


@pytest.mark.slow
def test_study_has_exact_values(built):
    table = pd.read_parquet(built / "results/studies/mine.parquet")
    assert table[["n", "x", "t"]].values.tolist() == [[3, x, t] for x in (0, 0.5) for t in (0.5, 1)]
    for name in ("entropy", "purity"):
        error = (table[name] - table[f"exact_{name}"]).abs() / table[f"{name}_stderr"]
        assert (error < 5.7).all()
    assert (built / "figures/studies/mine.png").stat().st_size > 10_000


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT], ids=["kill -9", "Ctrl-C"])
@pytest.mark.slow
def test_the_same_command_resumes(how, built, tmp_path):
    configure(tmp_path)
    command = front("run", "studies", "--cores", "1")
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    # A background shell ignores Ctrl-C, and its children would inherit that.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(command, cwd=tmp_path, start_new_session=True, **quiet) as build:
        signal.signal(signal.SIGINT, previous)
        while len(list(tmp_path.glob("logs/simulate/*/*"))) < 3:
            assert build.poll() is None
            time.sleep(0.01)
        finished = dict(sorted(shard_times(tmp_path).items(), key=lambda item: item[1])[:2])
        jobs = psutil.Process(build.pid).children(recursive=True)
        os.killpg(build.pid, how)
    psutil.wait_procs(jobs, timeout=1)
    assert len(finished) == 2
    assert not (tmp_path / "figures/studies/mine.png").exists()

    execute(BUILD, tmp_path)
    assert finished.items() <= shard_times(tmp_path).items()
    assert contents(tmp_path, *RESULTS) == contents(built, *RESULTS)


@pytest.mark.slow
def test_only_one_build_at_a_time(tmp_path):
    (configure(tmp_path) / ".snakemake").mkdir()
    with open(tmp_path / ".snakemake/build.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        assert "Another build is running" in execute(BUILD, tmp_path, succeeds=False)
    assert not shard_times(tmp_path)


@pytest.mark.slow
def test_growing_a_study_computes_only_what_is_new(built, tmp_path):
    folder = shutil.copytree(built, tmp_path / "copy")
    before = shard_times(folder)
    execute(BUILD, configure(folder, n=[2, 3], ntraj=3000))
    assert before.items() < shard_times(folder).items()
    table = pd.read_parquet(folder / "results/studies/mine.parquet")
    assert len(table) == 8
    run = md.read_parquet(folder / table["ensemble"].iloc[-1])
    assert len(run) == 3000
    assert run.entropy()[:, -1].mean() == pytest.approx(table["entropy"].iloc[-1], rel=1e-12)


def test_summaries_stream(monkeypatch):
    monkeypatch.setattr("monitored_dyson.shards.SHARD_VALUES", 10_000)

    def peak(ntraj):
        study = {"studies": {"a": {"n": 2, "times": 1, "ntraj": ntraj}}}
        setup = setups(load_config([ROOT / "config.yaml"], study))["studies/a"]
        prediction = setup.predict()
        tracemalloc.start()
        setup.tabulate(prediction, lambda shard: shard.sample())
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(200_000) < 1.5 * peak(20_000)
