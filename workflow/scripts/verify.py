"""Hold the stored tables against the manifest."""

from monitored_dyson.pipeline.checksums import verify
from monitored_dyson.pipeline.job import run
from monitored_dyson.pipeline.tables import write_table


def main(parquet, markdown, *tables, manifest):
    write_table(verify(manifest, tables), [parquet, markdown], {})


run(main)
