"""Compute the theory behind one figure."""

from monitored_dyson.experiments.experiment import part
from monitored_dyson.pipeline.receipts import recorded
from monitored_dyson.pipeline.tables import write_table

with recorded(snakemake):
    kind, parameters = snakemake.params.kind, snakemake.params.parameters
    prediction = part(kind, "prediction").predict(part(kind, "Theory")(**parameters))
    write_table(prediction, snakemake.output, parameters)
