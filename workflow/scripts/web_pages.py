"""Turn the tables and the verdict into web pages."""

from pathlib import Path

from monitored_dyson.pipeline.receipts import recorded
from monitored_dyson.pipeline.tables import read_table
from monitored_dyson.pipeline.verdict import judge
from monitored_dyson.pipeline.web import summary_page, web_page
from monitored_dyson.support.storage import write_text

with recorded(snakemake):
    for table, page in zip(map(Path, snakemake.input.tables), snakemake.output.pages, strict=True):
        write_text(page, web_page(table, read_table(str(table))))
    figures = zip(snakemake.input.figures, snakemake.params.captions, strict=True)
    summary = summary_page(*judge(dict(snakemake.input.items())), figures, snakemake.params.config)
    write_text(snakemake.output.summary, summary)
