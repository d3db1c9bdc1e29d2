"""`./run` in the shells that Macs and clusters have. Its pip is a stub, which installs nothing."""

import os
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from helpers import ROOT, execute

PYTHON = f"""#!/bin/sh
[ "$2" = venv ] || exec "{sys.executable}" "$@"
"{sys.executable}" -m venv --clear --without-pip "$4"
cp stub_of_pip.py "$(echo "$4"/lib/python*/site-packages)/pip.py"
"""
# As the real one, it skips a package that it can import already, refuses PIP_USER, and lists no
# settings when it is quiet.
PIP = """import importlib.util, os, pathlib, shutil, sys, time
assert os.environ.get("PIP_USER", "0") == "0"
if sys.argv[1] == "config":
    if os.environ.get("PIP_QUIET", "0") == "0":
        print(os.environ.get("STUB_SETTINGS", ""))
elif sys.argv[-1].startswith("uv=="):
    if os.path.exists("stub_of_uv.py"):
        shutil.copy("stub_of_uv.py", pathlib.Path(__file__).with_name("uv.py"))
elif not importlib.util.find_spec("pinned"):
    time.sleep(float(os.environ.get("STUB_SECONDS", 0)))
    assert not os.path.exists("interrupt")
    pathlib.Path(__file__).with_name("pinned.py").write_text("ORIGIN = 'the pin'")
"""
UV = """import pathlib
pathlib.Path(__file__).with_name("pinned.py").write_text("ORIGIN = 'uv'")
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


@pytest.mark.parametrize(
    ("settings", "uv", "installer"),
    [
        ("global.timeout='60'", UV, "uv"),
        ("", "raise SystemExit(1)", "the pin"),
        ("global.index-url='a mirror'", UV, "the pin"),
        (":env:.no-index='1'", UV, "the pin"),
    ],
    ids=["plain", "uv fails", "mirror", "no index"],
)
def test_uv_installs_only_where_it_may_and_can(clone, monkeypatch, settings, uv, installer):
    (clone / "stub_of_uv.py").write_text(uv)
    monkeypatch.setenv("STUB_SETTINGS", settings)
    monkeypatch.setenv("PIP_QUIET", "1")
    assert origin("pinned", clone).startswith(f"{installer}\n")


def test_two_first_runs_at_once_both_succeed(clone, monkeypatch):
    monkeypatch.setenv("STUB_SECONDS", "1")
    with ThreadPoolExecutor(2) as pool:
        outputs = list(pool.map(origin, ["pinned"] * 2, [clone] * 2))
    assert all(output.startswith("the pin\n") for output in outputs)
    assert "".join(outputs).count("Installing") == 1


def test_the_next_run_finishes_an_interrupted_install(clone):
    (clone / "interrupt").touch()
    assert "The install failed" in execute(["./run", "true"], clone, succeeds=False)
    (clone / "interrupt").unlink()
    assert origin("pinned", clone).startswith("the pin\nInstalling")


def test_bytecode_is_written_whatever_the_shell_says(clone, monkeypatch):
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    origin("pinned", clone)
    assert list(clone.glob(".venv/lib/*/site-packages/__pycache__/pinned.*"))
