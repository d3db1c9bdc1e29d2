# Simulate, predict, tabulate, draw and check. The parameters are in config.yaml.


include: "workflow/rules/common.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/claims.smk"
include: "workflow/rules/proof.smk"


# A target names its ensembles too. Otherwise a fresh clone, which has the committed figures
# and nothing behind them, would count as up to date.
GOALS = {
    "all": [*STORED, *READABLE, *products(*STUDIES), VERDICT],
    "fig1": products("fig1"),
    "fig2": products("fig2"),
    "fig3": products("fig3"),
    "tables": [*CLAIM_PARTS, *CLAIM_TABLES, CLAIMS_VERDICT],
    "extensions": products(*EXTENSIONS),
    "studies": products(*STUDIES),
}

for goal, files in GOALS.items():

    rule:
        name:
            goal
        default_target: goal == "all"
        input:
            files,
        message:
            goal


onsuccess:
    summarise()
