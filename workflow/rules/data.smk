# Ensemble shards and predictions, and the tables made from both.


def planned(wildcards):
    return SHARDS[f"results/ensembles/{wildcards.shard}.parquet"]


def shard_memory(wildcards):
    """A shard's values are bounded, but a step holds a dozen complex n × n matrices."""
    return 500 + 12 * 16e-6 * planned(wildcards).arguments["n"] ** 2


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
    resources:
        **allow(shard_memory, lambda wildcards: 5 + planned(wildcards).seconds / 10),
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
    resources:
        **allow(600, 30),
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
    resources:
        **allow(600, lambda wildcards: reading_minutes(stored(experiment_of(wildcards).name))),
    params:
        job=table_job,
    message:
        "tabulate {wildcards.table}"
    shell:
        RUN + " {output:q}" + LOG
