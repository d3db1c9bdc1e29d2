# Simulate, predict, tabulate, draw and check. The parameters are in config.yaml.


include: "workflow/rules/common.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/claims.smk"
include: "workflow/rules/proof.smk"
include: "workflow/rules/report.smk"


# A target names its ensembles too. Otherwise a fresh clone, which has the committed figures
# and nothing behind them, would count as up to date.
GOALS = {
    "all": [*STORED, *READABLE, *products(*STUDIES), *PAGES.values(), VERDICT],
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
            f"{goal}: {TARGETS[goal]}"


onstart:
    if not take_folder():
        raise WorkflowError("Another build is running in this folder. Wait for it, or stop it.")


onsuccess:
    summarise()
