# For snakemake --report: its first page, and the tables as web pages. Figures come from `plot`.

import html

import yaml

NUMBERS = "5. Numbers behind the figures"


report: "../report/workflow.rst"


def web_pages_recipe(w):
    captions = [caption(SETUPS[name], paper=True) for name in PAPER]
    text = yaml.safe_dump(CONFIG, default_flow_style=None, sort_keys=False, allow_unicode=True)
    text = html.escape(text)  # Snakemake copies a rule's params into its report unescaped
    strict = CONFIG["strict"]
    return recipe("web_pages", tables=list(PAGES), captions=captions, config=text, strict=strict)


rule web_pages:
    """Turn every table into a web page, and sum up the build for the report's first page."""
    input:
        **PROOF,
        figures=expand("figures/paper/{name}.png", name=PAPER),
        tables=list(PAGES),
        audit=audit("web_pages", web_pages_recipe),
    output:
        summary=report(SUMMARY, category=in_report("4. Checks"), labels={"table": "summary"}),
        pages=[
            report(
                page,
                caption=f"../report/{Path(table).stem if table in PROOF.values() else 'numbers'}.rst",
                category=in_report("4. Checks" if table in PROOF.values() else NUMBERS),
                labels={"table": table.removeprefix("results/").removesuffix(".parquet")},
            )
            for table, page in PAGES.items()
        ],
    log:
        "logs/web_pages.log",
    localrule: True
    params:
        recipe=web_pages_recipe,
    script:
        f"{SCRIPTS}/web_pages.py"
