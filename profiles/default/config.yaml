# Snakemake reads this without being asked. profiles/slurm repeats it.
nolock: true  # the workflow takes a lock of its own, which a killed build does not leave behind
scheduler: greedy
show-failed-logs: true
quiet: [host, reason]  # each job's message gives the reason instead
