# Pictures of the tables.


def plot_job(wildcards):
    experiment = experiment_of(wildcards)
    return job("plot", f"plots.{experiment.module}", **asdict(experiment))


rule plot:
    input:
        lambda wildcards: experiment_of(wildcards).table_path,
        lambda wildcards: experiment_of(wildcards).prediction_path,
    output:
        "figures/{figure}.png",
        "figures/{figure}.pdf",
    log:
        "logs/plot/{figure}.log",
    params:
        job=plot_job,
    message:
        "plot {wildcards.figure}"
    shell:
        RUN + " {output:q}" + LOG
