# Ensemble shards and predictions, and the tables made from both.


def planned(wildcards):
    return SHARDS[f"results/ensembles/{wildcards.shard}.parquet"]


def prediction_job(wildcards):
    experiment = EXPERIMENTS[wildcards.name]
    # Only the keys that it uses, so that a new seed or ntraj leaves it alone.
    used = asdict(experiment) | {"parameters": experiment.arguments("predictions", "predict")}
    return job("predict", f"predictions.{experiment.module}", **used)


def table_job(wildcards):
    experiment = EXPERIMENTS[wildcards.name]
    return job("tabulate", f"analysis.{experiment.module}", **asdict(experiment))


rule simulate:
    output:
        "results/ensembles/{shard}.parquet",
    log:
        "logs/simulate/{shard}.log",
    # Long jobs go first, so that the cores finish together.
    priority: lambda wildcards: 1 + int(planned(wildcards).seconds)
    params:
        job=lambda wildcards: job("simulate", **asdict(planned(wildcards))),
    message:
        "simulate {wildcards.shard}"
    shell:
        RUN + LOG


rule predict:
    output:
        "results/predictions/{name}.parquet",
    log:
        "logs/predict/{name}.log",
    params:
        job=prediction_job,
    message:
        "predict {wildcards.name}"
    shell:
        RUN + " {output:q}" + LOG


rule tabulate:
    input:
        "results/predictions/{name}.parquet",
        lambda wildcards: shard_paths(wildcards.name),
    output:
        "results/tables/{name}.parquet",
        "results/tables/{name}.csv",
    log:
        "logs/tabulate/{name}.log",
    params:
        job=table_job,
    message:
        "tabulate {wildcards.name}"
    shell:
        RUN + " {output:q}" + LOG
