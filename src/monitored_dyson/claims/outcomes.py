"""Run the claims of one section, and give each a row."""

import hashlib
from importlib import import_module
from typing import Any

import numpy as np
import pandas as pd

from monitored_dyson.claims.claim import Claim, Comparison, Erratum


def claims_of(section: str) -> list[Claim]:
    module = import_module(f"monitored_dyson.claims.sections.{section}")
    return [item for item in vars(module).values() if isinstance(item, Claim)]


def run_section(section: str, seed: int) -> pd.DataFrame:
    rows = [outcome(claim, seed) for claim in claims_of(section)]
    return pd.DataFrame(rows)


def outcome(claim: Claim, seed: int) -> dict[str, Any]:
    """Run a claim, and return its row of the table, which shows one of the compared entries."""
    own_seed = int(hashlib.sha256(f"{seed} {claim.name}".encode()).hexdigest()[:15], 16)
    result, erratum = claim.compare(own_seed), claim.erratum
    passed, has_printed = result.accepts(result.value), result.printed is not None
    printed_passed = has_printed and result.accepts(result.printed)
    if not passed:
        entry = int(np.argmax(result.misfit(result.value)))  # the worst
    else:  # the first entry at which the printed form fails, or else the very first
        entry = int(np.argmin(result.misfit(result.printed) <= 1)) if has_printed else 0

    return {
        "claim": claim.name,
        "equations": ", ".join(map(str, claim.equations)),
        "steps": "",  # always empty, and kept because the column was released
        "statement": claim.description["statement"],
        "route": claim.route,
        "approximate": result.approximate,
        **_reported_numbers(result, entry),
        # A printed form that passes refutes its erratum, which fails the claim too.
        "outcome": "pass" if passed and not printed_passed else "FAIL",
        "where": str(erratum.where) if erratum else "",
        "printed_form": erratum.printed if erratum else "",
        "corrected_form": erratum.corrected if erratum else "",
        "point": (erratum.at or claim.description["quantity"]) if erratum else "",
        "printed_outcome": _printed_outcome(result, erratum),
        "typographic": bool(erratum and erratum.typographic),
        "harmless": bool(erratum and erratum.harmless),
        "section": claim.function.__module__.rpartition(".")[2],
        "quantity": claim.description["quantity"],
        "also_tested": claim.description["also_tested"],
    }


def _printed_outcome(result: Comparison, erratum: Erratum | None) -> str:
    if result.printed is not None:
        return "passes" if result.accepts(result.printed) else "fails"
    return "no value" if erratum and not erratum.typographic else "typographic"


def _reported_numbers(result: Comparison, entry: int) -> dict[str, float]:
    printed = np.nan if result.printed is None else result.printed
    shown = {"value": result.value, "independent": result.independent, "printed": printed}
    shown |= {"stderr": result.stderr, "tolerance": result.tolerance}
    arrays = np.broadcast_arrays(*shown.values())
    rate = np.nan
    if result.h is not None:
        arrays = tuple(array[-1] for array in arrays)  # nearest to the limit
        rates = np.broadcast_to(result.measured_rate(result.value), arrays[0].shape)
        rate = round(float(rates.flat[entry]), 3)  # further digits are round-off
    entries = [float(array.flat[entry].real) for array in arrays]
    return dict(zip(shown, entries, strict=True)) | {"rate": rate, "stated_rate": result.rate}
