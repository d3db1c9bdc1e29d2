import numpy as np
import pandas as pd
import pytest

from monitored_dyson.pipeline import checksums
from monitored_dyson.pipeline.checksums import DIFFERENT, IDENTICAL, NO_REFERENCE, ROUND_OFF
from monitored_dyson.support import storage

RNG = np.random.default_rng(1)
TABLE = pd.DataFrame(
    {
        "index": np.arange(10_000),
        "label": "text",
        "signed": RNG.standard_normal(10_000),
        "wide": np.logspace(-80, 0, 10_000),
        "gaps": np.resize([np.nan, np.inf, 0, 1], 10_000),
    }
)


@pytest.fixture
def verify(tmp_path):
    path, manifest = str(tmp_path / "table.parquet"), str(tmp_path / "manifest.json")
    storage.write(path, TABLE, "table", {"seed": 1})
    checksums.write_manifest(manifest, [path])

    def verify(table, seed=1, solved=()):
        storage.write(path, table, "table", {"seed": seed})
        return tuple(
            checksums.verify(manifest, [path], {path: solved}).loc[0, ["status", "columns"]]
        )

    return verify


def test_content_counts_and_not_bytes(verify, monkeypatch):
    monkeypatch.setattr(storage, "__version__", "99")
    assert verify(TABLE.astype({"index": "int32"})) == (IDENTICAL, "")


def test_round_off_is_told_apart(verify):
    noise = 1 + 1e-12 * RNG.standard_normal(len(TABLE))
    assert verify(TABLE.assign(wide=TABLE["wide"] * noise)) == (ROUND_OFF, "wide")


@pytest.mark.parametrize(
    ("column", "value"),
    [
        ("index", -1),
        ("label", "other"),
        ("signed", TABLE["signed"][0] + 1e-6),
        ("wide", 1.00001e-80),
        ("wide", -1e-80),
        ("gaps", 0),
    ],
)
def test_one_altered_value_is_caught(verify, column, value):
    table = TABLE.copy()
    table.loc[0, column] = value
    assert verify(table) == (DIFFERENT, column)


@pytest.mark.parametrize(("error", "status"), [(5e-6, ROUND_OFF), (5e-5, DIFFERENT)])
def test_a_solved_column_is_held_to_the_solvers_accuracy(verify, error, status):
    table = TABLE.copy()
    table.loc[0, "signed"] += error
    assert verify(table, solved=["signed"]) == (status, "signed")


def test_order_and_columns_count(verify):
    assert verify(TABLE.assign(signed=np.roll(TABLE["signed"], 1))) == (DIFFERENT, "signed")
    assert verify(TABLE.drop(columns="wide").assign(new=1)) == (DIFFERENT, "wide, new")


def test_other_parameters_have_no_reference(verify):
    assert verify(TABLE, seed=2) == (NO_REFERENCE, "")


@pytest.mark.parametrize("text", ["<<<<<<< HEAD", "[]", '{"a": 1}'])
def test_damaged_manifest_is_named(text, tmp_path):
    (tmp_path / "manifest.json").write_text(text)
    with pytest.raises(ValueError, match=r"manifest\.json is not a manifest.*renew_checksums"):
        checksums.verify(str(tmp_path / "manifest.json"), [])
