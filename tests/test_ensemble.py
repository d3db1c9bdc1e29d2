import json

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest

import monitored_dyson as md
from monitored_dyson import storage

from helpers import ROOT


@pytest.fixture
def run():
    return md.simulate(3, [0.5, 1], ntraj=40, seed=1)


@pytest.fixture
def stored(run, tmp_path):
    run.to_parquet(tmp_path / "run.parquet")
    return tmp_path / "run.parquet"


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


@pytest.mark.parametrize(
    "arguments",
    [{}, {"initial": [0, 0.4, 0.6]}, {"x": 1, "beta": 1}, {"method": "protocol", "dt": 0.1}],
)
def test_round_trip(arguments, tmp_path):
    run = md.simulate(3, [0.5, 1], ntraj=4, **arguments)
    run.to_parquet(tmp_path / "new folder" / "run.parquet")
    back = md.read_parquet(tmp_path / "new folder" / "run.parquet")
    assert np.array_equal(back.outcomes, run.outcomes)
    assert back.parameters == run.parameters
    pd.testing.assert_frame_equal(back.to_frame(), run.to_frame(), check_exact=True)


def test_format_1_stays_readable():
    run = md.read_parquet(ROOT / "tests/data/format-1.parquet")
    assert run.parameters["seed"] == 1
    assert run.times.tolist() == [0.5, 1]
    assert run.eigenvalues.shape == run.exponents.shape == (2, 2, 3)
    assert run.log_eigenvalues[1, 0, 2] == -0.3204756731655734


def test_summary_is_short(run):
    assert "40 trajectories: n=3, x=0" in repr(run)
    assert len(repr(md.simulate(2, np.arange(500), ntraj=1, seed=1))) < 160


def test_truncated_file_is_named(stored):
    stored.write_bytes(stored.read_bytes()[:-100])
    with pytest.raises(ValueError, match=r"run\.parquet is truncated.*Delete it"):
        md.read_parquet(stored)


def test_flipped_bit_is_noticed(stored):
    data = bytearray(stored.read_bytes())
    data[len(data) // 2] ^= 1
    stored.write_bytes(data)
    with pytest.raises(ValueError, match="damaged"):
        md.read_parquet(stored)


def test_foreign_file_is_named(run, stored):
    run.to_frame().to_parquet(stored)
    with pytest.raises(ValueError, match=r"run\.parquet was not written by monitored-dyson"):
        md.read_parquet(stored)


def test_newer_format_asks_for_an_upgrade(stored):
    header = {storage.METADATA_KEY: json.dumps({"format_version": 2})}
    pq.write_table(pq.read_table(stored).replace_schema_metadata(header), stored)
    with pytest.raises(ValueError, match=r"run\.parquet has format 2.*Upgrade"):
        md.read_parquet(stored)


def test_table_is_no_ensemble(stored):
    storage.write(stored, {"a": [1]}, "table", {})
    with pytest.raises(ValueError, match=r"kind 'table'.*pandas\.read_parquet"):
        md.read_parquet(stored)


def test_failed_write_keeps_the_old_file(run, stored, monkeypatch):
    def interrupted(table, file, **options):
        file.write(b"half")
        raise KeyboardInterrupt

    before = stored.read_bytes()
    monkeypatch.setattr(pq, "write_table", interrupted)
    with pytest.raises(KeyboardInterrupt):
        run.to_parquet(stored)
    assert stored.read_bytes() == before
    assert list(stored.parent.iterdir()) == [stored]
