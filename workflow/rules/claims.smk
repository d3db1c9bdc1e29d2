# The paper's claims, section by section, and the three tables made from their outcomes.

from monitored_dyson.claims.sections import SECTIONS

OUTCOMES = expand("results/claims/{name}.parquet", name=SECTIONS)


def run_claims_recipe(w):
    file = PACKAGE / f"claims/sections/{w.name}.py"
    return recipe("run_claims", file, section=w.name, seed=CONFIG["seed"])


rule run_claims:
    """Test the statements of one section of the paper, each against an independent route."""
    input:
        audit=audit("run_claims", run_claims_recipe),
    output:
        outcomes="results/claims/{name}.parquet",
    log:
        "logs/run_claims/{name}.log",
    wildcard_constraints:
        name=one_of(SECTIONS),
    priority: 100
    group:
        "short"
    resources:
        **allow(minutes=lambda w: 2),
    params:
        recipe=run_claims_recipe,
    script:
        f"{SCRIPTS}/run_claims.py"


def judge_recipe(w):
    return recipe("judge_equations", sections=list(SECTIONS), seed=CONFIG["seed"])


rule judge_equations:
    """Gather all sections' outcomes into the claims, a verdict on each equation, and the errata."""
    input:
        outcomes=OUTCOMES,
        audit=audit("judge_equations", judge_recipe),
    output:
        **CLAIMS,
        **{f"{name}_page": page_path(table) for name, table in CLAIMS.items()},
    log:
        "logs/judge_equations.log",
    priority: 100
    localrule: True
    params:
        recipe=judge_recipe,
    script:
        f"{SCRIPTS}/judge_equations.py"
