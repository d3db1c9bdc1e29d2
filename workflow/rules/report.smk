# For snakemake --report: its first page, and the tables as web pages. Figures come from `plot`.

from monitored_dyson.pipeline.report import first_page


report: "../report/workflow.rst"


def guarded_first_page():
    """Called by workflow.rst. It refuses a report that would mix configs."""
    # A failed check leaves no file with a verdict, and the report should still show it.
    shown = [job for job in planned(workflow.dag.jobs) if not job.rule.startswith("conclude")]
    if fault := build.first_fault(GRAPH, shown):
        raise WorkflowError(
            f"No report was written, because a file is out of date: {fault}. Build first, "
            "with the same config and flags, and with --keep-going if a check fails."
        )
    return first_page(GRAPH, shown)


config["first_page"] = guarded_first_page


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
