import os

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


def pytest_collection_modifyitems(items):
    """The files that run builds go first, so that the workers finish together."""
    items.sort(key=lambda item: [*BUILDS, item.path.name].index(item.path.name))
