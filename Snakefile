# Simulate, predict, tabulate, draw and check. The parameters are in config.yaml, and
# src/monitored_dyson/pipeline/jobs.py says what each job reads.


include: "workflow/rules/common.smk"
include: "workflow/rules/freshness.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/claims.smk"
include: "workflow/rules/proof.smk"
include: "workflow/rules/report.smk"


# all, fig1, fig2, fig3, tables, extensions and studies
for goal in GRAPH.goals:

    rule:
        name:
            goal
        default_target: goal == "all"
        input:
            files_of(goal),
        message:
            f"{goal}: {TARGETS.get(goal, 'one figure')}"


onstart:
    begin()


onsuccess:
    end()
