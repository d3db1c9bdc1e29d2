"""The tables of outcomes as pages of Markdown, with formulas between dollar signs."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from monitored_dyson.ensemble.checks import DYNAMICS, LINE, SAMPLE, THEORY
from monitored_dyson.pipeline.report import paper_pages
from monitored_dyson.pipeline.report.markdown import markdown, parameters_text
from monitored_dyson.support import storage

CHECKS = """\
A check passes if its *value* lies within the *tolerance* of what is *expected*. For a random value,
that is about six times its standard error, *stderr*, plus the known errors of the time step, of a
finite n and of the theory. A check of several points shows one of them, and *worst* is the largest
share of its tolerance that any of them used. A *summed* histogram is a cumulative one. Unless a
check names an equation, it expects the theory's value at its own n. The time t is Γt.

The checks are grouped by their kind of evidence, with the strongest first. They were made with the
parameters below. A series beside a figure's main one may have fewer trajectories than `ntraj`."""
EVIDENCE = {
    DYNAMICS: """\
These step through the equation of motion, or through the measurement protocol, with no knowledge
of the solution. So they test the theory itself.""",
    SAMPLE: """\
These sample the paper's own solution, Eq. (85). They test what is derived from that solution, and
they cannot notice an error in it.""",
    THEORY: """\
These compare two routes of the theory with each other, and use no random numbers.""",
    LINE: """\
These test that the figures' lines are what their labels say, and that no inner point of a line is
over 10% from a spline through its neighbours. They are no new evidence for the paper.""",
    "": "These do not state what kind of evidence they are.",
}
CHECKSUMS = """\
Each stored table is compared with the manifest, which records its past content. *Used* is the
largest share of its allowance by which a column has moved."""


def write_page(path: str, table: pd.DataFrame, parameters: Mapping[str, Any] = {}) -> None:
    text = page(Path(path).stem, table, parameters)
    # Backticks keep GitHub's Markdown out of a formula.
    storage.write_text(path, re.sub(r"\$(.+?)\$", r"$`\1`$", text))


def page(name: str, table: pd.DataFrame, parameters: Mapping[str, Any] = {}) -> str:
    """The page of one table. That of the checks needs `parameters`, by the name of each figure."""
    match name:
        case "checks":
            paragraphs = list(_check_paragraphs(table, parameters))
        case "checksums":
            paragraphs = [CHECKSUMS, markdown(table, digits=4)]
        case _:
            paragraphs = list(paper_pages.PAGES[name](table))
    return "\n\n".join([f"# {name.capitalize()}", *paragraphs]) + "\n"


def _check_paragraphs(table: pd.DataFrame, parameters: Mapping[str, Any]) -> Iterator[str]:
    yield CHECKS
    figures = table["figure"].unique()
    yield "\n".join(f"- `{name}`: {parameters_text(parameters[name])}" for name in figures)

    columns = ["check", "value", "expected", "stderr", "tolerance", "worst", "verdict"]
    table = table.assign(stderr=table["stderr"].mask(table["stderr"] == 0))
    for kind, explanation in EVIDENCE.items():
        of_this_kind = table[table["evidence"] == kind]
        title = kind or "other checks"
        if not of_this_kind.empty:
            yield f"## {title.capitalize()}"
            yield explanation
        for figure, rows in of_this_kind.groupby("figure", sort=False):
            yield f"### {figure}: {title}"
            yield markdown(rows[columns], digits=4)
