"""Turn the tables and the verdict into web pages."""

import os
from pathlib import Path

from monitored_dyson.pipeline.freshness.job import recorded
from monitored_dyson.pipeline.report.summary import judge
from monitored_dyson.pipeline.report.web import summary_page, web_page
from monitored_dyson.support.storage import write_text

with recorded(snakemake) as arguments:
    for table, page in zip(map(Path, snakemake.input.tables), snakemake.output.pages, strict=True):
        write_text(page, web_page(table))
    figures = zip(snakemake.input.figures, arguments["captions"], strict=True)
    passed, verdict = judge(dict(snakemake.input.items()), arguments["strict"])
    folder = Path(snakemake.output.summary).parent
    pages = [Path(os.path.relpath(page, folder)) for page in snakemake.output.pages]
    summary = summary_page(passed, verdict, figures, arguments["config"], pages)
    write_text(snakemake.output.summary, summary)
