"""Tables as web pages that need no network, for Snakemake's report."""

import re
from html import escape

import pandas as pd
from latex2mathml.converter import convert

STYLE = """
body { font: 14px sans-serif; margin: 1em }
p { max-width: 50em }
table { border-collapse: collapse }
th, td { border-bottom: 1px solid #ccc; padding: 0.3em 0.7em; text-align: left }
th { position: sticky; top: 0; background: #eee }
"""
MAX_ROWS = 5000


def web_page(title: str, table: pd.DataFrame, preamble: str = "") -> str:
    """`preamble` is the Markdown above the same table; its paragraphs become plain text."""
    plain = re.sub(r"\[(.*?)\]\(.*?\)", r"\1", preamble).replace("`", "")
    text = "".join(f"<p>{escape(paragraph)}</p>" for paragraph in plain.split("\n\n")[1:])
    header = "".join(f"<th>{escape(name)}</th>" for name in table.columns)
    rows = "\n".join(
        f"<tr>{''.join(f'<td>{_cell(value)}</td>' for value in row)}</tr>"
        for row in table.head(MAX_ROWS).itertuples(index=False)
    )
    note = f"<p>The first {MAX_ROWS:,} of {len(table):,} rows.</p>" if len(table) > MAX_ROWS else ""
    return (
        f'<!doctype html>\n<meta charset="utf-8"><title>{escape(title)}</title>'
        f"<style>{STYLE}</style>\n<h1>{escape(title)}</h1>{text}{note}\n"
        f"<table><tr>{header}</tr>\n{rows}</table>\n"
    )


def _cell(value: object) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, float):
        return f"{value:.7g}"
    pieces = re.split(r"\$(.+?)\$", str(value))  # text and formulas by turns
    return "".join(convert(piece) if i % 2 else escape(piece) for i, piece in enumerate(pieces))
