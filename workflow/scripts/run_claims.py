"""Run the claims of one section of the paper."""

from monitored_dyson.claims.outcomes import run_section
from monitored_dyson.pipeline.job import run
from monitored_dyson.pipeline.tables import write_table

run(lambda *outputs, **parameters: write_table(run_section(**parameters), outputs, parameters))
