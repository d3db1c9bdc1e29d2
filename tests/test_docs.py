import doctest
import re
import runpy

import pytest

from monitored_dyson import rare_events, simulation
from monitored_dyson.ensemble import run
from monitored_dyson.pipeline import in_memory
from monitored_dyson.theory import first_passage, large_n, purification, stationary, universal
from monitored_dyson.theory.solver import any_mean

from helpers import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", ["README.md", "docs/library.md"])
def test_examples_in_pages(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, tried = doctest.testfile(str(ROOT / page), module_relative=False, encoding="utf-8")
    assert tried > failed == 0


@pytest.mark.parametrize(
    "module",
    [
        simulation,
        run,
        rare_events,
        purification,
        universal,
        in_memory,
        large_n,
        first_passage,
        stationary,
        any_mean,
    ],
)
def test_examples_in_docstrings(module):
    failed, tried = doctest.testmod(module)
    assert tried > failed == 0


def test_list_of_functions_is_current():
    page = runpy.run_path(str(ROOT / "docs/list_theory.py"))["page"]()
    assert (ROOT / "docs/theory.md").read_text(encoding="utf-8") == page


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []
