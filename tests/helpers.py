import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np

from monitored_dyson.ensemble.checks import compare
from monitored_dyson.ensemble.estimates import combine, mean_of

ROOT = Path(__file__).parents[1]
SMALL = ROOT / "tests/data/small.yaml"
DEFAULT_BIAS = 1e-3  # what the default step promises for the entropy
PARTS = ["Snakefile", "config.yaml", "profiles", "workflow", "src", "tests/data"]


def copy_project(folder):
    for part in PARTS:
        (folder / part).parent.mkdir(exist_ok=True, parents=True)
        (shutil.copytree if (ROOT / part).is_dir() else shutil.copy)(ROOT / part, folder / part)
    return folder


def contents(folder, *patterns):
    return {p.relative_to(folder): p.read_bytes() for each in patterns for p in folder.glob(each)}


def front(*arguments):
    """The command line of `monitored-dyson`, whether or not its script is installed."""
    code = f"import sys; sys.path.insert(0, {str(ROOT / 'src')!r})\n"
    code += "from monitored_dyson.pipeline.command import main; main()"
    return [sys.executable, "-c", code, *arguments]


def execute(command, folder, succeeds=True):
    shell = os.environ | {"PWD": str(folder)}
    done = subprocess.run(command, cwd=folder, env=shell, capture_output=True, text=True)
    output = done.stdout + done.stderr
    assert (done.returncode == 0) == succeeds, output
    return output


def checks_of(setup, load):
    """All stages of one figure in memory, up to its table of checks."""
    prediction = setup.predict()
    return setup.check(setup.tabulate(prediction, load), prediction, load)


def assert_mean(samples, expected, allowance=0):
    result = compare("mean", mean_of([np.asarray(samples, float)]), expected, allowance)
    assert result.verdict == "pass", result


def assert_same_mean(first, second, allowance=0):
    gap = combine([1, -1], [mean_of([first]), mean_of([second])])
    result = compare("difference", gap, 0, allowance)
    assert result.verdict == "pass", result
