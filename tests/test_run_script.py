"""`./run` in the shells that Macs and clusters have. Its pip is a stub, which installs nothing."""

import os
import shutil
import sys

import pytest

from helpers import ROOT, execute

PYTHON = f"""#!/bin/sh
[ "$2" = venv ] || exec "{sys.executable}" "$@"
"{sys.executable}" -m venv --clear --without-pip "$4"
cp stub_of_pip.py "$(echo "$4"/lib/python*/site-packages)/pip.py"
"""
# As the real one, it skips a package that it can import already, and refuses PIP_USER.
PIP = """import importlib.util, os, pathlib
assert os.environ.get("PIP_USER", "0") == "0"
if not importlib.util.find_spec("pinned"):
    pathlib.Path(__file__).with_name("pinned.py").write_text("ORIGIN = 'the pin'")
"""


@pytest.fixture
def clone(tmp_path, monkeypatch):
    shutil.copy(ROOT / "run", tmp_path)
    files = {
        "requirements.txt": "pinned==1",
        "pyproject.toml": "",
        "python": PYTHON,
        "stub_of_pip.py": PIP,
        "src/ours.py": "ORIGIN = 'our source'",
        "loaded/pinned.py": "ORIGIN = 'the shell'",
        "loaded/mine.py": "ORIGIN = 'my own'",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    (tmp_path / "python").chmod(0o755)
    monkeypatch.setenv("PYTHON", str(tmp_path / "python"))
    monkeypatch.delenv("PYTHONPATH", raising=False)
    return tmp_path


def origin(module, clone):
    return execute(["./run", "python", "-c", f"import {module}; print({module}.ORIGIN)"], clone)


def test_the_pins_win_over_the_shell_and_own_modules_stay(clone, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(clone / "loaded"))
    monkeypatch.setenv("PIP_USER", "1")
    assert origin("pinned", clone).startswith("the pin\n")
    assert origin("mine", clone) == "my own\n"
    monkeypatch.delenv("PYTHONPATH")
    assert origin("pinned", clone) == "the pin\n"


def test_our_source_needs_no_pth_file(clone):
    assert origin("ours", clone).startswith("our source\n")


def test_an_upgrade_of_python_makes_the_environment_again(clone):
    assert "Installing" in origin("pinned", clone)
    (packages,) = clone.glob(".venv/lib/python*")
    os.rename(packages, packages.with_name("python3.10"))  # as the older Python left it
    assert origin("pinned", clone).startswith("the pin\nInstalling")
