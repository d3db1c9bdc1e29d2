"""Gather the checks of all figures."""

import pandas as pd

from monitored_dyson.pipeline.freshness.job import recorded
from monitored_dyson.pipeline.tables import read_table, write_table

with recorded(snakemake) as arguments:
    parameters = arguments["parameters"]
    paths = zip(arguments["figures"], snakemake.input.checks, strict=True)
    tables = [read_table(path, made_for=parameters[figure]) for figure, path in paths]
    write_table(pd.concat(table for table in tables if len(table)), snakemake.output, parameters)
