"""Make the tables of claims, equations and errata."""

import pandas as pd

from monitored_dyson.claims.verdicts import tables
from monitored_dyson.pipeline.freshness.job import recorded
from monitored_dyson.pipeline.report.pages import write_page
from monitored_dyson.pipeline.tables import read_table, write_table

with recorded(snakemake) as arguments:
    sections = zip(arguments["sections"], snakemake.input.outcomes, strict=True)
    parts = [
        read_table(path, made_for={"section": section, "seed": arguments["seed"]})
        for section, path in sections
    ]
    outcomes = pd.concat(parts, ignore_index=True)
    for name, table in tables(outcomes).items():
        write_table(table, [snakemake.output[name]], {"seed": arguments["seed"]})
        write_page(snakemake.output[f"{name}_page"], table)
