"""Write the manifest from the stored tables."""

from monitored_dyson.pipeline.checksums import write_manifest
from monitored_dyson.pipeline.verdict import conclude
from monitored_dyson.pipeline.worker import run


def main(job, manifest):
    conclude(job.inputs, refusal="Results that fail a check cannot become the reference.")
    write_manifest(manifest, job.inputs)


run(main)
