# The paper's claims, section by section, and the three tables made from their outcomes.


rule run_claims:
    input:
        inputs("run_claims"),
    output:
        "results/claims/{name}.parquet",
    log:
        "logs/run_claims/{name}.log",
    group:
        pack_of("run_claims")
    resources:
        **allow("run_claims"),
    params:
        **parameters("run_claims"),
    message:
        MESSAGE
    shell:
        RUN


rule judge_equations:
    input:
        inputs("judge_equations"),
    output:
        jobs.CLAIM_TABLES,
    log:
        "logs/judge_equations.log",
    localrule: True
    params:
        **parameters("judge_equations"),
    message:
        MESSAGE
    shell:
        RUN


rule conclude_claims:
    input:
        inputs("conclude_claims"),
    output:
        jobs.CLAIMS_VERDICT,
    log:
        "logs/conclude_claims.log",
    localrule: True
    params:
        **parameters("conclude_claims"),
    message:
        MESSAGE
    shell:
        RUN
