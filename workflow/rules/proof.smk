# The checks against analytic values and against the manifest, and the verdict on both.
#
# Snakemake deletes what a failed job wrote. So the tables of outcomes come from jobs that
# succeed, and only the verdict fails.

# The manifest in the working folder, or else the one that comes with the workflow.
MANIFESTS = [str(p) for p in (Path(CONFIG.checksums), ROOT / CONFIG.checksums) if p.is_file()][:1]


rule check:
    input:
        [path for name in FIGURES for path in stored(name, checks=True)],
    output:
        "results/tables/checks.parquet",
        "results/tables/checks.md",
    log:
        "logs/check.log",
    params:
        job=job(
            "check",
            *[f"analysis.{name}" for name in FIGURES],
            experiments=[asdict(EXPERIMENTS[name]) for name in FIGURES],
        ),
    message:
        "check against analytic values"
    shell:
        RUN + " {output:q}" + LOG


rule verify:
    input:
        tables=STORED,
        manifest=MANIFESTS,
    output:
        "results/checksums.parquet",
        "results/checksums.md",
    log:
        "logs/verify.log",
    params:
        job=job("verify", manifest=next(iter(MANIFESTS), None)),
    message:
        "verify checksums"
    shell:
        RUN + " {output:q} {input.tables:q}" + LOG


rule conclude:
    input:
        "results/tables/checks.parquet",
        "results/checksums.parquet",
        READABLE,
    output:
        VERDICT,
    log:
        "logs/conclude.log",
    params:
        job=job("conclude"),
    message:
        "conclude"
    shell:
        RUN + " {output:q}" + LOG


rule renew_checksums:
    """Record today's results as the reference, if they pass the analytic checks."""
    input:
        STORED,
    log:
        "logs/renew_checksums.log",
    params:
        job=job("renew_checksums", manifest=CONFIG.checksums),
    message:
        "renew the manifest"
    shell:
        RUN + " {input:q}" + LOG
