# Settings of Snakemake's own process, which have to be made before the package is imported.

import gc
import os
import py_compile
import shlex
import sys
from contextlib import suppress
from importlib.util import cache_from_source
from pathlib import Path


def use_the_code_in(source):
    """A checkout runs its own code, here and in its jobs, whatever else is installed."""
    sys.path.insert(0, str(source))
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(source), os.getenv("PYTHONPATH")]))


def check_bytecode_by_content(source):
    """Python trusts cached bytecode by the source's date and size, so old code could run."""
    by_content = b"\3"  # the flags in the fifth byte of such a cache, by PEP 552
    mode = py_compile.PycInvalidationMode.CHECKED_HASH
    for file in source.rglob("*.py"):
        cached = Path(cache_from_source(file))
        with suppress(OSError):
            if not cached.exists() or cached.read_bytes()[4:5] != by_content:
                py_compile.compile(file, invalidation_mode=mode, quiet=2)


def give_python_a_plain_path():
    """Snakemake gives the interpreter's path to a shell unquoted, where a space would break it."""
    from monitored_dyson.support.storage import atomic

    quoted = shlex.quote(sys.executable)
    if quoted != sys.executable:
        with atomic(".snakemake/python") as wrapper:
            wrapper.write_text(f'#!/bin/sh\nexec {quoted} "$@"\n', encoding="utf-8")
            wrapper.chmod(0o755)
        sys.executable = ".snakemake/python"


WORKFLOW = Path(workflow.snakefile).resolve().parents[1]
SOURCE = WORKFLOW.parent / "src"
if SOURCE.is_dir():  # a wheel has none
    use_the_code_in(SOURCE)
    check_bytecode_by_content(SOURCE)

from monitored_dyson.support.threads import ONE_THREAD

# A notebook's shell names a backend of Matplotlib that may not be installed here.
os.environ["MPLBACKEND"] = "agg"
# This process computes nothing, and Snakemake gives each job the threads that it asks for.
os.environ.update(ONE_THREAD)
# A plan of thousands of jobs holds many live objects, which each collection visits in vain.
gc.set_threshold(100_000)  # new objects between two collections
give_python_a_plain_path()
# In a rule's command or params, a path would rerun the rule whenever the folder moves.
os.environ["DYSON_PYTHON"] = sys.executable
os.environ["DYSON_SCRIPTS"] = str(WORKFLOW / "scripts")
