"""A progress bar on a terminal or in a notebook, and nothing in a log."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from importlib.util import find_spec

QUIET_SECONDS = 2  # a shorter wait shows no bar


@contextmanager
def progress(total: int, unit: str = "traj") -> Iterator[Callable[[int], object]]:
    """Yield a function that is told how many more units are done."""
    if "ipykernel" in sys.modules or (sys.stderr and sys.stderr.isatty()):
        # Without widgets, the automatic bar warns before it falls back to text.
        tqdm = import_module("tqdm.auto" if find_spec("ipywidgets") else "tqdm").tqdm
        with tqdm(total=total, unit=unit, delay=QUIET_SECONDS) as bar:
            yield bar.update
    else:
        yield lambda count: None
