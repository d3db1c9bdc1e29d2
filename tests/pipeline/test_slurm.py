"""Opt-in: a study through a real Slurm. docs/cluster.md says what it needs."""

import os
from pathlib import Path

import pytest

from monitored_dyson.pipeline.checksums import describe

from helpers import execute, front


@pytest.mark.skipif(not os.environ.get("TEST_SLURM"), reason="set TEST_SLURM=1 to run")
def test_slurm_gives_the_local_checksums(tmp_path):
    local, cluster = tmp_path / "local", tmp_path / "cluster"
    for folder in (local, cluster):
        folder.mkdir()
        (folder / "config.yaml").write_text("studies: {a: {n: 3, x: [0, 1], times: [0.5, 1]}}")
    execute(front("run", "studies", "--cores", "2"), local)

    slurm = ["unshare", "--net", "--mount", "bash", Path(__file__).with_name("one_node_slurm.sh")]
    flags = ["--workflow-profile", "slurm", "--slurm-status-command", "squeue"]
    flags += ["--slurm-no-account", "--slurm-init-seconds-before-status-checks", "3"]
    assert "Slurm completed 5 jobs." in execute([*slurm, *front("run", "studies", *flags)], cluster)

    tables = [path.relative_to(local) for path in local.glob("results/**/*.parquet")]
    assert len(tables) == 4
    assert [describe(cluster / path) for path in tables] == [describe(local / p) for p in tables]
