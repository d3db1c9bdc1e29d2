"""Run the claims of one section of the paper."""

from monitored_dyson.claims.outcomes import run_section
from monitored_dyson.pipeline.freshness.job import recorded
from monitored_dyson.pipeline.tables import write_table

with recorded(snakemake) as arguments:
    write_table(run_section(**arguments), snakemake.output, arguments)
