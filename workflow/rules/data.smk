# Ensemble shards and predictions, and the tables made from both.


def planned(wildcards):
    return SHARDS[f"results/ensembles/{wildcards.shard}.parquet"]


def prediction_job(wildcards):
    experiment = experiment_of(wildcards)
    # Only the keys that it uses, so that a new seed or ntraj leaves it alone.
    used = asdict(experiment) | {"parameters": experiment.arguments("predictions", "predict")}
    return job("predict", f"predictions.{experiment.module}", **used)


def table_job(wildcards):
    experiment = experiment_of(wildcards)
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
        lambda wildcards: experiment_of(wildcards).prediction_path,
        lambda wildcards: shard_paths(experiment_of(wildcards).name),
    output:
        "results/{table}.parquet",
        "results/{table}.csv",
    log:
        "logs/tabulate/{table}.log",
    params:
        job=table_job,
    message:
        "tabulate {wildcards.table}"
    shell:
        RUN + " {output:q}" + LOG
