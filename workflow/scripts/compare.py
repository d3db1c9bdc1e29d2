"""Compare one figure's simulations with analytic values, and test its lines."""

from monitored_dyson.pipeline.freshness.job import recorded
from monitored_dyson.pipeline.report.pages import write_page
from monitored_dyson.pipeline.setups import Setup
from monitored_dyson.pipeline.tables import read_table, write_table

with recorded(snakemake) as arguments:
    setup = Setup(**arguments["setup"])
    table = read_table(snakemake.input.table, made_for=setup.parameters)
    prediction = read_table(snakemake.input.prediction, made_for=setup.theory_parameters)
    checks = setup.check(table, prediction, files=snakemake.input.shards)
    write_table(checks, [snakemake.output.checks], setup.parameters)
    write_page(snakemake.output.page, checks, {setup.name: setup.parameters})
