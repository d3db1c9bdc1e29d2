"""Hold the stored tables against the manifest."""

import sys

from monitored_dyson.pipeline.checksums import find_manifest, manifest_content, verify
from monitored_dyson.pipeline.receipts import recorded
from monitored_dyson.pipeline.tables import write_table

with recorded(snakemake):
    manifest = snakemake.params.manifest
    if manifest_content(manifest) != snakemake.params.sha256:
        sys.exit(f"{manifest} has changed since this build began. Run it again.")
    statuses = verify(find_manifest(manifest), snakemake.input.tables, snakemake.params.solved)
    write_table(statuses, snakemake.output, {})
