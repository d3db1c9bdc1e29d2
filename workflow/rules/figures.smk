# Pictures of the tables.


def drawn(wildcards):
    return next(EXPERIMENTS[name] for name in FIGURES if FIGURES[name] == wildcards.figure)


def plot_job(wildcards):
    return job("plot", f"plots.{drawn(wildcards).module}", **asdict(drawn(wildcards)))


rule plot:
    input:
        lambda wildcards: drawn(wildcards).path("tables"),
        lambda wildcards: drawn(wildcards).path("predictions"),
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
