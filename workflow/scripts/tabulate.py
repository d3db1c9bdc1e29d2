"""Reduce the shards of one figure to its table."""

from monitored_dyson.pipeline.freshness.job import recorded
from monitored_dyson.pipeline.setups import Setup
from monitored_dyson.pipeline.tables import read_table, write_table

with recorded(snakemake) as arguments:
    setup = Setup(**arguments["setup"])
    prediction = read_table(snakemake.input.prediction, made_for=setup.theory_parameters)
    table = setup.tabulate(prediction, files=snakemake.input.shards)
    write_table(table, snakemake.output, setup.parameters)
