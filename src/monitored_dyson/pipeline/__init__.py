"""What the Snakemake workflow needs: configuration, shards, jobs and checksums."""
