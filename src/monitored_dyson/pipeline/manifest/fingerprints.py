"""Fingerprints of a column of numbers that can tell round-off from a real change.

A column has a hash, for identity. A column of floats also has a sum with fixed irregular
weights, and a non-negative one has a second such sum of its logarithms, so that its smallest
entries count too. Round-off hardly moves these sums, and any other change does.
"""

import hashlib
import json
from typing import Any, NamedTuple

import numpy as np

from monitored_dyson.support.arguments import Array

# How far the sums may move, as a share of their scale. results/checksums.md says how much is used.
OF_VALUES, OF_LOGARITHMS = 1e-9, 1e-8
SMALLEST = 1e-300  # below this, underflow depends on the processor

Fingerprint = dict[str, Any]


class Change(NamedTuple):
    used: float  # the distance moved, over that allowed. Above 1 it is more than round-off.
    description: str


def short_hash(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def fingerprint(values: np.ndarray) -> Fingerprint:
    if values.dtype.kind in "iub":
        return {"hash": short_hash(values.astype("<i8").tobytes())}
    if values.dtype.kind != "f":
        return {"hash": short_hash(json.dumps(values.tolist(), default=np.ndarray.tolist).encode())}
    finite = np.isfinite(values)  # `pattern` records where the NaNs and infinities stand
    pattern = np.where(finite, 0, np.nan_to_num(values, nan=1, posinf=2, neginf=3)).astype("u1")
    values = np.where(finite, values, 0).astype("<f8") + 0.0  # adding zero turns -0 into 0
    largest = np.abs(values).max(initial=SMALLEST)  # the squares of tiny values would underflow
    entry = {
        "hash": short_hash(values.tobytes() + pattern.tobytes()),
        "pattern": short_hash(pattern.tobytes()),
        "sum": _weighted_sum(values),
        "norm": float(largest * np.linalg.norm(values / largest)),
    }
    if (values >= 0).all():
        entry["log_sum"] = _weighted_sum(np.log(np.maximum(values, SMALLEST)))
        entry["log_norm"] = len(values) ** 0.5  # the norm of a change of 1 in every logarithm
    return entry


def is_whole(found: Fingerprint) -> bool:
    """Whether a stored fingerprint has one of the three forms that `fingerprint` gives."""
    of_floats = {"hash", "pattern", "sum", "norm"}
    return found.keys() in ({"hash"}, of_floats, of_floats | {"log_sum", "log_norm"})


def change(found: Fingerprint, reference: Fingerprint, allowance: float = 0) -> Change:
    """How far a column has moved.

    An `allowance` is for a column that magnifies round-off. It is absolute, so the logarithms of
    the smallest entries do not count then.
    """
    if found["hash"] == reference["hash"]:
        return Change(0, "is identical")
    if "sum" not in reference:
        return Change(np.inf, "has other text or whole numbers, which may not change at all")
    if found.get("pattern") != reference["pattern"]:
        return Change(np.inf, "has another number of rows, or lacks values in other rows")

    distance = max(abs(found[total] - reference[total]) for total in ("sum", "norm"))
    of_values = _change_by("moved", distance, allowance + OF_VALUES * reference["norm"])
    if allowance or "log_sum" not in reference or of_values.used > 1:
        return of_values
    if "log_sum" not in found:
        return Change(np.inf, "has a negative value, where it had none")
    distance = abs(found["log_sum"] - reference["log_sum"])
    allowed = OF_LOGARITHMS * reference["log_norm"]
    of_logarithms = _change_by("moved in its logarithms", distance, allowed)
    return max(of_values, of_logarithms, key=lambda each: each.used)


def _change_by(how: str, distance: float, allowed: float) -> Change:
    used = distance / max(allowed, SMALLEST)
    return Change(used, f"{how} by {distance:.2g}, and {allowed:.2g} is allowed")


def _weighted_sum(values: Array) -> float:
    """A sum with weights of either sign and of size 1 to 2, from multiples of the golden ratio."""
    phase = np.arange(1, len(values) + 1) * ((5**0.5 - 1) / 2)
    phase -= np.floor(phase)  # these fractions spread evenly, and never repeat
    weights = 2 * np.where(phase < 0.5, phase - 1, phase)
    return float((weights * values).sum())
