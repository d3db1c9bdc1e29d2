"""Draw one figure, and save it in the format of each output's suffix."""

import os

from monitored_dyson.experiments.style import save, style
from monitored_dyson.pipeline.freshness.job import recorded
from monitored_dyson.pipeline.setups import Setup
from monitored_dyson.pipeline.tables import read_table

# An EPS must have a date. With a fixed one, the same figure is the same bytes.
os.environ.setdefault("SOURCE_DATE_EPOCH", "0")

with recorded(snakemake) as arguments, style():
    setup = Setup(**arguments["setup"])
    table = read_table(snakemake.input.table, made_for=setup.parameters)
    prediction = read_table(snakemake.input.prediction, made_for=setup.theory_parameters)
    figure = setup.draw(arguments["module"], table, prediction)
    for path in snakemake.output:
        save(figure, path)
