"""Opt-in: a study through a real Slurm. docs/cluster.md says what it needs."""

import os
import subprocess
import time
from pathlib import Path

import pytest

from helpers import contents, execute, front

STUDY = "studies: {a: {n: [3, 4], x: [0, 1], times: %s, ntraj: 3000}}"
RESULTS = "results/ensembles/*/*", "results/studies/*", "figures/studies/*"
SLURM = ["unshare", "--net", "--mount", "bash", Path(__file__).with_name("one_node_slurm.sh")]
FLAGS = ["--workflow-profile", "slurm", "--slurm-status-command", "squeue"]
FLAGS += ["--slurm-init-seconds-before-status-checks", "3"]
FLAGS += ["--default-resources", "slurm_partition='all'"]


@pytest.mark.skipif(not os.environ.get("TEST_SLURM"), reason="set TEST_SLURM=1 to run")
def test_slurm_packs_short_jobs_and_survives_an_edit_of_the_config(tmp_path):
    local, cluster = tmp_path / "local", tmp_path / "cluster"
    for folder in (local, cluster):
        (folder / "slurm").mkdir(parents=True)  # which must not hide the profile
        (folder / "config.yaml").write_text(STUDY % [0.5, 1])
    execute(front("run", "studies", "--cores", "2"), local)

    command = [*SLURM, *front("run", "studies", *FLAGS)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(command, cwd=cluster, **pipes) as build:
        while not (cluster / ".snakemake/build.lock").exists() and build.poll() is None:
            time.sleep(0.01)
        (cluster / "config.yaml").write_text(STUDY % [1, 2])
        output = build.communicate()[0]
    assert build.returncode, output
    assert "edited during the build" in output, output
    assert not contents(cluster, *RESULTS)

    # The prediction on disk is now the edited config's, and must not pass for this one's.
    (cluster / "config.yaml").write_text(STUDY % [0.5, 1])
    output = execute(command, cluster)
    # One pack of twelve shards, the prediction and the table.
    assert "Slurm completed 3 jobs." in output, output
    assert contents(cluster, *RESULTS) == contents(local, *RESULTS)
    assert "Nothing to be done" in execute(command, cluster)
