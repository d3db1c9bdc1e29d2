"""`.ci/committed` tells a false table or picture in git from another processor's round-off."""

import runpy
import shutil
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from monitored_dyson.pipeline.freshness.code import content
from monitored_dyson.pipeline.freshness.receipts import write_receipt
from monitored_dyson.pipeline.tables import csv

from helpers import ROOT, execute

SCRIPT = ROOT / ".ci/committed.py"
script = runpy.run_path(str(SCRIPT))


@pytest.mark.parametrize(
    ("name", "column", "factor", "same"),
    [
        ("fig3", "exact", 9, False),
        ("fig3", "simulated", 1.00001, False),
        ("fig3", "simulated", 1 + 4e-7, True),
        ("real", "exact", 1 + 1e-6, True),
        ("real", "exact", 1.001, False),
        ("large_n", "error", 1.0015, True),
    ],
)
def test_one_changed_number(name, column, factor, same):
    table = pd.read_csv(ROOT / f"results/tables/{name}.csv")
    table.loc[table[column].idxmin(), column] *= factor  # the smallest is the easiest to miss
    assert script["same_table"](csv(table).encode(), ROOT / f"results/tables/{name}.csv") == same


@pytest.mark.parametrize(("rows", "same"), [("beta == 1", True), ("beta == 2", False)])
def test_only_the_solved_rows_get_the_solvers_allowance(rows, same):
    table = pd.read_csv(ROOT / "results/tables/real.csv")
    table.loc[table.eval(rows), "exact"] += 1e-5
    assert script["same_table"](csv(table).encode(), ROOT / "results/tables/real.csv") == same


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("checks", "| pass |", "| FAIL |"),
        ("checks", "| 0.717 |", "| 0.72 |"),
        ("claims", "| 2 | 2 | 0.1 |", "| 2.01 | 2 | 0.1 |"),
        ("equations", "| misprint |", "| holds |"),
        ("errata", "3.001426", "3.001526"),
        ("claims", "| pass |\n", "| pass |\n\n"),
    ],
)
def test_a_false_page(name, old, new):
    path = ROOT / f"results/tables/{name}.md"
    text = path.read_text("utf-8")
    assert script["same_table"](text.encode(), path)
    assert not script["same_table"](text.replace(old, new, 1).encode(), path)


def test_pictures(tmp_path):
    built = ROOT / "figures/fig3_ranked_diffusion.png"
    picture = plt.imread(built)

    def same(pixels):
        plt.imsave(tmp_path / "committed.png", pixels)
        return script["same_picture"]((tmp_path / "committed.png").read_bytes(), built)

    shaded, with_a_dot = picture.copy(), picture.copy()
    shaded[:10, :10, :3] -= 1 / 255
    with_a_dot[:5, :5, :3] = 0
    assert same(shaded)
    assert not same(with_a_dot)
    assert not same(np.ascontiguousarray(picture[1:]))
    assert not script["same_picture"](b"not a picture", built)


def test_the_script_names_what_differs_from_the_last_commit(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = [f"results/tables/{name}" for name in ("fig1.csv", "fig3.csv", "fig2.csv", "checks.md")]
    Path("results/tables").mkdir(parents=True)
    for name in names:
        shutil.copy(ROOT / name, name)
    Path(names[1]).write_text("a false table")
    commit = "-c user.name=test -c user.email= -c commit.gpgsign=false commit -m one"
    for words in ("init", "add --all", commit):
        execute(["git", *words.split()], tmp_path)

    shutil.copy(ROOT / names[1], names[1])  # as a build does
    receipt = {"recipe": {"code": {}}, "other_code": {}, "inputs": {}}
    for name in names[:2]:
        write_receipt(name, receipt | {"sha256": content(name)})
    write_receipt(names[2], receipt | {"sha256": "of a file that git has replaced since"})
    output = execute([sys.executable, SCRIPT], tmp_path, succeeds=False)
    assert "fig1.csv" not in output
    assert "fig3.csv: the build made another one" in output
    assert "fig2.csv: no build has made it" in output
    assert "checks.md: no build has made it" in output
