"""Sum up the build, and fail it if a check failed."""

import sys

from monitored_dyson.pipeline.job import run
from monitored_dyson.pipeline.verdict import judge
from monitored_dyson.storage import write_text


def main(output, parts):
    passed, summary = judge(parts)
    if not passed:
        sys.exit(summary)
    write_text(output, summary)


run(main)
