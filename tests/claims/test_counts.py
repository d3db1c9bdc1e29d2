"""The README and the report say the same, and their counts are those of the committed tables."""

import re

import numpy as np

from monitored_dyson import theory

from helpers import ROOT


def words(path):
    return " ".join((ROOT / path).read_text("utf-8").split())


def test_the_counts_of_the_errata_stand_everywhere_in_the_same_words():
    errata = (ROOT / "results/tables/errata.md").read_text("utf-8")
    (sentence,) = re.findall(r"^\d+ equations and .*$", errata, re.M)
    in_equations, in_the_text, _, minor = errata.split("\n## ")[1:]
    entries = [in_equations.count("\n### "), in_the_text.count("\n### "), minor.count("claims.md#")]
    assert [int(count) for count in re.findall(r"\d+", sentence)] == entries
    assert sentence in words("README.md")
    assert sentence in words("workflow/report/workflow.rst")


def test_the_number_of_equations():
    table = (ROOT / "results/tables/equations.md").read_text("utf-8")
    count = len(re.findall(r"^\| \d", table, re.M))
    assert f"All {count} equations" in words("README.md")


def test_the_report_has_the_readmes_table_of_what_reproduces():
    section = (
        (ROOT / "README.md").read_text("utf-8").split("## What reproduces")[1].split("\n## ")[0]
    )
    without_links = re.sub(r"\[(.*?)\]\(.*?\)", r"\1", section)
    pieces = [" ".join(piece.split()) for piece in re.split(r"\||\n\n", without_links)]
    cells = [piece for piece in pieces if piece.strip("-")]
    assert len(cells) > 20
    assert [cell for cell in cells if cell not in words("workflow/report/workflow.rst")] == []


def test_the_prefactor_that_figure_3s_caption_lacks():
    n, gamma_t = 10, 5
    means = theory.mean_eigenvalues(n, n * gamma_t)
    from_the_caption = np.exp(4 * (9 - 1) * gamma_t)
    factor = means[9 - 1] / means[1 - 1] / from_the_caption
    assert f"is {factor:.0f} times larger" in words("results/tables/errata.md")
