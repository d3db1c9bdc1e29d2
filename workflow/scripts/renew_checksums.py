"""Write the manifest from the stored tables."""

import sys

from monitored_dyson.pipeline.checksums import write_manifest
from monitored_dyson.pipeline.job import run
from monitored_dyson.pipeline.verdict import judge


def main(*tables, parts, manifest):
    passed, summary = judge(parts)
    if not passed:
        sys.exit(summary + "Results that fail a check cannot become the reference.")
    write_manifest(manifest, tables)


run(main)
