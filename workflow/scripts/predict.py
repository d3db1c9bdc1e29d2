"""Compute the theory behind one figure."""

from monitored_dyson.experiments.experiment import part
from monitored_dyson.pipeline.freshness.job import recorded
from monitored_dyson.pipeline.tables import write_table

with recorded(snakemake) as arguments:
    kind, parameters = arguments["kind"], arguments["parameters"]
    prediction = part(kind, "prediction").predict(part(kind, "Theory")(**parameters))
    write_table(prediction, snakemake.output, parameters)
