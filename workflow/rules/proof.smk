# The checks against analytic values and against the manifest, and the verdict on both.


rule check:
    input:
        inputs("check"),
    output:
        jobs.CHECKS,
    log:
        "logs/check.log",
    resources:
        **allow("check"),
    params:
        **parameters("check"),
    message:
        MESSAGE
    shell:
        RUN


rule verify:
    input:
        inputs("verify"),
    output:
        jobs.CHECKSUMS,
    log:
        "logs/verify.log",
    resources:
        **allow("verify"),
    params:
        **parameters("verify"),
    message:
        MESSAGE
    shell:
        RUN


rule conclude:
    input:
        inputs("conclude"),
    output:
        jobs.VERDICT,
    log:
        "logs/conclude.log",
    localrule: True
    params:
        **parameters("conclude"),
    message:
        MESSAGE
    shell:
        RUN


rule renew_checksums:
    """Record today's results as the reference, if they pass the analytic checks."""
    input:
        inputs("renew_checksums"),
    log:
        "logs/renew_checksums.log",
    resources:
        **allow("renew_checksums"),
    params:
        **parameters("renew_checksums"),
    message:
        MESSAGE
    shell:
        RUN
