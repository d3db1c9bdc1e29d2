"""Sample one shard."""

from monitored_dyson.pipeline.worker import run
from monitored_dyson.shards import Shard

run(lambda job, kind, parameters: Shard(job.outputs[0], kind, parameters).write())
