"""Write docs/theory.md from the docstrings of `md.theory`."""

import inspect
import re
import sys
from itertools import groupby
from pathlib import Path

from monitored_dyson import theory
from monitored_dyson.claims.verdicts import cited_equations

HEADER = """\
# The functions of `md.theory`

<!-- Written by docs/list_theory.py. -->

Each implements the corrected form of its equations, and refuses arguments outside its range.
`help(function)` has the details. To go from an equation's number to its function and its verdict,
use the [table of equations](../results/tables/equations.md).
"""


def page():
    functions = [getattr(theory, name) for name in theory.__all__]
    by_module = groupby(sorted(functions, key=lambda f: f.__module__), lambda f: f.__module__)
    topics = [(module, list(group)) for module, group in by_module]
    # In the paper's order, with what goes beyond it where its subject first appears.
    topics.sort(
        key=lambda topic: min(n for f in topic[1] for n in cited_equations(f.__name__) or [999])
    )
    text = HEADER
    for module, group in topics:
        text += f"\n## {summary(sys.modules[module]).split('. ')[0].rstrip('.')}\n\n"
        text += "| Function | Gives |\n|---|---|\n"
        text += "".join(f"| `{call(f)}` | {summary(f).replace('|', '&#124;')} |\n" for f in group)
    return text


def summary(thing):
    return " ".join(inspect.getdoc(thing).split("\n\n")[0].split())


def call(function):
    signature = inspect.signature(function)
    bare = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    return function.__name__ + re.sub(r" -> .*", "", str(signature.replace(parameters=bare)))


if __name__ == "__main__":
    Path(__file__).with_name("theory.md").write_text(page(), encoding="utf-8")
