"""The small build passes against its manifest on an imitation of another processor."""

import os
import sys

import pandas as pd
import pytest

from helpers import ROOT, SMALL, execute

pytestmark = pytest.mark.slow

# The imitation uses under a tenth of any allowance, but this computer's own round-off comes on top.
MARGIN = 2


def test_other_round_off_stays_well_within_the_manifest(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "tests/other_round_off"), prepend=os.pathsep)
    flags = ["--snakefile", ROOT / "Snakefile", "--configfile", SMALL, "--cores", "2"]
    execute([sys.executable, "-m", "snakemake", "results/checksums.md", *flags], tmp_path)

    tables = pd.read_parquet(tmp_path / "results/checksums.parquet")
    near_the_limit = tables[~(tables["used"] < 1 / MARGIN)]
    assert near_the_limit.empty, near_the_limit[["table", "status", "change"]].to_string()
    assert (tables["status"] == "identical").mean() < 0.1, "the round-off was not changed"

    # A renewal on this other processor accepts nothing, and so it changes nothing.
    execute([sys.executable, "-m", "snakemake", "renew_checksums", *flags], tmp_path)
    manifest = "tests/data/small.checksums.json"
    assert (tmp_path / manifest).read_bytes() == (ROOT / manifest).read_bytes()

    # The imitation is a sitecustomize module, as a cluster's Python may have. It is no job's code.
    for receipt in tmp_path.glob("results/provenance/**/*.json"):
        assert "sitecustomize" not in receipt.read_text()
