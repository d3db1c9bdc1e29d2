from pathlib import Path

import numpy as np

from monitored_dyson.checks import compare
from monitored_dyson.estimates import combine, mean_of

ROOT = Path(__file__).parents[1]
SMALL = ROOT / "tests/data/small.yaml"
DEFAULT_BIAS = 1e-3  # what the default step promises for the entropy


def assert_mean(samples, expected, allowance=0):
    result = compare("mean", mean_of([np.asarray(samples, float)]), expected, allowance)
    assert result.verdict == "pass", result


def assert_same_mean(first, second, allowance=0):
    gap = combine([1, -1], [mean_of([first]), mean_of([second])])
    result = compare("difference", gap, 0, allowance)
    assert result.verdict == "pass", result
