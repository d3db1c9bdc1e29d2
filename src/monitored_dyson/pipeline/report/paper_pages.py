"""The paragraphs of the three pages on the paper's statements: claims, equations and errata."""

from collections.abc import Iterator
from math import log10
from typing import Any

import pandas as pd

from monitored_dyson.pipeline.report.markdown import anchor, markdown

CLAIMS = """\
A claim compares one of the paper's statements with an independent route. Its table shows one pair
of numbers: the *value* that it describes, and the same quantity by the *independent* route.
Most claims also compare other cases, and our own function for the formula. Of a complex number,
both parts are compared and the real one is shown. If the route uses random numbers, *stderr* is its
standard error, and the tolerance is about six of those, plus any bias.

Most claims pass if the two differ by at most the *tolerance*. A claim about a limit or an
approximation says instead that the difference falls as a power of a small parameter. Its tolerance
is on that power, which we call the *order*. An error such as x log x or exp(-t) is itself the small
parameter, and so has the order 1. The order is measured between two cases, of which the table shows
the one that is nearer to the limit. As in the paper, t is short for 4γt in Eqs. (135) to (148) and
from Eq. (157) on. To start from an equation's number, see the [equations](equations.md)."""
EQUATIONS = """\
An equation that *holds* is right as printed, and an *asymptotic* one is right in its stated regime.
A *misprint* is a wrong result or a minor slip. The [errata](errata.md) correct it, and it does not
count against later formulas. A plain typing error that no number can show, such as a stray
parenthesis, leaves the verdict alone. The statements are those of the equation's claims, whose
links lead to the evidence. The functions are in `md.theory`.

Equation numbers are those of the LaTeX source of the preprint, arXiv:2401.00822, which counts (1)
to (176) through the appendices. They were not compared with the journal's."""
ERRATA = """\
These are misprints in the preprint arXiv:2401.00822, by F. Gerbino, P. Le Doussal, G. Giachetti and
A. De Luca. We read only its LaTeX source, and not the version in Quantum Reports 6(2), 200-230
(2024), which may have corrected them. Equation numbers are the preprint's, which counts (1) to
(176) through the appendices. The slips are of the kind that any long calculation collects, and none
changes a conclusion of the paper.

First come the *wrong results*, which would give a wrong number to someone who used the formula or
the sentence as printed. A slip that cancels wherever the paper uses it counts as minor instead. The
evidence for each wrong result is a numerical comparison with an independent route.
A printed value is given only where the paper's own expression has one."""
FIGURE_3 = """\
The caption gives the ratio of two mean eigenvalues at late times as an exponential. Its exponent
is right, but the ratio also has a prefactor. At n = 10 and γt = 5, the true ⟨λ₉⟩/⟨λ₁⟩ is 79 times
larger than the exponential alone. We read the caption's = as the ∼ of Eq. (109), and so we do not
count it as a misprint. The claim
[`prefactor_of_small_eigenvalues`](claims.md#prefactor_of_small_eigenvalues) gives the prefactor."""
MINOR = """\
A *harmless* slip cancels, or changes no result. A *typographic* one is plain on sight, such as a
symbol that means nothing where it stands. The kind of each slip links to its claim."""

WRONG_RESULTS = {  # the kinds in the table of errata, and their headings
    "wrong value in an equation": "Wrong results in equations",
    "wrong value in the text": "Wrong results in the text",
}
MINOR_SLIPS = "Minor slips"
SOURCES = "../../src/monitored_dyson/claims/sections"  # from results/tables/


def claims_page(claims: pd.DataFrame) -> Iterator[str]:
    yield CLAIMS
    for section, rows in claims.groupby("section", sort=False):
        yield f"## {section.replace('_', ' ').capitalize()}"
        for claim in rows.itertuples():
            yield f"### {claim.claim}"
            yield f"**{_place_in_paper(claim.equations)}** {claim.statement}"
            yield "\n".join(f"- {item}" for item in _items_of_claim(claim, claims))
            yield markdown(_table_of_numbers(claim), digits=4)
            yield f"Source: [{section}.py]({SOURCES}/{section}.py)."


def _items_of_claim(claim: Any, claims: pd.DataFrame) -> Iterator[str]:
    """What the claim compares, and then each correction to the paper that it relies on."""
    if claim.quantity:
        yield f"**Value:** {claim.quantity}"
    yield f"**Independent route:** {claim.route}."
    if claim.also_tested:
        yield f"**Also tested:** {claim.also_tested}"

    # It relies on the errata of its equations, and on any that it names as "corrected Eq. (44)".
    equations = [f"Eq. ({number})" for number in claim.equations.split(", ")]
    text = " ".join([claim.statement, claim.quantity, claim.route, claim.also_tested])
    for row in claims[claims["erratum"] != ""].itertuples():
        is_own = row.claim == claim.claim or row.erratum in equations
        if is_own or f"corrected {row.erratum}" in text:
            corrected = row.corrected_form.removesuffix(".")
            yield f"{_erratum_link(row)} *Printed:* {row.printed_form}. *Corrected:* {corrected}."


