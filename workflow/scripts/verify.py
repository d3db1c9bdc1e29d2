"""Hold the stored tables against the manifest."""

import sys

from monitored_dyson.pipeline import checksums
from monitored_dyson.pipeline.receipts import recorded
from monitored_dyson.pipeline.tables import write_table

with recorded(snakemake):
    name = snakemake.params.manifest
    if checksums.manifest_content(name) != snakemake.params.sha256:
        sys.exit(f"{name} has changed since this build began. Run it again.")
    manifest = checksums.find_manifest(name)
    statuses = checksums.verify(manifest, snakemake.input.tables, snakemake.params.allowances)
    libraries = {"then": checksums.manifest_libraries(manifest), "now": checksums.libraries()}
    write_table(statuses, snakemake.output, {"libraries": libraries})
