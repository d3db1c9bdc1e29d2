# For --workflow-profile slurm. Each rule states its own memory and run time.
executor: slurm
jobs: 100
latency-wait: 60
retries: 1  # with twice the memory and time

# As in profiles/default, which this one replaces.
nolock: true
rerun-incomplete: true
scheduler: greedy
show-failed-logs: true
quiet: [host, reason]
