import json
import pickle
import sys
import tracemalloc

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings, strategies as st

import monitored_dyson as md
from monitored_dyson.ensemble import writing
from monitored_dyson.pipeline.tables import csv
from monitored_dyson.support import storage

from helpers import ROOT, execute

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
    monkeypatch.setattr("monitored_dyson.ensemble.writing.GROUP_VALUES", 20)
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
    with pytest.raises(ValueError, match=r"run\.parquet is truncated.*keep it"):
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
    header = {storage.METADATA_KEY: json.dumps({"format_version": 99})}
    pq.write_table(pq.read_table(stored).replace_schema_metadata(header), stored)
    with pytest.raises(ValueError, match=r"run\.parquet has format 99.*Upgrade"):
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


@pytest.mark.filterwarnings("error")
def test_a_list_and_a_folder_give_each_trajectory_once(tmp_path):
    shards = {"0-5": (1, 5), "2-2": (2, 2), "2-3": (2, 3), "10-4": (3, 4)}
    runs = {name: md.simulate(2, 1, seed=seed, ntraj=size) for name, (seed, size) in shards.items()}
    for name, run in runs.items():
        run.to_parquet(tmp_path / f"{name}.parquet")
    whole = runs["0-5"].join(runs["2-3"], runs["10-4"])
    assert np.array_equal(md.read_parquet(tmp_path).eigenvalues, whole.eigenvalues)
    assert len(md.read_parquet(list(tmp_path.iterdir()))) == 12
    whole[::-1].to_parquet(tmp_path / "whole.parquet")
    with pytest.warns(UserWarning, match="was left out, because its trajectories have the seeds"):
        assert len(md.read_parquet(tmp_path)) == 12

    md.simulate(2, 1, x=1, seed=1, ntraj=2).to_parquet(tmp_path / "other.parquet")
    with pytest.raises(ValueError, match="in every ensemble that is joined"):
        md.read_parquet(tmp_path)
    with pytest.raises(ValueError, match="a folder with at least one"):
        md.read_parquet([])


def test_two_continuations_in_one_folder_get_their_own_advice(run, tmp_path):
    for seed in (1, 2):
        md.extend(run, 2, seed=seed).to_parquet(tmp_path / f"{seed}.parquet")
    with pytest.warns(UserWarning, match="share their past, whatever their seeds"):
        assert len(md.read_parquet(tmp_path)) == len(run)


