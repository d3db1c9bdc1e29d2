"""What Snakemake's report says: its first page, and each figure's place and caption."""

import base64
from html import escape
from pathlib import Path

import yaml

from monitored_dyson.pipeline.catalogue import EXTENSIONS, PAPER
from monitored_dyson.pipeline.code import PACKAGE
from monitored_dyson.pipeline.jobs import CHECKS, Graph
from monitored_dyson.pipeline.provenance import Job
from monitored_dyson.pipeline.setups import Setup
from monitored_dyson.pipeline.verdict import judge

# The report's own column is narrow, and centred so that the top of a long page is lost.
STYLE = """<style>
.prose { max-width: 52rem !important; width: min(52rem, 65vw) }
.items-center.overflow-auto { align-items: safe center !important }
.prose pre { white-space: pre-wrap }
</style>"""


def category(setup: Setup) -> str:
    if setup.name in PAPER:
        return "1. The paper's figures"
    return "2. Beyond the paper" if setup.name in EXTENSIONS else "5. Your studies"


def caption(setup: Setup) -> str:
    return (PACKAGE / "experiments" / setup.kind / "caption.rst").read_text(encoding="utf-8")


def first_page(graph: Graph, jobs: list[Job]) -> str:
    """The verdict, the paper's figures and the config, as far as `jobs` make them."""
    files = {path for job in jobs for path in job.outputs}
    passed, text = judge(files)
    scope = "Verdict" if CHECKS[0] in files else "Verdict on the claims alone"
    headline = f"{scope}: {'nothing failed' if passed else 'FAILED'}"
    verdict = f"<h2>{headline}</h2><pre>{escape(text)}</pre>"
    parts = [STYLE, verdict if text else "<h2>No verdict: this target runs no checks</h2>"]
    for number, setup in enumerate((graph.setups[name] for name in PAPER), 1):
        if (path := f"figures/{setup.figure}.png") in files:
            image = base64.encodebytes(
                Path(path).read_bytes()
            ).decode()  # docutils needs short lines
            parts.append(f"<h2>Figure {number}</h2><p>{escape(caption(setup))}</p>")
            parts.append(f'<img alt="Figure {number}" src="data:image/png;base64,{image}">')
    lines = yaml.safe_dump(graph.config, default_flow_style=None, sort_keys=False)
    return "\n".join([*parts, f"<h2>Config</h2><pre>{escape(lines)}</pre>"])
