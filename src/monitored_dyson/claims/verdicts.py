"""From the outcomes of all claims to the three tables: claims, equations and errata."""

import re
from inspect import getdoc

import numpy as np
import pandas as pd

from monitored_dyson import theory

EQUATIONS = range(1, 177)
DEFINITIONS = {
    1: "The state along one trajectory.",
    2: "The Born average.",
    3: "The Rényi entropies.",
    4: "The von Neumann entropy.",
    5: "The unbiased average.",
    6: "The Hamiltonian's increment.",
    7: "The GUE.",
    9: "The Bloch vector.",
    23: "The form sought for the unconstrained variables.",
    28: "The rescaled eigenvalues.",
    34: "Their empirical density.",
    41: "The wave function behind a density.",
    61: "M(m).",
    62: "Ω(m).",
    74: "The content ν(κ).",
    76: "The power sums.",
    77: "Their products.",
    87: "The empirical density of the exponents.",
    89: "The scaled time τ.",
    90: "The limiting resolvent.",
    118: "The Wishart ensemble.",
    124: "Dyson's Brownian motion.",
    164: "The action I(u).",
}

KINDS = ("wrong value in an equation", "wrong value in the text", "typographic")


def tables(outcomes: pd.DataFrame) -> dict[str, pd.DataFrame]:
    columns = "claim equations steps statement route value independent stderr rate stated_rate"
    return {
        "claims": outcomes[[*columns.split(), "tolerance", "outcome"]],
        "equations": pd.DataFrame(_equation(number, outcomes) for number in EQUATIONS),
        "errata": _errata(outcomes),
    }


def cited_equations(function: str) -> list[int]:
    """The equations that the first paragraph of a function's docstring cites."""
    summary = (getdoc(getattr(theory, function)) or "").split("\n\n")[0]
    ranges = re.findall(r"(?<!below Eq\.)\s\((\d+)\)(?:-\((\d+)\))?", summary)
    return sorted({n for low, high in ranges for n in range(int(low), int(high or low) + 1)})


def _equation(number: int, outcomes: pd.DataFrame) -> dict[str, object]:
    evidence = outcomes[outcomes["equations"].str.contains(rf"\b{number}\b")]
    if evidence.empty:
        verdict = "definition" if number in DEFINITIONS else "UNCHECKED"
    elif (evidence["outcome"] != "pass").any():
        verdict = "FAIL"
    elif (evidence["where"] == str(number)).any():
        verdict = "misprint"
    else:
        verdict = "asymptotic" if evidence["approximate"].any() else "holds"
    statement = " ".join(evidence["statement"]) or DEFINITIONS.get(number, "")
    return {
        "equation": number,
        "verdict": verdict,
        "claims": ", ".join(evidence["claim"]),
        "functions": ", ".join(f for f in theory.__all__ if number in cited_equations(f)),
        "statement": statement,
    }


def _errata(outcomes: pd.DataFrame) -> pd.DataFrame:
    """One row for each misprint, in the order of KINDS."""
    rows = outcomes[outcomes["where"] != ""].rename(columns={"value": "corrected"})

    # The claim's numbers test its formula. They say nothing of a slip such as a stray parenthesis.
    rows.loc[rows["point"] == "", ["corrected", "independent"]] = np.nan

    # A place is the number of an equation, or words such as "below Eq. (10)".
    place = rows["where"]
    in_equation = place.str.isdigit()
    rows["equation"] = place.where(in_equation).astype("Int64")
    rows["where"] = place.mask(in_equation, "Eq. (" + place + ")")

    rows["in_text"] = ~in_equation
    rows["kind_index"] = np.select([rows["typographic"], rows["in_text"]], [2, 1], default=0)
    rows["kind"] = [KINDS[index] for index in rows["kind_index"]]

    # Within a kind, equations come before the text, and each follows the order of the paper.
    rows["nearest_equation"] = rows["where"].str.extract(r"\((\d+)\)")[0].astype(float)
    rows = rows.sort_values(["kind_index", "in_text", "nearest_equation"])
    columns = "equation where printed_form corrected_form printed corrected independent"
    return rows[[*columns.split(), "printed_outcome", "claim", "kind", "point", "route"]]
