"""Sample one shard."""

from monitored_dyson.pipeline.job import run
from monitored_dyson.pipeline.shards import Shard

run(lambda **shard: Shard(**shard).write())
