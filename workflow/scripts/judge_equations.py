"""Make the tables of claims, equations and errata."""

import pandas as pd

from monitored_dyson.claims.verdicts import PREAMBLES, tables
from monitored_dyson.pipeline.tables import read_table, write_table
from monitored_dyson.pipeline.worker import run


def main(job, seed):
    outcomes = pd.concat(map(read_table, job.inputs), ignore_index=True)
    for name, table in tables(outcomes).items():
        paths = [f"results/tables/{name}.{suffix}" for suffix in ("parquet", "md")]
        write_table(table, paths, {"seed": seed}, PREAMBLES[name])


run(main)
