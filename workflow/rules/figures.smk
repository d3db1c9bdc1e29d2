# Pictures of the tables.

from monitored_dyson.pipeline import report as pages

DRAWN = {setup.figure: setup for setup in GRAPH.setups.values()}


def category(wildcards):
    return pages.category(DRAWN[wildcards.name])


rule plot:
    input:
        inputs("plot"),
    output:
        report(
            "figures/{name}.png",
            caption="../report/figure.rst",
            category=category,
            labels={"figure": "{name}"},
        ),
        "figures/{name}.pdf",
    log:
        "logs/plot/{name}.log",
    localrule: True
    params:
        **parameters("plot"),
        caption=lambda wildcards: pages.caption(DRAWN[wildcards.name]),
    message:
        MESSAGE
    shell:
        RUN
