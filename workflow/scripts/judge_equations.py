"""Make the tables of claims, equations and errata."""

import pandas as pd

from monitored_dyson.claims.verdicts import PREAMBLES, tables
from monitored_dyson.pipeline.receipts import recorded
from monitored_dyson.pipeline.tables import read_table, write_table

with recorded(snakemake):
    outcomes = pd.concat(map(read_table, snakemake.input.outcomes), ignore_index=True)
    parameters = {"seed": snakemake.params.seed}
    for name, table in tables(outcomes).items():
        write_table(table, [snakemake.output[name]], parameters)
        # The errata are sorted by kind, which a reader should see without scrolling.
        page = table[sorted(table.columns, key=lambda column: column != "kind")]
        write_table(page, [snakemake.output[f"{name}_page"]], parameters, PREAMBLES[name])
