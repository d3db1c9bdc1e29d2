"""The manual's examples run. docs/build checks its links."""

import doctest
import inspect
import re
import shlex
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from latex2mathml.converter import convert

import monitored_dyson as md
from monitored_dyson.experiments.large_n.prediction import WIDTH
from monitored_dyson.pipeline.config.loading import FIGURES
from monitored_dyson.pipeline.in_memory import setup_of
from monitored_dyson.pipeline.report.markdown import anchor
from monitored_dyson.pipeline.report.web import summary_page

from helpers import ROOT, copy_project, execute

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
PUBLIC = {
    name: getattr(md, name) for name in md.__all__ if name not in ("theory", "plot", "__version__")
}
PUBLIC |= {f"plot.{name}": getattr(md.plot, name) for name in md.plot.__all__}
PUBLIC |= {f"theory.{name}": getattr(md.theory, name) for name in md.theory.__all__}


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


@pytest.mark.parametrize(
    "page", ["README.md", "docs/library.md", "docs/how-to.md", "docs/own-model.md"]
)
@pytest.mark.slow
def test_examples_in_pages(page):
    failed, tried = doctest.testfile(str(ROOT / page), module_relative=False, encoding="utf-8")
    assert tried > failed == 0


@pytest.mark.parametrize("name", PUBLIC)
def test_every_public_name_has_a_docstring_whose_example_runs(name):
    thing, runner = PUBLIC[name], doctest.DocTestRunner()
    for example in doctest.DocTestFinder().find(thing, extraglobs={"np": np}):
        runner.run(example)
    assert runner.tries > runner.failures == 0
    if inspect.isfunction(thing):
        text, signature = inspect.getdoc(thing), inspect.signature(thing)
        assert [argument for argument in signature.parameters if f"{argument}:" not in text] == []
        assert "Returns:" in text
        assert "numpy." not in str(signature)  # which is what an expanded type alias shows


def test_the_reference_has_every_public_name_once():
    text = "".join(page.read_text("utf-8") for page in PAGES)
    listed = " ".join(re.findall(r"```reference\n(.*?)```", text, re.S)).split()
    assert sorted(listed) == sorted(PUBLIC)


def broken_formulas(text):
    """The formulas of a Markdown page that the site or GitHub would show wrongly."""
    displayed = re.findall(r"```math\n(.*?)```", text, re.S)
    prose = re.sub(r"```.*?```", "", text, flags=re.S)
    protected = re.findall(r"\$`(.+?)`\$", prose)
    prose = re.sub(r"\$`.+?`\$|`[^`]*`", "", prose)
    plain = re.findall(r"\$([^$]+)\$", prose)
    # The converter leaves a macro that it does not know as it stands, with its backslash.
    unknown = [f for f in displayed + protected + plain if re.search(r"\\[A-Za-z]", convert(f))]
    # Between plain dollars, GitHub drops a backslash that stands before punctuation.
    return unknown + [formula for formula in plain if re.search(r"\\[^A-Za-z]", formula)]


@pytest.mark.parametrize(
    "page", [*PAGES, *sorted(ROOT.glob("results/tables/*.md"))], ids=lambda page: page.name
)
def test_formulas_render(page):
    assert broken_formulas(page.read_text("utf-8")) == []


@pytest.mark.parametrize(
    "text", [r"$\langlet$", r"$`\langlet`$", "```math\n\\lnagle\n```", r"$a\,b$"]
)
def test_a_broken_formula_is_noticed(text):
    assert len(broken_formulas(text)) == 1


@pytest.mark.parametrize(
    "page", [PAGES[0], *sorted(ROOT.glob("results/tables/*.md"))], ids=lambda page: page.name
)
def test_each_link_to_the_evidence_leads_to_one_heading(page):
    for file, name in re.findall(r"\]\(([\w./-]+)(#[\w-]+)?\)", page.read_text("utf-8")):
        target = page.parent / file
        assert target.is_file()
        if name:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert [anchor(heading) for heading in headings].count(name) == 1, name


def caption(name, file="caption.rst"):
    path = ROOT / "src/monitored_dyson/experiments" / name / file
    return " ".join(path.read_text("utf-8").split())


def test_each_figure_in_the_manual_has_the_caption_of_the_report():
    text = " ".join(word for page in PAGES for word in page.read_text("utf-8").split())
    name_of = {setup_of(name, {}).figure: name for name in FIGURES}
    shown = re.findall(r"figures/(\w+)\.png\) (\*.*?\*)?", text)
    assert len(shown) >= 9  # a figure of your own need not be in the manual
    assert dict(shown) == {figure: f"*{caption(name_of[figure])}*" for figure, _ in shown}
    in_the_papers_form = dict(re.findall(r"figures/paper/(\w+)\.png\) (\*.*?\*)?", text))
    names = ["fig1", "fig2", "fig3"]
    assert in_the_papers_form == {name: f"*{caption(name, 'paper_caption.rst')}*" for name in names}


def test_the_caption_gives_the_width_of_the_smoothing():
    assert f"width {WIDTH} " in caption("large_n")


def test_the_summary_links_to_the_tables():
    page = summary_page(True, "", [], "", [Path("tables/fig1.html"), Path("checksums.html")])
    links = re.findall('<a href="(.*?)">(.*?)</a>', page)
    assert links == [("tables/fig1.html", "fig1"), ("checksums.html", "checksums")]


@pytest.mark.slow
def test_trying_other_parameters_leaves_the_clone_alone(tmp_path):
    (line,) = re.findall(r"\./run (snakemake .*)", (ROOT / "docs/how-to.md").read_text("utf-8"))
    clone = copy_project(tmp_path / "clone")
    execute([sys.executable, "-m", *shlex.split(line)], clone)
    assert "pass" in (tmp_path / "trial/results/checks/fig3/verdict.txt").read_text()
    assert not (clone / "figures").exists()


@pytest.mark.slow
def test_the_worked_example_of_a_figure_builds(tmp_path):
    manual = (ROOT / "docs/extending.md").read_text("utf-8")
    manual = manual.replace("largest", "worked")  # a reader may have added `largest` already
    project = copy_project(tmp_path / "clone")
    for name, text in re.findall(r"^\*\*[^`]*`(.*?)`.*?```\w+\n(.*?)```", manual, re.S | re.M):
        path = project / ("" if name == "config.yaml" else "src/monitored_dyson/experiments") / name
        path.parent.mkdir(exist_ok=True)
        with path.open("a", encoding="utf-8") as file:
            file.write(text)
    output = execute([sys.executable, "-m", "snakemake", "check_worked", "-c2"], project)
    assert "Checks: 1 pass" in output
    assert (project / "figures/worked_eigenvalue.png").stat().st_size > 10_000
