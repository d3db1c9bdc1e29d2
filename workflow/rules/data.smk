# Ensemble shards and predictions, and the tables made from both.

import math
import re


def shard_memory(job):
    """A shard's values are bounded, but a step holds a dozen complex n × n matrices."""
    return 300 + 12 * 16e-6 * job.arguments["parameters"]["n"] ** 2


def solving_minutes(job):
    """A study's solver may need a minute at each grid point."""
    keys = job.arguments["parameters"]
    axes = ("n", "x", "beta", "average", "k") if job.arguments["kind"] == "study" else ()
    return 30 + math.prod(len(keys[axis]) for axis in axes)


rule simulate:
    input:
        inputs("simulate"),
    output:
        "results/ensembles/{name}.parquet",
    log:
        "logs/simulate/{name}.log",
    # Long jobs go first, so that the cores finish together.
    priority: lambda wildcards: 1 + int(job_of("simulate", wildcards).seconds)
    group:
        pack_of("simulate")
    resources:
        **allow("simulate", shard_memory, lambda job: job.seconds / 10),
    params:
        **parameters("simulate"),
    message:
        MESSAGE
    shell:
        RUN


rule predict:
    input:
        inputs("predict"),
    output:
        "results/predictions/{name}.parquet",
    log:
        "logs/predict/{name}.log",
    priority: 100
    resources:
        **allow("predict", minutes=solving_minutes),
    params:
        **parameters("predict"),
    message:
        MESSAGE
    shell:
        RUN


rule tabulate:
    input:
        inputs("tabulate"),
    output:
        "results/{name}.parquet",
        "results/{name}.csv",
    log:
        "logs/tabulate/{name}.log",
    wildcard_constraints:
        name="|".join(re.escape(setup.table) for setup in GRAPH.setups.values()),
    resources:
        **allow("tabulate"),
    params:
        **parameters("tabulate"),
    message:
        MESSAGE
    shell:
        RUN
