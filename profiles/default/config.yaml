# Snakemake reads this without being asked. profiles/slurm repeats it.
nolock: true  # the workflow takes a lock of its own, which a killed build does not leave behind
scheduler: greedy
show-failed-logs: true
rerun-incomplete: true
quiet: [host]
