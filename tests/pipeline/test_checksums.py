import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from monitored_dyson.pipeline.manifest import checksums
from monitored_dyson.pipeline.manifest.allowances import NO_ALLOWANCES, allowances
from monitored_dyson.pipeline.manifest.checksums import CLOSE, DIFFERENT, IDENTICAL, NO_REFERENCE
from monitored_dyson.pipeline.report.summary import judge
from monitored_dyson.pipeline.tables import write_table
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

    def verify(table, seed=1, solved=(), rows="", show=("status", "columns")):
        allowed = {path: allowances(solved, rows)}
        storage.write(path, TABLE, "table", {"seed": 1})
        checksums.renew_manifest(manifest, [path], allowed)
        storage.write(path, table, "table", {"seed": seed})
        return tuple(checksums.verify(manifest, [path], allowed).loc[0, list(show)])

    return verify


def test_content_counts_and_not_bytes(verify, monkeypatch):
    monkeypatch.setattr(storage, "__version__", "99")
    assert verify(TABLE.astype({"index": "int32"})) == (IDENTICAL, "")


def test_round_off_is_told_apart(verify):
    noise = 1 + 1e-12 * RNG.standard_normal(len(TABLE))
    assert verify(TABLE.assign(wide=TABLE["wide"] * noise)) == (CLOSE, "wide")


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


@pytest.mark.parametrize(("error", "status"), [(5e-6, CLOSE), (5e-5, DIFFERENT)])
def test_a_solved_column_is_held_to_the_solvers_accuracy(verify, error, status):
    table = TABLE.copy()
    table.loc[0, "signed"] += error
    assert verify(table, solved=["signed"]) == (status, "signed")


@pytest.mark.parametrize(
    ("row", "error", "status"), [(0, 4e-4, CLOSE), (0, 2e-3, DIFFERENT), (9000, 1e-6, DIFFERENT)]
)
def test_an_allowance_is_only_for_the_rows_from_the_solver(verify, row, error, status):
    table = TABLE.copy()
    table.loc[row, "signed"] += error
    assert verify(table, solved={"signed": 1e-3}, rows="wide < 1e-40") == (status, "signed")


def test_a_difference_has_its_size_and_the_size_allowed(verify):
    table = TABLE.copy()
    table.loc[0, "signed"] += 0.01  # whose weight in the sum is 1.236
    used, change = verify(table, solved={"signed": 1e-3}, show=("used", "change"))
    assert change == "signed moved by 0.012, and 0.001 is allowed"
    assert used == pytest.approx(12.36, abs=0.01)


@pytest.mark.parametrize("verdict", ["pass", "FAIL"])
def test_a_failure_names_the_libraries_and_says_whether_the_checks_passed(verdict, tmp_path):
    paths = {name: str(tmp_path / f"{name}.parquet") for name in ("checks", "checksums")}
    check = {"figure": "f", "check": "c", "value": 1.0, "expected": 2.0, "tolerance": 0.1}
    write_table(pd.DataFrame([check | {"verdict": verdict}]), [paths["checks"]], {})
    status = {"table": "t", "status": DIFFERENT, "columns": "a", "change": "a moved by 3"}
    libraries = {"then": "numpy 1", "now": "numpy 2"}
    write_table(pd.DataFrame([status]), [paths["checksums"]], {"libraries": libraries})
    passed, summary = judge(paths)
    assert not passed
    assert all(words in summary for words in ("a moved by 3", "with numpy 1", "with numpy 2"))
    assert ("No comparison with an analytic value failed" in summary) == (verdict == "pass")
    assert ("renew_checksums" in summary) == (verdict == "pass")


def test_a_manifest_of_the_first_release_still_serves(tmp_path):
    """It names no libraries, and has no fingerprints of the rows that are not from the solver."""
    path, manifest = str(tmp_path / "table.parquet"), tmp_path / "manifest.json"
    storage.write(path, TABLE, "table", {})
    manifest.write_text(json.dumps({path: checksums.describe(path, NO_ALLOWANCES)}))
    storage.write(path, TABLE.assign(signed=TABLE["signed"] * (1 + 1e-15)), "table", {})
    allowed = {path: allowances(["signed"], "wide < 1e-40")}
    assert checksums.verify(manifest, [path], allowed)["status"][0] == CLOSE


def test_order_and_columns_count(verify):
    assert verify(TABLE.assign(signed=np.roll(TABLE["signed"], 1))) == (DIFFERENT, "signed")
    assert verify(TABLE.drop(columns="wide").assign(new=1)) == (DIFFERENT, "wide, new")


