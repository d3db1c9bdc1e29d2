"""Turn tables into web pages."""

from pathlib import Path

from monitored_dyson.pipeline.job import run
from monitored_dyson.pipeline.tables import read_table
from monitored_dyson.pipeline.web import web_page
from monitored_dyson.storage import write_text


def main(pages):
    for table, page in pages.items():
        write_text(page, web_page(Path(table).stem, read_table(table)))


run(main)
