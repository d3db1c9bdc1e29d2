"""Sample one shard.

The job's recipe comes as JSON on the standard input. The words of the command line are the rule's
name, its log, its output and its inputs.
"""

import json
import sys

from monitored_dyson.pipeline.freshness.job import run_job
from monitored_dyson.shards import Shard

rule, log, output, *inputs = sys.argv[1:]
recipe = json.load(sys.stdin)
with run_job(rule, recipe, inputs, [output], log):
    Shard(output, recipe["arguments"]["kind"], recipe["arguments"]["parameters"]).write()
