"""Sum up the build, and fail it if a check failed."""

import sys

from monitored_dyson.pipeline.job import run
from monitored_dyson.pipeline.verdict import judge
from monitored_dyson.storage import write_text


def main(output):
    passed, summary = judge(checksums=True)
    if not passed:
        sys.exit(summary)
    write_text(output, summary + "Figures: figures/\nTables: results/tables/\n")


run(main)
