"""Which code each job depends on, and with it the direction of imports."""

import pytest

from monitored_dyson.pipeline.code import PACKAGE, sources

from helpers import ROOT


def reached(path, *modules):
    """The top-level parts of the package that a file uses, directly or not."""
    found = sources(path, *(f"monitored_dyson.{module}" for module in modules)) - {path}
    return {source.relative_to(PACKAGE).parts[0].removesuffix(".py") for source in found}


@pytest.mark.parametrize(
    ("part", "allowed"),
    [
        ("theory", {"theory", "arguments"}),
        ("dynamics", {"dynamics", "arguments"}),
        ("predictions", {"predictions", "theory", "arguments"}),
        ("plots", {"plots", "storage", "_version"}),
    ],
)
def test_imports_run_one_way(part, allowed):
    used = set().union(*map(reached, (PACKAGE / part).glob("*.py")))
    assert part in used <= allowed


def test_a_simulation_depends_on_the_dynamics_alone():
    used = reached(ROOT / "workflow/scripts/simulate.py")
    assert "dynamics" in used
    assert not used & {"theory", "plots", "analysis", "predictions"}
