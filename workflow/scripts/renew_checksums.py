"""Write the manifest from the stored tables."""

from monitored_dyson.pipeline.checksums import write_manifest
from monitored_dyson.pipeline.receipts import recorded
from monitored_dyson.pipeline.verdict import conclude

with recorded(snakemake):
    refusal = "Results that fail a check cannot become the reference."
    conclude(dict(snakemake.input.items()), refusal)
    write_manifest(snakemake.params.manifest, snakemake.input.tables, snakemake.params.allowances)
