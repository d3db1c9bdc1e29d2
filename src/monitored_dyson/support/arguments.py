"""Conversion of users' arguments. An error names the argument, the rule and the value."""

import math
import reprlib
from collections.abc import Collection
from numbers import Real
from typing import Any, NoReturn, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Choice = TypeVar("Choice")

MAX_N = 4096  # of a simulation


class Refusal(ValueError):
    """A case that we do not cover. Catch this, and not every ValueError, which would hide a bug."""


def refuse(name: str, rule: str, value: object) -> NoReturn:
    if isinstance(value, np.ndarray) and value.ndim > 2:  # whose entries would fill a screen
        raise Refusal(f"{name} must be {rule}, got an array of shape {value.shape}")
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    raise Refusal(f"{name} must be {rule}, got {reprlib.repr(value)}")


def integer(name: str, value: Any, low: int, high: float = math.inf) -> int:
    """`value` as an int in [low, high]. Whole floats such as 1e4 count; booleans do not."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not (is_number and low <= value <= high and value < math.inf and value == int(value)):
        limits = f">= {low}" if high == math.inf else f"from {low} to {high:,}"
        refuse(name, f"an integer {limits}", value)
    return int(value)


def reals(
    name: str,
    value: Any,
    low: float = -math.inf,
    high: float = math.inf,
    *,
    strict: bool = False,
    infinite: bool = False,
) -> Array:
    """`value` as floats in [low, high]. `strict` bars low, and `infinite` allows inf."""
    rule = "inf or a real number" if infinite else "a finite real number"
    if low > -math.inf:
        rule += f" {'>' if strict else '>='} {low:g}"
    if high < math.inf:
        rule += f"{' and' if low > -math.inf else ''} <= {high:g}"
    try:
        array = np.asarray(value)
    except ValueError:
        refuse(name, rule, value)
    if array.dtype.kind not in "iuf":  # integer, unsigned or float
        refuse(name, rule, value)
    array = array.astype(float) + 0.0  # turns -0.0 into 0.0
    valid = np.isfinite(array) & (array > low if strict else array >= low) & (array <= high)
    valid |= infinite & (array == np.inf)
    if not valid.all():
        refuse(name, rule, array[~valid].flat[0])
    return array


def real(
    name: str,
    value: Any,
    low: float = -math.inf,
    high: float = math.inf,
    *,
    strict: bool = False,
    infinite: bool = False,
) -> float:
    """`value` as one float, within the limits that `reals` describes."""
    array = reals(name, value, low, high, strict=strict, infinite=infinite)
    if array.ndim:
        refuse(name, "a single number", value)
    return float(array)


def choice(name: str, value: Any, options: Collection[Choice]) -> Choice:
    """The option that equals `value`."""
    for option in options:
        if isinstance(value, str | Real) and not isinstance(value, bool) and value == option:
            return option
    refuse(name, "one of " + ", ".join(map(repr, options)), value)
