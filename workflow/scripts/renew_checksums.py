"""Write the manifest from the stored tables."""

from monitored_dyson.pipeline.freshness.job import recorded
from monitored_dyson.pipeline.manifest.checksums import write_manifest
from monitored_dyson.pipeline.report.summary import conclude

with recorded(snakemake) as arguments:
    refusal = "Results that fail a check cannot become the reference."
    conclude(dict(snakemake.input.items()), refusal)
    write_manifest(arguments["manifest"], snakemake.input.tables, arguments["allowances"])
