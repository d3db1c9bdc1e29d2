"""Make the tables of claims, equations and errata."""

import pandas as pd

from monitored_dyson.claims.verdicts import PREAMBLES, tables
from monitored_dyson.pipeline.tables import read_table, write_table
from monitored_dyson.pipeline.worker import run


def main(job, seed):
    outcomes = pd.concat(map(read_table, job.inputs), ignore_index=True)
    for name, table in tables(outcomes).items():
        write_table(table, [f"results/tables/{name}.parquet"], {"seed": seed})
        # The errata are sorted by kind, which a reader should see without scrolling.
        page = table[sorted(table.columns, key=lambda column: column != "kind")]
        write_table(page, [f"results/tables/{name}.md"], {"seed": seed}, PREAMBLES[name])


run(main)
