"""Run the claims of one section of the paper."""

from monitored_dyson.claims.outcomes import run_section
from monitored_dyson.pipeline.tables import write_table
from monitored_dyson.pipeline.worker import run

run(lambda job, **parameters: write_table(run_section(**parameters), job.outputs, parameters))
