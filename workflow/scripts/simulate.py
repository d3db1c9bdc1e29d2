"""Sample one shard."""

from monitored_dyson.pipeline.receipts import recorded
from monitored_dyson.shards import Shard

with recorded(snakemake):
    Shard(snakemake.output[0], snakemake.params.kind, snakemake.params.parameters).write()
