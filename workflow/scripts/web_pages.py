"""Turn tables into web pages."""

from pathlib import Path

from monitored_dyson.claims.verdicts import PREAMBLES
from monitored_dyson.pipeline.tables import read_table
from monitored_dyson.pipeline.web import web_page
from monitored_dyson.pipeline.worker import run
from monitored_dyson.storage import write_text


def main(job):
    for table, page in zip(job.inputs, job.outputs, strict=True):
        name = Path(table).stem
        preamble = PREAMBLES.get(name, "") if table.startswith("results/tables/") else ""
        write_text(page, web_page(name, read_table(table), preamble))


run(main)
