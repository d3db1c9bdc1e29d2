"""The tables of outcomes as a reader sees them: with a title, and narrow enough for any screen."""

from typing import Any

import pandas as pd

VERSION = """\
Equation numbers are those of the LaTeX source of the preprint, arXiv:2401.00822, which counts (1)
to (176) through the appendices. They were not compared with the journal's."""
INTRODUCTIONS = {
    "checks": """\
Each row compares a simulation with the theory, or two routes of the theory with each other. A check
passes if the value lies within the tolerance of what is expected. A check of several points shows
one of them, and *worst* is the largest share of its tolerance that any of them used.""",
    "checksums": """\
Each stored table is compared with the manifest, which records its past content. *Used* is the
largest share of its allowance by which a column has moved.""",
    "claims": """\
A claim compares one of the paper's statements with an independent route, and a row shows one of the
values that it compares. Where a rate is given, the claim is that the error falls as that power of a
small parameter.""",
    "equations": f"""\
An equation that *holds* is right as printed, and an *asymptotic* one is right in its stated regime.
A *misprint* is a wrong result or a typographic slip. It is in the [errata](errata.md), and does not
count against later formulas that use it.
The [claims](claims.md) are the evidence, and the functions are in `md.theory`.

{VERSION}""",
    "errata": """\
These are misprints in the preprint arXiv:2401.00822, by F. Gerbino, P. Le Doussal, G. Giachetti and
A. De Luca. We read only its LaTeX source, and not the version in Quantum Reports 6(2), 200-230
(2024), which may have corrected them. Equation numbers are the preprint's, which counts (1) to
(176) through the appendices. The slips are of the kind that any long calculation collects, and none
changes a conclusion of the paper.

A slip is *typographic* if the paper itself shows what was meant, with no calculation: the printed
form is incomplete or malformed, or a definition or the text nearby has it right. Otherwise a reader
has to redo the step to notice it, and we call it a *wrong result*, even if it is a single sign.

The evidence is a numerical comparison with an independent route. A printed value is given only
where the paper's own expression has one. A slip that no number can show has no evidence.""",
}
KINDS = {
    "wrong value in an equation": "Wrong results in equations",
    "wrong value in the text": "Wrong results in the text",
    "typographic": "Typographic slips",
}


def errata_counts(errata: pd.DataFrame) -> str:
    """The one sentence in which the build, the report and the README count the misprints."""
    equations, text, typographic = ((errata["kind"] == kind).sum() for kind in KINDS)
    return (
        f"{equations} equations and {text} statements in the text give a wrong result, "
        f"and {typographic} other slips are typographic"
    )


def page(name: str, table: pd.DataFrame) -> str:
    """Markdown with formulas between dollar signs."""
    body = _errata(table) if name == "errata" else markdown(_narrow(name, table), digits=4)
    parts = [f"# {name.capitalize()}", INTRODUCTIONS.get(name), body]
    return "\n\n".join(filter(None, parts))


def _narrow(name: str, table: pd.DataFrame) -> pd.DataFrame:
    """Long names go into the column of text, where a line can break around them."""
    if name == "checks":
        return table.drop(columns="solved")
    if name == "claims":
        rate = (
            table["stated_rate"].map(" The rate is {:.3g}.".format).where(table["rate"].notna(), "")
        )
        text = table["statement"] + " The route is " + table["route"] + "." + rate
        table = table.assign(claim=text + " (`" + table["claim"] + "`)")
        return table[["equations", "claim", "value", "independent", "outcome"]]
    if name == "equations":
        for column in ("claims", "functions"):
            names = f" {column.capitalize()}: `" + table[column].str.replace(", ", "`, `") + "`."
            table = table.assign(
                statement=table["statement"] + names.where(table[column] != "", "")
            )
        return table[["equation", "verdict", "statement"]]
    return table


def _errata(table: pd.DataFrame) -> str:
    lines = [f"{errata_counts(table)}.", ""]
    for kind, rows in table.groupby("kind", sort=False):
        lines += [f"## {KINDS[kind]}", ""]
        for row in rows.itertuples():
            lines += [f"### {row.where[0].upper()}{row.where[1:]}", ""]
            lines.append(f"- **Printed:** {row.printed_form}")
            lines.append(f"- **Corrected:** {row.corrected_form}")
            if row.point:
                lines.append(f"- **Evidence:** {_evidence(row)}")
            lines.append("")
    return "\n".join(lines)


def _evidence(row: Any) -> str:
    sentences = [f"{row.point}."]
    if pd.notna(row.printed):
        sentences.append(f"The printed form gives {row.printed:.7g}.")
    sentences.append(f"The corrected form gives {row.corrected:.7g}.")
    sentences.append(f"The independent value is {row.independent:.7g}.")
    sentences.append(f"Its route is {row.route} (`{row.claim}`).")
    return " ".join(sentences)


def markdown(table: pd.DataFrame, digits: int = 7) -> str:
    def cell(value: object) -> str:
        if pd.isna(value):
            return ""
        if isinstance(value, float):
            return f"{value:.{digits}g}"
        return str(value).replace("|", r"\|")

    rows = [table.columns, ["---"] * table.shape[1], *table.itertuples(index=False)]
    return "".join(f"| {' | '.join(map(cell, row))} |\n" for row in rows)
