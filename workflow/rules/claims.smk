# The paper's claims, section by section, and the three tables made from their outcomes.

from monitored_dyson.claims import SECTIONS

CLAIM_PARTS = expand("results/claims/{section}.parquet", section=SECTIONS)
CLAIM_TABLES = expand(
    "results/tables/{stem}.{suffix}",
    stem=["claims", "equations", "errata"],
    suffix=["parquet", "md"],
)
CLAIMS_VERDICT = "results/claims/verdict.txt"


def claims_job(wildcards):
    return job("run_claims", f"claims.{wildcards.section}", **wildcards, seed=CONFIG.seed)


rule run_claims:
    output:
        "results/claims/{section}.parquet",
    log:
        "logs/run_claims/{section}.log",
    resources:
        **allow(800, 5),
    params:
        job=claims_job,
    message:
        "claims {wildcards.section}"
    shell:
        RUN + " {output:q}" + LOG


rule judge_equations:
    input:
        CLAIM_PARTS,
    output:
        CLAIM_TABLES,
    log:
        "logs/judge_equations.log",
    resources:
        **allow(600, 5),
    params:
        job=job("judge_equations", seed=CONFIG.seed),
    message:
        "judge the equations"
    shell:
        RUN + " {input:q}" + LOG


rule conclude_claims:
    input:
        CLAIM_TABLES,
    output:
        CLAIMS_VERDICT,
    log:
        "logs/conclude_claims.log",
    resources:
        **allow(600, 5),
    params:
        job=job("conclude", parts=["claims", "equations"]),
    message:
        "conclude the claims"
    shell:
        RUN.replace("{rule}", "conclude") + " {output:q}" + LOG
