"""Tables, links and parameters as text."""

import re
from collections.abc import Mapping
from typing import Any

import pandas as pd


def markdown(table: pd.DataFrame, digits: int = 7) -> str:
    def cell(value: object) -> str:
        if pd.isna(value):
            return ""
        if isinstance(value, float):
            return f"{value:.{digits}g}"
        return str(value).replace("|", r"\|")

    rows = [table.columns, ["---"] * table.shape[1], *table.itertuples(index=False)]
    return "\n".join(f"| {' | '.join(map(cell, row))} |" for row in rows)


def anchor(heading: str) -> str:
    """The name by which GitHub and the manual's site link to a heading."""
    return "#" + re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def parameters_text(parameters: Mapping[str, Any]) -> str:
    """A section of the config on one line, such as "n = 50; x = 0.2, 5"."""
    shown = [key for key in parameters if parameters[key] not in (None, []) and key != "title"]
    return "; ".join(f"{key} = {_text(parameters[key])}" for key in shown)


def _text(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_text, value))
    if value is None:
        return "default"
    return f"{value:.12g}" if isinstance(value, float) else str(value)
