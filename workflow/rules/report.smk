# The tables as web pages, for snakemake --report. The figures enter it from the rule plot.


report: "../report/workflow.rst"


TABLES = [*OUTCOMES, "results/checksums.parquet", *(e.table_path for e in EXPERIMENTS.values())]
PAGES = {
    table: table.replace("results/", "results/html/", 1).removesuffix("parquet") + "html"
    for table in TABLES
}


def in_report(table):
    proof = table in OUTCOMES or table == "results/checksums.parquet"
    return report(
        PAGES[table],
        caption=f"../report/{Path(table).stem if proof else 'numbers'}.rst",
        category="3. Proof" if proof else "4. Numbers behind the figures",
        labels={"table": table.removeprefix("results/").removesuffix(".parquet")},
    )


rule web_pages:
    input:
        TABLES,
    output:
        [in_report(table) for table in TABLES],
    log:
        "logs/web_pages.log",
    resources:
        **allow(600, 5),
    params:
        job=job("web_pages", pages=PAGES),
    message:
        "web pages"
    shell:
        RUN + LOG
