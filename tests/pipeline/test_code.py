"""Which code each job depends on, and with it the direction of imports."""

import ast
import sys
from graphlib import CycleError, TopologicalSorter

import pytest

from monitored_dyson.pipeline.freshness.code import _imports, imported, sources
from monitored_dyson.pipeline.paths import PACKAGE

from helpers import ROOT, execute

# The table of docs/extending.md. Each part imports only from its own layer and those after it.
LAYERS = [
    ["figures"],
    ["pipeline"],
    ["experiments"],
    ["claims"],
    ["plot"],
    ["rate_fit", "fit_times", "own_states"],
    ["shards"],
    ["simulation", "rare_events"],
    ["ensemble"],
    ["dynamics"],
    ["theory"],
    ["support"],
    ["_version", "__init__"],
]
DEPTH = {part: depth for depth, layer in enumerate(LAYERS) for part in layer}


def part_of(path):
    return path.relative_to(PACKAGE).parts[0].split(".")[0]


def reached(*paths):
    """The top-level parts of the package that some files use, directly or not."""
    used = (source for source in sources(*paths) if source.is_relative_to(PACKAGE))
    return set(map(part_of, used)) - {"__init__"}


@pytest.mark.parametrize(
    ("files", "allowed"),
    [
        ("theory/**/*.py", {"theory", "support"}),
        ("dynamics/*.py", {"dynamics", "support"}),
        ("experiments/*/prediction.py", {"experiments", "theory", "support"}),
    ],
)
def test_theory_and_dynamics_are_independent(files, allowed):
    assert reached(*PACKAGE.glob(files)) == allowed


def test_plots_compute_no_physics():
    used = {path.name for plot in PACKAGE.glob("experiments/*/*plot.py") for path in imported(plot)}
    assert used == {"__init__.py", "settings.py", "style.py", "plot.py"}
    assert reached(PACKAGE / "experiments/style.py") == {"experiments", "support", "_version"}


def test_imports_run_one_way():
    upward = [
        (module, used)
        for module in PACKAGE.rglob("*.py")
        for used in imported(module)
        if DEPTH[part_of(used)] < DEPTH[part_of(module)]
    ]
    assert upward == []


def test_a_simulation_depends_on_the_dynamics_alone():
    used = reached(ROOT / "workflow/scripts/simulate.py")
    assert "dynamics" in used
    assert not used & {"theory", "experiments", "claims"}


def test_relative_imports_are_followed():
    tree = ast.parse("from . import settings\nfrom ..style import page")
    found = set(_imports(tree, PACKAGE / "experiments/fig1/plot.py"))
    assert found == {f"monitored_dyson.experiments.{name}" for name in ("fig1.settings", "style")}


@pytest.mark.parametrize(
    "line",
    [
        "import monitored_dyson as md",
        "import monitored_dyson.shards",
        "from monitored_dyson import theory",
        "from monitored_dyson.theory import *",
        "def late():\n    from monitored_dyson.theory import purity",
    ],
)
def test_lazy_names_are_followed(line, tmp_path):
    (tmp_path / "mine.py").write_text(line)
    assert PACKAGE / "theory/entropy_and_purity.py" in sources(tmp_path / "mine.py")


def test_no_imports_go_in_a_circle():
    modules = (path for path in PACKAGE.rglob("*.py") if path.name != "__init__.py")
    graph = {path: imported(path) for path in modules}
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        pytest.fail(f"These import each other: {[path.name for path in error.args[1]]}")


IMPORT_EVERYTHING = """
import gc, importlib, os, pkgutil, sys, monitored_dyson
import threadpoolctl  # which sets a variable of its own
def settings():
    return gc.get_threshold(), dict(os.environ), list(sys.path), sys.executable
before = settings()
for module in pkgutil.walk_packages(monitored_dyson.__path__, "monitored_dyson."):
    importlib.import_module(module.name)
print(settings() == before)
"""


def test_importing_changes_no_setting_of_the_process():
    assert execute([sys.executable, "-c", IMPORT_EVERYTHING], ROOT / "src") == "True\n"
