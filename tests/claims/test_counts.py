"""The counts that the pages quote are those of the committed tables."""

import re

import pytest

from helpers import ROOT

PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("workflow/report/*.rst")]


def rows(name):
    lines = (ROOT / f"results/tables/{name}.md").read_text(encoding="utf-8").splitlines()
    header, _, *body = (line[2:-2].split(" | ") for line in lines if line.startswith("| "))
    return [dict(zip(header, cells, strict=True)) for cells in body]


@pytest.mark.parametrize(
    ("phrase", "table", "cells", "must_be_quoted"),
    [
        ("equations(?! have| with)", "equations", {}, True),
        ("(?:give|gives) a wrong value", "errata", {"kind": "wrong value in an equation"}, True),
        (
            "statements in the (?:running )?text",
            "errata",
            {"kind": "wrong value in the text"},
            True,
        ),
        ("errata", "errata", {}, False),
        ("slips are only typographic", "errata", {"kind": "typographic"}, True),
        ("claims", "claims", {}, False),
    ],
    ids=["equations", "wrong values", "in the text", "errata", "typographic", "claims"],
)
def test_quoted_counts_follow_the_tables(phrase, table, cells, must_be_quoted):
    count = sum(cells.items() <= row.items() for row in rows(table))
    quoted = [
        (page.name, int(number))
        for page in PAGES
        for number in re.findall(
            rf"\b(\d+) {phrase}\b", " ".join(page.read_text(encoding="utf-8").split())
        )
    ]
    assert quoted or not must_be_quoted
    assert quoted == [(name, count) for name, _ in quoted]