def test_other_parameters_have_no_reference(verify):
    assert verify(TABLE, seed=2) == (NO_REFERENCE, "")


@pytest.mark.parametrize("text", ["<<<<<<< HEAD", "[]", '{"a": 1}'])
def test_damaged_manifest_is_named(text, tmp_path):
    (tmp_path / "manifest.json").write_text(text)
    with pytest.raises(
        ValueError, match=r"manifest\.json is not a whole manifest.*renew_checksums"
    ):
        checksums.verify(str(tmp_path / "manifest.json"), [])


@pytest.fixture
def stored(tmp_path, monkeypatch):
    """Write a table under its name in a build, and return that name."""
    monkeypatch.chdir(tmp_path)

    def stored(name, table, seed=1):
        storage.write(f"results/{name}.parquet", table, "table", {"seed": seed})
        return f"results/{name}.parquet"

    return stored


CLAIM = pd.DataFrame(
    {"statement": "It holds.", "route": "a sum", "value": [1.0], "outcome": "pass"}
)


@pytest.mark.parametrize(
    ("name", "changes", "status"),
    [
        ("claims/qubit", {"statement": "It is so.", "route": "summing"}, IDENTICAL),
        ("tables/claims", {"value": 1.001}, DIFFERENT),
        ("tables/claims", {"outcome": "FAIL"}, DIFFERENT),
        ("tables/a_figure", {"route": "summing"}, DIFFERENT),  # whose text is a result
    ],
)
def test_only_prose_may_be_reworded(stored, name, changes, status):
    checksums.renew_manifest("manifest.json", [stored(name, CLAIM)], {})
    path = stored(name, CLAIM.assign(**changes))
    assert checksums.verify("manifest.json", [path])["status"].item() == status


def test_the_prose_in_an_older_manifest_is_ignored(stored):
    path = stored("tables/claims", CLAIM)
    entry = checksums.describe(path, NO_ALLOWANCES)
    entry["columns"]["statement"] = {"hash": "of other words"}
    Path("manifest.json").write_text(json.dumps({path: entry}))
    assert checksums.verify("manifest.json", [path])["status"].item() == IDENTICAL


def test_a_renewal_rewrites_and_lists_only_what_has_changed(stored, monkeypatch):
    paths = [stored(f"tables/{name}", TABLE) for name in ("close", "changed", "reseeded", "gone")]
    checksums.renew_manifest("manifest.json", paths, {})
    before = Path("manifest.json").read_text().replace(",\n", "\n").splitlines()

    monkeypatch.setattr(checksums, "libraries", lambda: "another processor")
    paths = [
        stored("tables/close", TABLE.assign(signed=TABLE["signed"] * (1 + 1e-15))),
        stored("tables/changed", TABLE.assign(signed=2 * TABLE["signed"])),
        stored("tables/reseeded", TABLE, seed=2),
        stored("tables/added", TABLE),
    ]
    changes = checksums.renew_manifest("manifest.json", paths, {})
    listed = [re.match(r"(\w+) results/tables/(\w+)", line).groups() for line in changes]
    assert listed == [
        ("new", "added"),
        (DIFFERENT, "changed"),
        ("new", "reseeded"),
        ("gone", "gone"),
    ]

    after = Path("manifest.json").read_text().replace(",\n", "\n").splitlines()
    in_the_diff = {re.search(r"(\w+)\.parquet", line)[1] for line in set(before) ^ set(after)}
    assert in_the_diff == {"added", "changed", "reseeded", "gone"}
    assert checksums.renew_manifest("manifest.json", paths, {}) == []


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: f"<<<<<<< HEAD\n{text}",
        lambda text: text.replace('"hash"', '"other"', 1),
        lambda text: text.replace('"norm"', '"other"', 1),
        lambda text: '{"note": "a file of my own"}',
        lambda text: '{"libraries": ["of my own"]}',
    ],
)
def test_a_renewal_leaves_alone_what_is_not_a_whole_manifest(stored, damage):
    paths, manifest = [stored("tables/a", TABLE)], Path("manifest.json")
    checksums.renew_manifest("manifest.json", paths, {})
    text = damage(manifest.read_text())
    manifest.write_text(text)
    with pytest.raises(ValueError, match="is not a whole manifest"):
        checksums.renew_manifest("manifest.json", paths, {})
    assert manifest.read_text() == text


def test_a_renewal_writes_through_a_link(stored):
    Path("manifest.json").symlink_to("elsewhere.json")
    checksums.renew_manifest("manifest.json", [stored("tables/a", TABLE)], {})
    assert Path("manifest.json").is_symlink()
    assert "tables/a" in Path("elsewhere.json").read_text()
