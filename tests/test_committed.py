"""`.ci/committed` tells a false table or picture in git from another processor's round-off."""

import runpy

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from monitored_dyson.pipeline.tables import csv

from helpers import ROOT

script = runpy.run_path(str(ROOT / ".ci/differences.py"))


def same_table(committed, built):
    return script["table_difference"](committed, built) is None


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
    assert same_table(csv(table).encode(), ROOT / f"results/tables/{name}.csv") == same


@pytest.mark.parametrize(("rows", "same"), [("beta == 1", True), ("beta == 2", False)])
def test_only_the_solved_rows_get_the_solvers_allowance(rows, same):
    table = pd.read_csv(ROOT / "results/tables/real.csv")
    table.loc[table.eval(rows), "exact"] += 1e-5
    assert same_table(csv(table).encode(), ROOT / "results/tables/real.csv") == same


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("checks", "| pass |", "| FAIL |"),
        ("checks", "| 1 | 1 |", "| 1.005 | 1 |"),
        ("claims", "| 2 | 2 | 0.1 |", "| 2.01 | 2 | 0.1 |"),
        ("equations", "| misprint |", "| holds |"),
        ("errata", "3.001426", "3.001526"),
        ("claims", "| pass |\n", "| pass |\n\n"),
    ],
)
def test_a_false_page(name, old, new):
    path = ROOT / f"results/tables/{name}.md"
    text = path.read_text("utf-8")
    assert same_table(text.encode(), path)
    assert not same_table(text.replace(old, new, 1).encode(), path)


def test_the_first_cell_that_differs_is_named():
    built = ROOT / "results/tables/fig3.csv"
    table = pd.read_csv(built)
    right = table.loc[20, "exact"]
    table.loc[[20, 30], "exact"] = 0.5
    message = script["table_difference"](csv(table).encode(), built)
    assert message == f"in line 22, column exact, git has '0.5' and the build made '{right}'"


def test_pictures(tmp_path):
    built = ROOT / "figures/fig3_ranked_diffusion.png"
    picture = plt.imread(built)

    def difference(pixels, name):
        plt.imsave(tmp_path / "old.png", pixels)
        committed = (tmp_path / "old.png").read_bytes()
        return script["picture_difference"](committed, built, tmp_path / name)

    shaded, with_a_dot = picture.copy(), picture.copy()
    shaded[:10, :10, :3] -= 1 / 255
    with_a_dot[:5, :5, :3] = 0
    assert difference(shaded, "shaded") is None
    assert not (tmp_path / "shaded").exists()
    assert difference(with_a_dot, "dot").endswith("dot/built-failed-diff.png")
    assert (tmp_path / "dot/built-failed-diff.png").exists()
    assert "another size" in difference(np.ascontiguousarray(picture[1:]), "cut")
    assert "no picture" in script["picture_difference"](b"text", built, tmp_path / "text")
