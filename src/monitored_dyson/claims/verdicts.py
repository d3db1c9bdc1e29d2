"""The tables of claims, equations and errata, made from the outcomes of all claims."""

import re
from inspect import getdoc

import numpy as np
import pandas as pd

from monitored_dyson import theory

EQUATIONS = range(1, 177)  # the paper numbers 176 equations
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

# The kinds of misprint, ranked by what they mean for a reader. The last two are the minor ones.
KINDS = ("wrong value in an equation", "wrong value in the text", "harmless", "typographic")


def tables(outcomes: pd.DataFrame) -> dict[str, pd.DataFrame]:
    outcomes = _with_errata(outcomes)
    columns = "claim equations steps statement route value independent stderr rate stated_rate"
    columns += " tolerance outcome section erratum erratum_kind"
    columns += " quantity also_tested printed_form corrected_form"
    return {
        "claims": outcomes[columns.split()],
        "equations": pd.DataFrame(_equation_row(number, outcomes) for number in EQUATIONS),
        "errata": _errata_table(outcomes),
    }


def _with_errata(outcomes: pd.DataFrame) -> pd.DataFrame:
    """Add the place and the kind of each claim's misprint. Both are empty if it has none."""
    # `where` is the number of an equation, or words such as "below Eq. (10)".
    where = outcomes["where"]
    in_equation = where.str.isdigit()
    kind = np.select(
        [where == "", outcomes["typographic"], outcomes["harmless"], in_equation],
        ["", "typographic", "harmless", "wrong value in an equation"],
        default="wrong value in the text",
    )
    place = where.mask(in_equation, "Eq. (" + where + ")")
    return outcomes.assign(erratum=place, erratum_kind=kind)


def cited_equations(function: str) -> list[int]:
    """The equations that a docstring's first paragraph cites, as in "(12)" or "(12)-(15)"."""
    summary = (getdoc(getattr(theory, function)) or "").split("\n\n")[0]
    ranges = re.findall(r"(?<!below Eq\.)\s\((\d+)\)(?:-\((\d+)\))?", summary)
    return sorted({n for low, high in ranges for n in range(int(low), int(high or low) + 1)})


def _equation_row(number: int, outcomes: pd.DataFrame) -> dict[str, object]:
    evidence = outcomes[outcomes["equations"].str.contains(rf"\b{number}\b")]
    slips = evidence[evidence["where"] == str(number)]
    # A typing error that no number can show, such as a stray parenthesis, changes no verdict.
    is_misprinted = (slips["printed_outcome"] != "typographic").any()
    if evidence.empty:
        verdict = "definition" if number in DEFINITIONS else "UNCHECKED"
    elif (evidence["outcome"] != "pass").any():
        verdict = "FAIL"
    elif is_misprinted:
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
        "erratum": "" if slips.empty else slips["erratum"].iloc[0],
        "erratum_kind": "" if slips.empty else slips["erratum_kind"].iloc[0],
    }


def _errata_table(outcomes: pd.DataFrame) -> pd.DataFrame:
    """One row for each misprint, in the order of KINDS."""
    rows = outcomes[outcomes["where"] != ""].rename(columns={"value": "corrected"})

    # The claim's numbers test its formula. They say nothing of a slip such as a stray parenthesis.
    shows_in_no_number = rows["printed_outcome"] == "typographic"
    rows.loc[shows_in_no_number, ["corrected", "independent", "point"]] = np.nan, np.nan, ""

    in_equation = rows["where"].str.isdigit()
    rows["equation"] = rows["where"].where(in_equation).astype("Int64")
    rows["where"], rows["kind"] = rows["erratum"], rows["erratum_kind"]

    # Within a kind, the rows follow the order of the paper.
    rows["rank"] = rows["kind"].map(KINDS.index)
    rows["nearest_equation"] = rows["where"].str.extract(r"\((\d+)\)")[0].astype(float)
    rows = rows.sort_values(["rank", "nearest_equation"])
    columns = "equation where printed_form corrected_form printed corrected independent"
    return rows[[*columns.split(), "printed_outcome", "claim", "kind", "point", "route"]]
