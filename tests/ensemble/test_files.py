import json
import tracemalloc

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest

import monitored_dyson as md
from monitored_dyson.support import storage

from helpers import ROOT

RHO = [[0.5, 0.1j, 0], [-0.1j, 0.3, 0], [0, 0, 0.2]]


@pytest.fixture
def run():
    return md.simulate(3, [0.5, 1], ntraj=40, seed=1)


@pytest.fixture
def stored(run, tmp_path):
    run.to_parquet(tmp_path / "run.parquet")
    return tmp_path / "run.parquet"


@pytest.mark.parametrize(
    "arguments",
    [
        {},
        {"initial": [0, 0.4, 0.6]},
        {"x": 1, "beta": 1},
        {"method": "protocol", "dt": 0.1},
        {"keep": ["states", "record"], "initial": RHO},
        {"keep": ["states", "record"], "method": "protocol", "dt": 0.1, "beta": 1},
    ],
)
def test_round_trip(arguments, tmp_path, monkeypatch):
    monkeypatch.setattr("monitored_dyson.ensemble.files.GROUP_VALUES", 20)
    run = md.simulate(3, [0.5, 1], ntraj=4, **arguments)
    run.to_parquet(tmp_path / "new folder" / "run.parquet")
    back = md.read_parquet(tmp_path / "new folder" / "run.parquet")
    for name in ("outcomes", "states", "record"):
        assert np.array_equal(getattr(back, name), getattr(run, name))
    assert back.parameters == run.parameters
    pd.testing.assert_frame_equal(back.to_frame(), run.to_frame(), check_exact=True)


def test_format_1_stays_readable():
    run = md.read_parquet(ROOT / "tests/data/format-1.parquet")
    assert run.parameters["seed"] == 1
    assert run.times.tolist() == [0.5, 1]
    assert run.eigenvalues.shape == run.exponents.shape == (2, 2, 3)
    assert run.log_eigenvalues[1, 0, 2] == -0.3204756731655734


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
    header = {storage.METADATA_KEY: json.dumps({"format_version": 3})}
    pq.write_table(pq.read_table(stored).replace_schema_metadata(header), stored)
    with pytest.raises(ValueError, match=r"run\.parquet has format 3.*Upgrade"):
        md.read_parquet(stored)


def test_table_is_no_ensemble(stored):
    storage.write(stored, {"a": [1]}, "table", {})
    with pytest.raises(ValueError, match=r"kind 'table'.*pandas\.read_parquet"):
        md.read_parquet(stored)


def test_failed_write_keeps_the_old_file(run, stored, monkeypatch):
    def interrupted(writer, table):
        raise KeyboardInterrupt

    before = stored.read_bytes()
    monkeypatch.setattr(pq.ParquetWriter, "write_table", interrupted)
    with pytest.raises(KeyboardInterrupt):
        run.to_parquet(stored)
    assert stored.read_bytes() == before
    assert list(stored.parent.iterdir()) == [stored]


def test_format_2_stays_readable():
    run = md.read_parquet(ROOT / "tests/data/format-2.parquet")
    assert (len(run), run.parameters["seed"], run.parameters["initial"][0][1]) == (2, None, 0.1j)
    assert run.states.shape == (2, 1, 2, 2)
    assert run.record[1, 0, 0, 1] == (0.02635450820764436 + 0.026811758243532793j)
    with pytest.raises(ValueError, match="trajectory 1 of the seed 1"):
        run.join(run[:1])


@pytest.mark.parametrize("order", [[("t", "ascending")], [("eigenvalue", "descending")]])
def test_reordered_rows_give_the_same_ensemble(order, stored):
    run = md.simulate(3, [0.5, 1], ntraj=9, seed=1, keep="record")
    run.to_parquet(stored)
    pq.write_table(pq.read_table(stored).sort_by(order), stored)
    back = md.read_parquet(stored)
    assert np.array_equal(back.log_eigenvalues, run.log_eigenvalues)
    assert np.array_equal(back.record, run.record)


def test_a_row_in_place_of_another_is_refused(stored):
    pq.write_table(pq.read_table(stored).take([1, *range(1, 240)]), stored)
    with pytest.raises(ValueError, match="other trajectories, times or ranks"):
        md.read_parquet(stored)


def test_any_flipped_bit_of_the_footer_is_harmless_or_refused(stored):
    data = (ROOT / "tests/data/format-1.parquet").read_bytes()
    run = md.read_parquet(ROOT / "tests/data/format-1.parquet")
    footer = len(data) - 8 - int.from_bytes(data[-8:-4], "little")
    for place in range(footer, len(data), 3):
        flipped = bytes([data[place] ^ 1 << place % 8])
        stored.write_bytes(data[:place] + flipped + data[place + 1 :])
        try:
            back = md.read_parquet(stored)
        except storage.StorageError:
            continue
        assert back.parameters == run.parameters
        assert np.array_equal(
            [back.log_eigenvalues, back.exponents], [run.log_eigenvalues, run.exponents]
        )


def test_a_list_and_a_folder_give_each_trajectory_once(tmp_path):
    shards = {"0-5": (1, 5), "2-2": (2, 2), "2-3": (2, 3), "10-4": (3, 4)}
    runs = {name: md.simulate(2, 1, seed=seed, ntraj=size) for name, (seed, size) in shards.items()}
    for name, run in runs.items():
        run.to_parquet(tmp_path / f"{name}.parquet")
    whole = runs["0-5"].join(runs["2-3"], runs["10-4"])
    assert np.array_equal(md.read_parquet(tmp_path).eigenvalues, whole.eigenvalues)
    assert len(md.read_parquet(2 * list(tmp_path.iterdir()))) == 12
    whole[::-1].to_parquet(tmp_path / "whole.parquet")
    assert len(md.read_parquet(tmp_path)) == 12

    md.simulate(2, 1, x=1, seed=1, ntraj=2).to_parquet(tmp_path / "other.parquet")
    with pytest.raises(ValueError, match="in every ensemble that is joined"):
        md.read_parquet(tmp_path)
    with pytest.raises(ValueError, match="a folder with at least one"):
        md.read_parquet([])


def test_a_tilde_is_the_home_folder(run, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    run.to_parquet("~/run.parquet")
    assert len(md.read_parquet("~/run.parquet")) == len(md.read_parquet(tmp_path)) == 40


def test_writing_holds_one_group_of_rows_at_a_time(stored):
    run = md.simulate(2, np.arange(1, 21), ntraj=80_000, seed=1)
    tracemalloc.start()
    run.to_parquet(stored)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < run.log_eigenvalues.nbytes / 2
