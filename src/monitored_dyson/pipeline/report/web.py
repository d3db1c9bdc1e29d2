"""The tables and the summary as web pages that need no network, for Snakemake's report."""

import base64
import re
from collections.abc import Iterable
from html import escape
from pathlib import Path
from urllib.parse import quote

from latex2mathml.converter import convert
from markdown_it import MarkdownIt

from monitored_dyson.pipeline.report.markdown import markdown
from monitored_dyson.pipeline.report.pages import page
from monitored_dyson.pipeline.report.summary import OUTCOMES
from monitored_dyson.support import storage

STYLE = """
body { font: 14px sans-serif; margin: 1em }
p { max-width: 50em }
table { border-collapse: collapse }
th, td { border-bottom: 1px solid #ccc; padding: 0.3em 0.7em; text-align: left }
th { position: sticky; top: 0; background: #eee }
td code { overflow-wrap: anywhere }
"""
# The report's column of text gets what its menu and its graph of rules leave of the window.
# That column is also centred, so that the top of a long page would be lost.
SUMMARY_STYLE = """<meta charset="utf-8"><title>Summary</title><style>
.prose { max-width: none !important; width: clamp(24rem, 100vw - 35rem, 52rem) }
.items-center.overflow-auto { align-items: safe center !important }
pre { white-space: pre-wrap }
img { max-width: 100% }
.prose #pages { display: none }
</style>"""
# The links lead to files beside the summary. The report has its menu in their place, so they are
# hidden on its first page, by the last style above, and in its frames, by this.
HIDE_LINKS_IN_A_FRAME = """<body onload="document.getElementById('pages').hidden = self != top">"""
MAX_ROWS = 5000
LINK_TO_A_FILE = r"\[([^\[\]]*)\]\([\w./]+\.(?:md|py)(?:#[\w-]+)?\)"  # which a report cannot follow


def summary_page(
    passed: bool, verdict: str, figures: Iterable[tuple], config: str, pages: Iterable[Path]
) -> str:
    """The verdict, links to the tables, the paper's figures with their captions, and the config.

    `config` is text that is already escaped for HTML.
    `pages` are the web pages of the tables, as paths from the summary's folder.
    """
    headline = f"Verdict: {'nothing failed' if passed else 'FAILED'}"
    links = [f'<a href="{quote(path.as_posix())}">{escape(_link_text(path))}</a>' for path in pages]
    parts = [
        SUMMARY_STYLE,
        HIDE_LINKS_IN_A_FRAME,
        f"<h2>{headline}</h2><pre>{escape(verdict)}</pre>",
        '<nav id="pages"><h2>Tables</h2>',
        ",\n".join(links),  # one a line, because docutils needs short lines
        "</nav>",
    ]
    for number, (path, caption) in enumerate(figures, 1):
        image = base64.encodebytes(Path(path).read_bytes()).decode()  # docutils needs short lines
        parts.append(f"<h2>Figure {number}</h2><p>{escape(caption)}</p>")
        parts.append(f'<img alt="Figure {number}" src="data:image/png;base64,{image}">')
    return "\n".join([*parts, f"<h2>Config</h2><pre>{config}</pre>"])


def _link_text(path: Path) -> str:
    return path.with_suffix("").as_posix().removeprefix("tables/")


def web_page(path: Path) -> str:
    """The page of the table that is stored at `path`."""
    stored, parameters = storage.read(path, "table")
    table = stored.to_pandas()
    if path.stem in [*OUTCOMES, "errata"] and path.parent.name != "studies":
        text = page(path.stem, table, parameters)
    else:  # the numbers behind a figure
        rows = table.drop(columns="ensemble", errors="ignore").head(MAX_ROWS)
        note = f"These are the first {MAX_ROWS:,} of {len(table):,} rows." * (len(table) > MAX_ROWS)
        heading = path.stem.replace("_", r"\_")  # which Markdown could take for italics
        text = f"# {heading}\n\n{note}\n\n{markdown(rows, digits=5)}"
    pieces = re.split(r"\$(.+?)\$", re.sub(LINK_TO_A_FILE, r"\1", text))
    # Text and formulas come by turns. The formulas stay out of the way while the text is converted.
    html = MarkdownIt().enable("table").render("\N{OBJECT REPLACEMENT CHARACTER}".join(pieces[::2]))
    formulas = iter(pieces[1::2])
    html = re.sub("\N{OBJECT REPLACEMENT CHARACTER}", lambda _: convert(next(formulas)), html)
    title = f"<title>{escape(path.stem)}</title>"
    return f'<!doctype html>\n<meta charset="utf-8">{title}<style>{STYLE}</style>\n{html}'