def test_a_tilde_is_the_home_folder(run, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    run.to_parquet("~/run.parquet")
    assert len(md.read_parquet("~/run.parquet")) == len(md.read_parquet(tmp_path)) == 40


@pytest.mark.slow
def test_writing_holds_one_group_of_rows_at_a_time(stored):
    run = md.simulate(2, np.arange(1, 21), ntraj=80_000, seed=1)
    tracemalloc.start()
    run.to_parquet(stored)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < run.log_eigenvalues.nbytes / 2


PEAK_OF_READING = """
import sys, tracemalloc, pandas, pyarrow
from monitored_dyson import read_parquet
tracemalloc.start()
read_parquet(sys.argv[1])
print(tracemalloc.get_traced_memory()[1] + pyarrow.default_memory_pool().max_memory())
"""


@pytest.mark.parametrize("kind", ["whole", "selection", "folder", "states"])
@pytest.mark.slow
def test_reading_needs_under_four_times_the_runs_size(kind, tmp_path):
    """Two levels at one time are the hardest case, because the rows' labels then weigh most."""
    case = {"keep": "states", "ntraj": 150_000} if kind == "states" else {"ntraj": 1_000_000}
    runs = [md.simulate(2, 0, x=1, seed=seed, **case) for seed in range(1 + (kind == "folder"))]
    for number, run in enumerate(runs):
        (run[::-1] if kind == "selection" else run).to_parquet(tmp_path / f"{number}.parquet")
    size = sum(array.nbytes for run in runs for array in run._arrays().values())
    if kind == "folder":  # a joined run also holds the origin of each trajectory
        size += 8 * sum(map(len, runs))
    assert int(execute([sys.executable, "-c", PEAK_OF_READING, tmp_path], ROOT / "src")) < 4 * size


def header_of(path):
    return json.loads(pq.read_metadata(path).metadata[storage.METADATA_KEY])


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(
    model=st.sampled_from(
        [
            {},
            {"initial": [0, 0.4, 0.6], "times": 0},
            {"method": "protocol", "dt": 0.1, "times": 0},
            {"keep": ["states", "record"], "initial": RHO},
            {"keep": ["states", "record"], "method": "protocol", "dt": 0.1, "beta": 1},
        ]
    ),
    chosen=st.none() | st.lists(st.integers(0, 7), min_size=1, unique=True),
    limits=st.tuples(*[st.sampled_from([2, 7, 10**4])] * 3),
)
@pytest.mark.slow
def test_whatever_is_written_opens_everywhere(model, chosen, limits, tmp_path_factory):
    """Small limits stand in for the sizes at which a file needs its other layouts."""
    path = tmp_path_factory.mktemp("any") / "run.parquet"
    run, other = (
        md.simulate(**{"n": 3, "times": [0.1, 0.3]} | model, ntraj=4, seed=s) for s in (1, 2**99)
    )
    run = run if chosen is None else run.join(other)[chosen]
    with pytest.MonkeyPatch.context() as patch:
        for name, limit in zip(("GROUP", "LIST", "HEADER"), limits, strict=True):
            patch.setattr(writing, f"{name}_VALUES", limit)
        run.to_parquet(path)
    back = md.read_parquet(path)
    assert back.parameters == run.parameters
    assert back._sources().fingerprint() == run._sources().fingerprint()
    for name in ("log_eigenvalues", "exponents", "outcomes", "states", "record"):
        assert np.array_equal(getattr(back, name), getattr(run, name))
    for table in (
        pd.read_parquet(path),
        pl.read_parquet(path),
        duckdb.read_parquet(str(path)).df(),
    ):
        assert np.array_equal(table["eigenvalue"], run.eigenvalues.ravel())
    assert header_of(path)["numpy_version"] == np.__version__


@pytest.mark.parametrize(
    "large",
    [
        lambda: md.simulate(2, 1, ntraj=20_000, seed=1)[::-2],
        lambda: md.Ensemble.join(*(md.simulate(2, 1, ntraj=1, seed=2**70 + s) for s in range(300))),
        lambda: md.simulate(2, np.linspace(0, 1, 11_000), ntraj=1),
        lambda: md.simulate(101, 0, ntraj=1, initial=np.full((101, 101), 1 / 101), keep="states"),
    ],
    ids=["selection", "join", "times", "initial"],
)
def test_the_header_does_not_grow_with_the_data(large, stored):
    large().to_parquet(stored)
    assert len(json.dumps(header_of(stored))) < 500


@pytest.mark.slow
def test_an_oversized_header_of_format_2_opens(stored):
    """Spaces stand in for the million origins that a large selection had there."""
    table = pq.read_table(ROOT / "tests/data/format-2.parquet")
    header = table.schema.metadata[storage.METADATA_KEY] + b" " * 80_000_000
    pq.write_table(table.replace_schema_metadata({storage.METADATA_KEY: header}), stored)
    with pytest.raises(OSError, match="size limit"):
        pq.ParquetFile(stored)
    assert len(md.read_parquet(stored)) == 2


def test_format_3_stays_readable():
    run = md.read_parquet(ROOT / "tests/data/format-3.parquet")
    assert (len(run), run.times.tolist(), run.parameters["initial"][0][1]) == (2, [0.05, 0.1], 0.1j)
    assert run.states[1, 1, 0, 1] == (0.06332109701713755 + 0.12949498940621731j)
    with pytest.raises(ValueError, match="trajectory 0 of the seed 1"):
        run.join(run[1:])


def test_format_4_stays_readable():
    run = md.read_parquet(ROOT / "tests/data/format-4.parquet")
    assert (len(run), run.times.tolist(), run.extension_seeds) == (2, [0.1], [(0.05, 2)])
    assert run.step_times.tolist() == pytest.approx([0.05, 0.075, 0.1])
    assert run.states[1, 0, 0, 1] == (-0.002850332165368537 + 0.06891485979352494j)


def test_runs_that_were_pickled_with_format_2_load():
    whole, selected, rare = pickle.loads((ROOT / "tests/data/format-2.pickle").read_bytes())
    np.testing.assert_allclose(whole.eigenvalues, md.simulate(**whole.parameters).eigenvalues)
    assert rare.mean.shape == (1, 2)
    again = md.simulate(2, [0.1], ntraj=4, seed=1, keep="states")
    assert len(selected.join(again[1::2])) == 4
    with pytest.raises(ValueError, match="trajectory 2 of the seed 1"):
        selected.join(again[1:])


def test_a_column_of_another_type_is_refused(stored):
    table = pq.read_table(stored)
    place = table.column_names.index("log_eigenvalue")
    garbage = pa.array(np.arange(len(table), dtype="i4"))
    pq.write_table(table.set_column(place, "log_eigenvalue", garbage), stored)
    with pytest.raises(ValueError, match="wrong size or type"):
        md.read_parquet(stored)


def test_a_csv_keeps_its_floats_though_they_start_whole_or_missing():
    table = pd.DataFrame({"x": [0.0] * 200 + [0.5], "dt": [np.nan] * 200 + [1e-9], "n": 3})
    assert pl.read_csv(csv(table).encode()).dtypes == [pl.Float64, pl.Float64, pl.Int64]


def test_the_biased_states_of_an_earlier_release_get_a_warning(stored):
    md.simulate(2, 0.1, hamiltonian=30, keep="states", ntraj=1).to_parquet(stored)
    header = {key: value for key, value in header_of(stored).items() if key != "numpy_version"}
    table = pq.read_table(stored).replace_schema_metadata(
        {storage.METADATA_KEY: json.dumps(header)}
    )
    pq.write_table(table, stored)
    with pytest.warns(UserWarning, match="are biased"):
        old = md.read_parquet(stored)
    with pytest.warns(UserWarning, match="are biased"):
        longer = md.extend(old, 0.11)
    other = md.simulate(2, 0.1, hamiltonian=30, keep="states", ntraj=1)
    for run in (old, old[:1], longer, other.join(old)):
        run.to_parquet(stored)
        with pytest.warns(UserWarning, match="are biased"):
            md.read_parquet(stored)


def test_the_attribute_files_of_a_mac_are_passed_over(tmp_path):
    md.simulate(2, 1, ntraj=3).to_parquet(tmp_path / "run.parquet")
    (tmp_path / "._run.parquet").write_bytes(b"Mac OS X")
    assert len(md.read_parquet(tmp_path)) == 3
