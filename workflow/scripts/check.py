"""Gather the checks of all figures."""

import pandas as pd

from monitored_dyson.pipeline.receipts import recorded
from monitored_dyson.pipeline.tables import read_table, write_table

with recorded(snakemake):
    checks = pd.concat(table for table in map(read_table, snakemake.input.checks) if len(table))
    write_table(checks, snakemake.output, snakemake.params.parameters)
