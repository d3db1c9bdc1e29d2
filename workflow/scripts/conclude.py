"""Sum up the tables of outcomes among the inputs, and fail if one holds a failure."""

from monitored_dyson.pipeline.freshness.job import recorded
from monitored_dyson.pipeline.report.summary import conclude
from monitored_dyson.support.storage import write_text

with recorded(snakemake):
    write_text(snakemake.output[0], conclude(dict(snakemake.input.items())))
