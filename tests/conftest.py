import os
import sys

import pytest

# The two workers have a core each, and idle BLAS threads would spin on the other's.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("POLARS_MAX_THREADS", "1")
os.environ["MPLBACKEND"] = "agg"

BUILDS = [
    "test_workflow.py",
    "test_freshness.py",
    "test_own_rules.py",
    "test_command.py",
    "test_round_off.py",
]


@pytest.fixture(autouse=True)
def close_figures():
    """Matplotlib warns of many open figures, so a test that left some could fail a later one."""
    yield
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close("all")


def pytest_collection_modifyitems(items):
    """The files that run builds go first, so that the workers finish together."""
    items.sort(key=lambda item: [*BUILDS, item.path.name].index(item.path.name))
