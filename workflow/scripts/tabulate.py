"""Reduce the shards of one figure to its table."""

from monitored_dyson.pipeline.receipts import recorded
from monitored_dyson.pipeline.setups import Setup
from monitored_dyson.pipeline.tables import read_table, write_table

with recorded(snakemake):
    setup = Setup(**snakemake.params.setup)
    table = setup.tabulate(read_table(snakemake.input.prediction), files=snakemake.input.shards)
    write_table(table, snakemake.output, setup.parameters)
