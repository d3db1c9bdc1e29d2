"""`./run` makes a whole environment or none. In most tests its pip is a quick stub."""

import os
import shutil
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest

from helpers import ROOT, execute

PYTHON = f"""#!/bin/sh
[ "$3" = venv ] || exec "{sys.executable}" "$@"
"{sys.executable}" -m venv --clear --without-pip "$5" "$6" "$7"
cp stub_of_pip.py "$(echo "$5"/lib/python*/site-packages)/pip.py"
"""
# As the real one, it skips a package that it can import already, and refuses PIP_USER.
PIP = """import importlib.util, os, pathlib, signal, time
assert os.environ.get("PIP_USER", "0") == "0"
if not importlib.util.find_spec("pinned"):
    time.sleep(float(os.environ.get("STUB_SECONDS", 0)))
    pinned = pathlib.Path(__file__).with_name("pinned.py")
    pinned.write_text("ORIGIN = 'half of the pin'")
    if os.path.exists("interrupt"):
        os.kill(os.getpid(), signal.SIGKILL)
    pinned.write_text("ORIGIN = 'the pin'")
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


def test_a_link_to_a_folder_with_other_files_is_refused(clone):
    (clone / ".venv").symlink_to("loaded")
    (clone / "loaded/pyvenv.cfg").write_text("home = of another environment")
    assert "Link to an empty one" in execute(["./run", "true"], clone, succeeds=False)
    assert (clone / "loaded/mine.py").exists()


def test_a_python_without_venv_is_passed_over(clone, monkeypatch):
    (clone / "bin").mkdir()
    (clone / "bin/python3.11").symlink_to(shutil.which("false"))
    (clone / "bin/python3.12").symlink_to(clone / "python")
    monkeypatch.setenv("PATH", str(clone / "bin"), prepend=os.pathsep)
    monkeypatch.delenv("PYTHON")
    assert origin("pinned", clone).startswith("the pin\n")


def make_wheel(folder, name, version):
    path, info = folder / f"{name}-{version}-py3-none-any.whl", f"{name}-{version}.dist-info"
    with zipfile.ZipFile(path, "w") as wheel:
        wheel.writestr(f"{name}.py", f"ORIGIN = 'version {version}'")
        wheel.writestr(
            f"{info}/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}"
        )
        wheel.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true")
        wheel.writestr(f"{info}/RECORD", "")
    return path


BACKEND = """import shutil
def build_editable(folder, *others, **named):
    shutil.copy("project-1-py3-none-any.whl", folder)
    return "project-1-py3-none-any.whl"
"""
BUILD_SYSTEM = '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n'


@pytest.mark.slow
def test_the_real_pip_puts_the_pins_in_venv_whatever_the_settings(clone, monkeypatch):
    for name, version in [("pinned", 1), ("pinned", 2), ("added", 1), ("project", 1)]:
        make_wheel(clone, name, version)
    (clone / "backend.py").write_text(BACKEND)
    override = '[tool.uv]\noverride-dependencies = ["pinned==2"]'
    (clone / "pyproject.toml").write_text(BUILD_SYSTEM + override)
    (clone / ".venv").symlink_to("another disk")
    settings = {"PYTHON": sys.executable, "PIP_NO_INDEX": "1", "PIP_FIND_LINKS": str(clone)}
    for name, value in (settings | {"PIP_TARGET": str(clone / "stray"), "PIP_USER": "1"}).items():
        monkeypatch.setenv(name, value)

    execute(["./run", "pip", "install", "pinned==2", "added"], clone)
    assert origin("pinned", clone).startswith("version 1\n")
    assert origin("added", clone) == "version 1\n"
    assert (clone / "another disk/pyvenv.cfg").exists()
    assert not (clone / "stray").exists()


def test_two_first_runs_at_once_both_succeed(clone, monkeypatch):
    monkeypatch.setenv("STUB_SECONDS", "1")
    with ThreadPoolExecutor(2) as pool:
        outputs = list(pool.map(origin, ["pinned"] * 2, [clone] * 2))
    assert all(output.startswith("the pin\n") for output in outputs)
    assert "".join(outputs).count("Installing") == 1


def test_the_next_run_finishes_an_interrupted_install(clone):
    (clone / "interrupt").touch()
    output = execute(["./run", "true"], clone, succeeds=False)
    assert "The install failed" in output
    assert "Python" not in output
    (clone / "interrupt").unlink()
    assert origin("pinned", clone).startswith("the pin\nInstalling")


def test_bytecode_is_written_whatever_the_shell_says(clone, monkeypatch):
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    origin("pinned", clone)
    assert list(clone.glob(".venv/lib/*/site-packages/__pycache__/pinned.*"))
