# Snakemake reads this without being asked. profiles/slurm repeats it.
nolock: true  # the workflow takes a lock of its own, which a killed build does not leave behind
rerun-incomplete: true
scheduler: greedy
show-failed-logs: true
quiet: [host, reason]  # a job's reason would list every shard
