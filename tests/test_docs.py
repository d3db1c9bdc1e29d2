"""The manual's examples run. docs/build checks its links."""

import doctest
import inspect
import re
import shlex
import sys

import matplotlib.pyplot as plt
import numpy as np
import pytest

import monitored_dyson as md

from helpers import ROOT, copy_project, execute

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
    "page", ["README.md", "docs/library.md", "docs/recipes.md", "docs/own-model.md"]
)
def test_examples_in_pages(page):
    failed, tried = doctest.testfile(str(ROOT / page), module_relative=False, encoding="utf-8")
    assert tried > failed == 0


@pytest.mark.parametrize("name", PUBLIC)
def test_every_public_name_has_a_docstring_whose_example_runs(name):
    thing, runner = PUBLIC[name], doctest.DocTestRunner()
    for example in doctest.DocTestFinder().find(thing, extraglobs={"np": np}):
        runner.run(example)
    assert runner.tries > runner.failures == 0
    assert (name in (ROOT / "docs/reference.md").read_text("utf-8")) or name.startswith("theory.")
    if inspect.isfunction(thing):
        text, signature = inspect.getdoc(thing), inspect.signature(thing)
        assert [argument for argument in signature.parameters if f"{argument}:" not in text] == []
        assert "Returns:" in text
        assert "numpy." not in str(signature)  # which is what an expanded type alias shows


def test_the_recipe_for_other_parameters_leaves_the_clone_alone(tmp_path):
    (line,) = re.findall(r"\./run (snakemake .*)", (ROOT / "docs/recipes.md").read_text("utf-8"))
    clone = copy_project(tmp_path / "clone")
    execute([sys.executable, "-m", *shlex.split(line)], clone)
    assert "pass" in (tmp_path / "trial/results/checks/fig3/verdict.txt").read_text()
    assert not (clone / "figures").exists()


def test_the_worked_example_of_a_figure_builds(tmp_path):
    manual = (ROOT / "docs/extending.md").read_text("utf-8")
    project = copy_project(tmp_path / "clone")
    for name, text in re.findall(r"^\*\*[^`]*`(.*?)`.*?```\w+\n(.*?)```", manual, re.S | re.M):
        path = project / ("" if name == "config.yaml" else "src/monitored_dyson/experiments") / name
        path.parent.mkdir(exist_ok=True)
        with path.open("a", encoding="utf-8") as file:
            file.write(text)
    output = execute([sys.executable, "-m", "snakemake", "check_largest", "-c2"], project)
    assert "Checks: 1 pass" in output
    assert (project / "figures/largest_eigenvalue.png").stat().st_size > 10_000
