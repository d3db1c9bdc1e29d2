"""Run the claims of one section of the paper."""

from monitored_dyson.claims.outcomes import run_section
from monitored_dyson.pipeline.receipts import recorded
from monitored_dyson.pipeline.tables import write_table

with recorded(snakemake):
    parameters = snakemake.params.parameters
    write_table(run_section(**parameters), snakemake.output, parameters)
