"""Sum up the tables of outcomes among the inputs, and fail if one holds a failure."""

from monitored_dyson.pipeline.freshness.job import recorded
from monitored_dyson.pipeline.report.summary import conclude
from monitored_dyson.support.storage import write_text

with recorded(snakemake) as arguments:
    summary = conclude(dict(snakemake.input.items()), strict=arguments["strict"])
    write_text(snakemake.output[0], summary)
