"""Imitate another processor's round-off, in every Python that has this folder on its PYTHONPATH.

The matrices that go into LAPACK, and the results of NumPy's elementary functions, move by about
one unit in the last place. Each whole number in $ROUND_OFF_SEED gives another processor.
"""

import os
from functools import wraps

import numpy as np

SEED = int(os.environ.get("ROUND_OFF_SEED", 1))
STEPS = np.array([0, 1, -1]) * np.finfo(float).eps


def nudged(values):
    """The step depends on the value's last bits, so equal values stay equal and 1 stays 1."""
    if not isinstance(values, np.ndarray | np.generic) or values.dtype not in (float, complex):
        return values
    last_bits = np.asarray(values.real).view(np.int64) & 0xFFFF
    return values * (1 + STEPS[last_bits // SEED % 3]) if np.isfinite(values).all() else values


def with_nudged_matrix(function):
    @wraps(function)
    def other(matrix, *arguments, **options):
        return function(nudged(matrix), *arguments, **options)

    return other


def with_nudged_result(function):
    @wraps(function)
    def other(*arguments, **options):
        result = function(*arguments, **options)
        return result if "out" in options else nudged(result)

    return other


for name in ("det", "eigh", "eigvalsh", "inv", "qr", "slogdet", "solve"):
    setattr(np.linalg, name, with_nudged_matrix(getattr(np.linalg, name)))
for name in ("cos", "cosh", "exp", "expm1", "log", "log1p", "sin", "sinh", "tanh"):
    setattr(np, name, with_nudged_result(getattr(np, name)))
