"""What an editor and a type checker make of a user's script."""

import re
import sys

import jedi
import pytest

import monitored_dyson as md

from helpers import ROOT, execute

SCRIPT = """import monitored_dyson as md
law = md.theory.qubit_law(1)
law.mean() + law.var() + law.rvs(3) + law.sf(1) + law.logpdf(1) + law.expect(abs, limit=50)
md.theory.entropy(8, 1, k=2)
md.simulate(2, 1, method="spectrum")
md.simulate(2, 1, method="spectrun")
"""


@pytest.mark.parametrize(("typed", "module"), [("md.", md), ("md.theory.", md.theory)])
def test_every_public_name_completes(typed, module):
    project = jedi.Project(ROOT / "src")
    script = jedi.Script(f"import monitored_dyson as md\n{typed}", project=project)
    assert set(module.__all__) <= {completion.name for completion in script.complete()}


@pytest.mark.slow
def test_mypy_objects_to_the_misspelt_method_alone(tmp_path, monkeypatch):
    monkeypatch.setenv("MYPYPATH", str(ROOT / "src"))
    (tmp_path / "mine.py").write_text(SCRIPT)
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", "mine.py"]
    assert re.findall(r"mine\.py:(\d): error", execute(command, tmp_path, succeeds=False)) == ["6"]
