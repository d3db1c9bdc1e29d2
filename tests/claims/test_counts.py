"""The counts that the pages quote are those of the committed tables."""

import re

import pytest

from helpers import ROOT

PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("workflow/report/*.rst")]


def count(table, pattern, heading="# "):
    text = (ROOT / f"results/tables/{table}.md").read_text(encoding="utf-8")
    section = text[text.index(heading) :]
    return len(re.findall(pattern, section.split("\n## ")[0], re.M))


@pytest.mark.parametrize(
    ("phrase", "where"),
    [
        ("equations", ("equations", r"^\| \d")),
        ("give a wrong value", ("errata", "^### ", "## Equations that give")),
        ("statements in the text", ("errata", "^### ", "## Statements in the text")),
        ("slips are only typographic", ("errata", "^### ", "## Typographic")),
    ],
)
def test_quoted_counts_follow_the_tables(phrase, where):
    text = " ".join(word for page in PAGES for word in page.read_text(encoding="utf-8").split())
    assert set(re.findall(rf"\b(\d+) {phrase}\b", text)) == {str(count(*where))}
