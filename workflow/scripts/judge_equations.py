"""Make the tables of claims, equations and errata."""

import pandas as pd

from monitored_dyson.claims.verdicts import tables
from monitored_dyson.pipeline.receipts import recorded
from monitored_dyson.pipeline.tables import read_table, write_table

with recorded(snakemake):
    outcomes = pd.concat(map(read_table, snakemake.input.outcomes), ignore_index=True)
    for name, table in tables(outcomes).items():
        paths = snakemake.output[name], snakemake.output[f"{name}_page"]
        write_table(table, paths, {"seed": snakemake.params.seed})
