"""Compare the stored tables with the manifest."""

import sys

from monitored_dyson.pipeline.freshness.job import recorded
from monitored_dyson.pipeline.manifest import checksums
from monitored_dyson.pipeline.report.pages import write_page
from monitored_dyson.pipeline.tables import write_table

with recorded(snakemake) as arguments:
    name = arguments["manifest"]
    if checksums.manifest_content(name) != arguments["sha256"]:
        sys.exit(f"{name} has changed since this build began. Run it again.")
    manifest = checksums.find_manifest(name)
    statuses = checksums.verify(manifest, snakemake.input.tables, arguments["allowances"])
    libraries = {"then": checksums.manifest_libraries(manifest), "now": checksums.libraries()}
    header = {"libraries": libraries, "missing_manifest": "" if manifest else name}
    write_table(statuses, [snakemake.output.checksums], header)
    write_page(snakemake.output.page, statuses)
