# Simulate, predict, tabulate, draw and check. The parameters are in config.yaml.
# Rules of your own can go at the end of this file: see docs/workflow.md.


include: "workflow/rules/common.smk"


rule all:
    """Every figure, table and study, ending with the checks."""
    input:
        [*PAGES.values(), SUMMARY],
        [setup.files for setup in STUDIES],
        VERDICT,


include: "workflow/rules/targets.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/claims.smk"
include: "workflow/rules/checks.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/hooks.smk"
