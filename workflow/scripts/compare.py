"""Hold one figure's simulations against analytic values."""

from monitored_dyson.pipeline.receipts import recorded
from monitored_dyson.pipeline.setups import Setup
from monitored_dyson.pipeline.tables import read_table, write_table

with recorded(snakemake):
    setup = Setup(**snakemake.params.setup)
    checks = setup.check(read_table(snakemake.input.table), files=snakemake.input.shards)
    write_table(checks, snakemake.output, setup.parameters)
