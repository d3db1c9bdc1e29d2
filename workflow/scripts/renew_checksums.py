"""Bring the manifest up to date with the stored tables, and list what that accepts."""

from monitored_dyson.pipeline.freshness.job import recorded
from monitored_dyson.pipeline.manifest.checksums import renew_manifest
from monitored_dyson.pipeline.report.summary import conclude

with recorded(snakemake) as arguments:
    refusal = "Results that fail a check cannot become the reference."
    conclude(dict(snakemake.input.items()), refusal, arguments["strict"])
    manifest = arguments["manifest"]
    changes = renew_manifest(manifest, snakemake.input.tables, arguments["allowances"])
    listing = "\n  ".join([f"Entries renewed in {manifest}: {len(changes) or 'none'}", *changes])
    print(listing)  # into the job's log

print(listing)  # onto the terminal
