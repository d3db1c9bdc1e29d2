# For --workflow-profile slurm. Each rule states its own memory and run time.
executor: slurm
jobs: 100
cores: 1  # of one Slurm job. It runs a group of shards one after another, however many it has.
local-cores: 2  # for drawing and summing up, on the login node
group-components: [short=30]  # short jobs are packed, thirty to a Slurm job
latency-wait: 60
retries: 1  # with twice the memory and time

# As in profiles/default, which this one replaces.
nolock: true
scheduler: greedy
show-failed-logs: true
rerun-incomplete: true
quiet: [host]
