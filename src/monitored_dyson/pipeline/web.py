"""The tables and the summary as web pages that need no network, for Snakemake's report."""

import base64
import re
from collections.abc import Iterable
from html import escape
from pathlib import Path

import pandas as pd
import yaml
from latex2mathml.converter import convert

STYLE = """
body { font: 14px sans-serif; margin: 1em }
p { max-width: 50em }
table { border-collapse: collapse }
th, td { border-bottom: 1px solid #ccc; padding: 0.3em 0.7em; text-align: left }
th { position: sticky; top: 0; background: #eee }
"""
# The report's own column is narrow, and centred so that the top of a long page is lost.
SUMMARY_STYLE = """<meta charset="utf-8"><style>
.prose { max-width: 52rem !important; width: min(52rem, 65vw) }
.items-center.overflow-auto { align-items: safe center !important }
.prose pre { white-space: pre-wrap }
img { max-width: 100% }
</style>"""
MAX_ROWS = 5000


def summary_page(passed: bool, verdict: str, figures: Iterable[tuple], config: dict) -> str:
    """The verdict, the paper's figures from their files and captions, and the config."""
    headline = f"Verdict: {'nothing failed' if passed else 'FAILED'}"
    parts = [SUMMARY_STYLE, f"<h2>{headline}</h2><pre>{escape(verdict)}</pre>"]
    for number, (path, caption) in enumerate(figures, 1):
        image = base64.encodebytes(Path(path).read_bytes()).decode()  # docutils needs short lines
        parts.append(f"<h2>Figure {number}</h2><p>{escape(caption)}</p>")
        parts.append(f'<img alt="Figure {number}" src="data:image/png;base64,{image}">')
    lines = yaml.safe_dump(config, default_flow_style=None, sort_keys=False)
    return "\n".join([*parts, f"<h2>Config</h2><pre>{escape(lines)}</pre>"])


def web_page(title: str, table: pd.DataFrame, preamble: str = "") -> str:
    """`preamble` is the Markdown above the same table; its paragraphs become plain text."""
    plain = re.sub(r"\[(.*?)\]\(.*?\)", r"\1", preamble).replace("`", "")
    text = "".join(f"<p>{escape(paragraph)}</p>" for paragraph in plain.split("\n\n")[1:])
    cells = table.head(MAX_ROWS).map(_cell).to_html(index=False, escape=False, border=0)
    note = f"<p>The first {MAX_ROWS:,} of {len(table):,} rows.</p>" if len(table) > MAX_ROWS else ""
    return (
        f'<!doctype html>\n<meta charset="utf-8"><title>{escape(title)}</title>'
        f"<style>{STYLE}</style>\n<h1>{escape(title)}</h1>{text}{note}\n{cells}\n"
    )


def _cell(value: object) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, float):
        return f"{value:.7g}"
    pieces = re.split(r"\$(.+?)\$", str(value))  # text and formulas by turns
    return "".join(convert(piece) if i % 2 else escape(piece) for i, piece in enumerate(pieces))
