"""Gather the checks of all figures."""

import pandas as pd

from monitored_dyson.pipeline.freshness.job import recorded
from monitored_dyson.pipeline.report.pages import write_page
from monitored_dyson.pipeline.tables import read_table, write_table

with recorded(snakemake) as arguments:
    parameters = arguments["parameters"]
    paths = zip(arguments["figures"], snakemake.input.checks, strict=True)
    tables = [read_table(path, made_for=parameters[figure]) for figure, path in paths]
    checks = pd.concat(table for table in tables if len(table))
    write_table(checks, [snakemake.output.checks], parameters)
    write_page(snakemake.output.page, checks, parameters)
