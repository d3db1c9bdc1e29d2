"""Hold the stored tables against the manifest."""

import sys

from monitored_dyson.pipeline.checksums import find_manifest, verify
from monitored_dyson.pipeline.provenance import content
from monitored_dyson.pipeline.tables import write_table
from monitored_dyson.pipeline.worker import run


def main(job, manifest, sha256, solved):
    path = find_manifest(manifest)
    if (path and content(path)) != sha256:
        sys.exit(f"{manifest} has changed since this build began. Run it again.")
    write_table(verify(path, job.inputs, solved), job.outputs, {})


run(main)
