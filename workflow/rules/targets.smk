# The names that you can ask for, besides `all`.


rule tables:
    """The claims, a verdict on each equation, and the errata."""
    input:
        "results/claims/verdict.txt",


rule extensions:
    """The figures that go beyond the paper."""
    input:
        [SETUPS[name].files for name in EXTENSIONS],


def study_files(wildcards):
    if not STUDIES:
        logger.warning("The config has no studies. The default config.yaml ends with one.")
    return [path for setup in STUDIES for path in setup.files]


rule studies:
    """Your own grids, from the config's section `studies`."""
    input:
        study_files,


# This loop makes rule fig1, rule fig2, rule fig3, and one for each other figure.
for figure in FIGURES:

    rule:
        """One figure and its table."""
        name:
            figure
        input:
            SETUPS[figure].files,
