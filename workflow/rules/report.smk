# For snakemake --report: its first page, and the tables as web pages. Figures come from `plot`.

from functools import cache


report: "../report/workflow.rst"


@cache
def prepare_report():
    """Refuse a report that would mix configs, and hand its first page to workflow.rst."""
    shown = planned(workflow.dag.jobs)
    if fault := build.first_fault(GRAPH, shown):
        raise WorkflowError(
            f"No report was written, because a file is out of date: {fault}. "
            "Build first, with the same config and flags."
        )
    config["first_page"] = pages.first_page(GRAPH, shown)


def in_report(table):
    proof = table in jobs.PROOF_TABLES + jobs.CHECKSUMS
    return report(
        GRAPH.pages[table],
        caption=f"../report/{Path(table).stem if proof else 'numbers'}.rst",
        category="3. Proof" if proof else "4. Numbers behind the figures",
        labels={"table": table.removeprefix("results/").removesuffix(".parquet")},
    )


rule web_pages:
    input:
        inputs("web_pages"),
    output:
        [in_report(table) for table in GRAPH.pages],
    log:
        "logs/web_pages.log",
    localrule: True
    params:
        **parameters("web_pages"),
    message:
        MESSAGE
    shell:
        RUN
