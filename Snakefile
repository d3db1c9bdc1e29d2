# Simulate, predict, tabulate, draw and check. The parameters are in config.yaml.


include: "workflow/rules/common.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/proof.smk"


# A target names its ensembles too. Otherwise a fresh clone, which has the committed figures
# and nothing behind them, would count as up to date.
rule all:
    """Everything, ending with the checks."""
    default_target: True
    input:
        STORED,
        READABLE,
        VERDICT,
    message:
        "all"


rule fig1:
    """The stationary density with dephasing."""
    input:
        products("fig1"),
    message:
        "fig1"


rule fig2:
    """The density of the exponents at short times."""
    input:
        products("fig2"),
    message:
        "fig2"


rule fig3:
    """The mean eigenvalues at late times."""
    input:
        products("fig3"),
    message:
        "fig3"


onsuccess:
    summarise()
