# Snakemake reads this without being asked.
rerun-incomplete: true
scheduler: greedy
show-failed-logs: true
quiet: [host, reason]  # a job's reason would list every shard