def _place_in_paper(equations: str) -> str:
    if not equations:
        return "In the text:"
    numbers = [f"({number})" for number in equations.split(", ")]
    return f"{'Eq.' if len(numbers) == 1 else 'Eqs.'} {', '.join(numbers)}:"


def _digits(claim: Any) -> int:
    """Enough digits to show a difference as small as the tolerance."""
    if claim.outcome != "pass" or pd.notna(claim.stated_rate):
        return 10  # the tolerance then says nothing of the difference, which can be 1e-9
    return 1 + round(log10(1 + abs(claim.independent) / claim.tolerance))


def _table_of_numbers(claim: Any) -> pd.DataFrame:
    """A table of one row, with those columns that this claim has."""
    numbers = {"value": claim.value, "independent": claim.independent}
    if pd.notna(claim.stderr):
        numbers["stderr"] = claim.stderr
    else:
        numbers = {name: f"{number:.{_digits(claim)}g}" for name, number in numbers.items()}
    if pd.notna(claim.stated_rate):
        numbers |= {"order": claim.rate, "stated order": claim.stated_rate}
        numbers["tolerance of the order"] = claim.tolerance
    else:
        numbers["tolerance"] = claim.tolerance
    return pd.DataFrame([numbers | {"outcome": claim.outcome}])


def equations_page(equations: pd.DataFrame) -> Iterator[str]:
    yield EQUATIONS
    statements = [row.statement + _links_text(row) for row in equations.itertuples()]
    yield markdown(equations[["equation", "verdict"]].assign(statement=statements))


def _links_text(equation: Any) -> str:
    text = ""
    if equation.claims:
        text += f" Claims: {', '.join(map(_claim_link, equation.claims.split(', ')))}."
    if equation.erratum:
        text += f" {_erratum_link(equation)}"
    if equation.functions:
        names = [f"`{name}`" for name in equation.functions.split(", ")]
        text += f" Functions: {', '.join(names)}."
    return text


def _claim_link(name: str) -> str:
    return f"[`{name}`](claims.md#{name})"


def _erratum_link(row: Any) -> str:
    """A link to the erratum of a claim or of an equation."""
    if row.erratum_kind in WRONG_RESULTS:
        return f"**Erratum:** [{row.erratum}](errata.md{anchor(row.erratum)})."
    return f"**Minor slip:** [{row.erratum}](errata.md{anchor(MINOR_SLIPS)})."


def errata_counts(errata: pd.DataFrame) -> str:
    """The one sentence in which the build, the report and the README count the misprints."""
    equations, text = ((errata["kind"] == kind).sum() for kind in WRONG_RESULTS)
    return (
        f"{equations} equations and {text} statements in the text give a wrong result, "
        f"and {len(errata) - equations - text} other slips are minor"
    )


def errata_page(errata: pd.DataFrame) -> Iterator[str]:
    yield ERRATA
    yield f"{errata_counts(errata)}."
    for kind, title in WRONG_RESULTS.items():
        yield f"## {title}"
        for row in errata[errata["kind"] == kind].itertuples():
            yield f"### {row.where[0].upper()}{row.where[1:]}"
            yield (
                f"- **Printed:** {row.printed_form}\n"
                f"- **Corrected:** {row.corrected_form}\n"
                f"- **Evidence:** {_evidence_text(row)}"
            )
    yield "## A note on Figure 3's caption"
    yield FIGURE_3

    yield f"## {MINOR_SLIPS}"
    yield MINOR
    minor = errata[~errata["kind"].isin(WRONG_RESULTS)]
    columns = {"where": "where", "printed_form": "printed", "corrected_form": "corrected"}
    table = minor[list(columns)].rename(columns=columns)
    links = [f"[{row.kind}](claims.md#{row.claim})" for row in minor.itertuples()]
    yield markdown(table.assign(kind=links))


def _evidence_text(row: Any) -> str:
    sentences = [f"The claim {_claim_link(row.claim)} computes {row.point.removesuffix('.')}."]
    if pd.notna(row.printed):
        sentences.append(f"The printed form gives {row.printed:.7g}.")
    sentences.append(f"The corrected form gives {row.corrected:.7g}.")
    sentences.append(f"The independent value is {row.independent:.7g}, from {row.route}.")
    return " ".join(sentences)


PAGES = {"claims": claims_page, "equations": equations_page, "errata": errata_page}
