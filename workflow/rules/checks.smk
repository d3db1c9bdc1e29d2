# The checks against analytic values and against the manifest, and the verdicts on them.
# Snakemake deletes what a failed job wrote. So a job that compares always succeeds, and only a
# job that concludes can fail.

from monitored_dyson.experiments.experiment import experiment
from monitored_dyson.pipeline.manifest.allowances import OF_CLAIMS, allowances, of_checks
from monitored_dyson.pipeline.manifest.checksums import manifest_content

CHECKED = {name: SETUPS[name] for name in FIGURES}

# The columns that magnify round-off, and how far each may move. docs/checks.md gives the reasons.
ALLOWANCES = {
    path: allowances(experiment(name).solved, experiment(name).solved_rows)
    for name, setup in CHECKED.items()
    for path in (setup.prediction_path, setup.table_path)
}
ALLOWANCES[CHECKS] = of_checks(map(experiment, CHECKED))
ALLOWANCES |= dict.fromkeys([*OUTCOMES, CLAIMS["claims"]], OF_CLAIMS)

# What the manifest covers
CHECKED_SHARDS = [path for setup in CHECKED.values() for path in setup.shard_paths(for_checks=True)]
STORED = sorted({*CHECKED_SHARDS, *ALLOWANCES, *CLAIMS.values()})
MANIFEST_HASH = manifest_content(CONFIG["checksums"])


def compare_recipe(w):
    setup = CHECKED[w.name]
    return recipe(
        "compare", *part_files(setup.kind, "analysis", "line_checks"), setup=asdict(setup)
    )


rule compare:
    """Compare one figure's simulations with analytic values, and test its lines."""
    input:
        table=lambda w: CHECKED[w.name].table_path,
        prediction=lambda w: CHECKED[w.name].prediction_path,
        shards=lambda w: CHECKED[w.name].shard_paths(for_checks=True),
        audit=audit("compare", compare_recipe),
    output:
        checks="results/checks/{name}/checks.parquet",
        page="results/checks/{name}/checks.md",
    log:
        "logs/compare/{name}.log",
    priority: 100
    resources:
        **allow(minutes=lambda w: 5 + len(CHECKED[w.name].shard_paths(True)) / 20),
    params:
        recipe=compare_recipe,
    script:
        f"{SCRIPTS}/compare.py"


def conclude_recipe(w):
    figures = [setup.figure for setup in CHECKED.values()]
    return recipe("conclude", figures=figures, strict=CONFIG["strict"])


def own_checksums(figure):
    """The further input of a strict check of one figure. Any other does not read the manifest."""
    return {"checksums": f"results/checks/{figure}/checksums.parquet"} if CONFIG["strict"] else {}


# This loop makes rule check_fig1, rule check_fig3, and so on.
for figure in FIGURES:

    rule:
        """Build one figure with its checks, and fail if one of them fails."""
        name:
            f"check_{figure}"
        input:
            **own_checksums(figure),
            checks=f"results/checks/{figure}/checks.parquet",
            figure=SETUPS[figure].files,
            audit=audit(f"check_{figure}", conclude_recipe),
        output:
            verdict=f"results/checks/{figure}/verdict.txt",
        log:
            f"logs/check_{figure}.log",
        localrule: True
        params:
            recipe=conclude_recipe,
        script:
            f"{SCRIPTS}/conclude.py"


def check_recipe(w):
    parameters = {name: setup.parameters for name, setup in CHECKED.items()}
    return recipe("check", figures=FIGURES, parameters=parameters | {"seed": CONFIG["seed"]})


rule check:
    """Gather the checks of all figures into one table."""
    input:
        checks=expand("results/checks/{name}/checks.parquet", name=CHECKED),
        audit=audit("check", check_recipe),
    output:
        checks=CHECKS,
        page=page_path(CHECKS),
    log:
        "logs/check.log",
    priority: 100
    localrule: True
    params:
        recipe=check_recipe,
    script:
        f"{SCRIPTS}/check.py"


def verify_recipe(w, tables=STORED):
    name = CONFIG["checksums"]
    return recipe(
        "verify", manifest=name, sha256=MANIFEST_HASH, tables=tables, allowances=ALLOWANCES
    )


rule verify:
    """Compare every stored table with the manifest of checksums."""
    input:
        tables=STORED,
        audit=audit("verify", verify_recipe),
    output:
        checksums=CHECKSUMS,
        page=page_path(CHECKSUMS),
    log:
        "logs/verify.log",
    priority: 100
    resources:
        **allow(minutes=lambda w: 5 + len(STORED) / 20),
    params:
        recipe=verify_recipe,
    script:
        f"{SCRIPTS}/verify.py"


def tables_of_figure(w):
    setup = CHECKED[w.name]
    return [*setup.shard_paths(for_checks=True), setup.prediction_path, setup.table_path]


def verify_figure_recipe(w):
    return verify_recipe(w, tables_of_figure(w))


use rule verify as verify_figure with:
    """Compare the tables of one figure with the manifest."""
    input:
        tables=tables_of_figure,
        audit=audit("verify_figure", verify_figure_recipe),
    output:
        checksums="results/checks/{name}/checksums.parquet",
        page="results/checks/{name}/checksums.md",
    log:
        "logs/verify_figure/{name}.log",
    params:
        recipe=verify_figure_recipe,


rule conclude:
    """Sum up the whole build, and fail if a check, a claim or a checksum has failed."""
    input:
        **PROOF,
        figures=[path for setup in CHECKED.values() for path in setup.files],
        audit=audit("conclude", conclude_recipe),
    output:
        verdict=VERDICT,
    log:
        "logs/conclude.log",
    localrule: True
    params:
        recipe=conclude_recipe,
    script:
        f"{SCRIPTS}/conclude.py"


use rule conclude as conclude_claims with:
    """Sum up the claims alone, and fail if one has failed."""
    input:
        **CLAIMS,
        audit=audit("conclude_claims", conclude_recipe),
    output:
        verdict="results/claims/verdict.txt",
    log:
        "logs/conclude_claims.log",


def renew_recipe(w):
    name, strict = CONFIG["checksums"], CONFIG["strict"]
    return recipe("renew_checksums", manifest=name, allowances=ALLOWANCES, strict=strict)


rule renew_checksums:
    """Record today's results as the manifest, if they pass the checks and the claims."""
    input:
        **CLAIMS,
        checks=CHECKS,
        tables=STORED,
    log:
        "logs/renew_checksums.log",
    localrule: True
    params:
        recipe=renew_recipe,
    script:
        f"{SCRIPTS}/renew_checksums.py"
