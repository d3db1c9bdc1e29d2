"""Compute the theory behind one figure."""

from monitored_dyson.pipeline.freshness.job import recorded
from monitored_dyson.pipeline.tables import write_table
from monitored_dyson.pipeline.theory_setup import TheorySetup

with recorded(snakemake) as arguments:
    setup = TheorySetup(**arguments["setup"])
    write_table(setup.predict(), snakemake.output, setup.parameters)
