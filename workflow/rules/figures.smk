# Pictures of the tables.


def plot_job(wildcards):
    experiment = experiment_of(wildcards)
    return job("plot", f"plots.{experiment.module}", **asdict(experiment))


def category(wildcards):
    name = experiment_of(wildcards).name
    if name in PAPER:
        return "1. The paper's figures"
    return "2. Beyond the paper" if name in EXTENSIONS else "5. Your studies"


rule plot:
    input:
        lambda wildcards: experiment_of(wildcards).table_path,
        lambda wildcards: experiment_of(wildcards).prediction_path,
    output:
        report(
            "figures/{figure}.png",
            caption="../report/figure.rst",
            category=category,
            labels={"figure": "{figure}"},
        ),
        "figures/{figure}.pdf",
    log:
        "logs/plot/{figure}.log",
    resources:
        **allow(600, 5),
    params:
        job=plot_job,
    message:
        "plot {wildcards.figure}"
    shell:
        RUN + " {output:q}" + LOG
