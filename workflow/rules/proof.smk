# The checks against analytic values and against the manifest, and the verdict on both.
#
# Snakemake deletes what a failed job wrote. So the tables of outcomes come from jobs that
# succeed, and only the verdict fails.

FIGURE_DATA = sorted({path for name in FIGURES for path in stored(name, checks=True)})
OUTCOMES = ["results/tables/checks.parquet", *CLAIM_TABLES[::2]]
STORED = [*FIGURE_DATA, *CLAIM_PARTS, *OUTCOMES]
READABLE = [path for name in FIGURES for path in readable(name)]
READABLE += [path.replace(".parquet", ".md") for path in OUTCOMES]
PROOFS = ["checks", "claims", "equations"]
VERDICT = "results/verdict.txt"

# The manifest in the working folder, or else the one that comes with the workflow.
MANIFESTS = [str(p) for p in (Path(CONFIG.checksums), ROOT / CONFIG.checksums) if p.is_file()][:1]


rule check:
    input:
        FIGURE_DATA,
    output:
        "results/tables/checks.parquet",
        "results/tables/checks.md",
    log:
        "logs/check.log",
    resources:
        **allow(600, reading_minutes(STORED)),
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
        manifest=lambda wildcards: MANIFESTS,  # a function, so that braces in a path stay text
    output:
        "results/checksums.parquet",
        "results/checksums.md",
    log:
        "logs/verify.log",
    resources:
        **allow(600, reading_minutes(STORED)),
    params:
        job=job("verify", manifest=next(iter(MANIFESTS), None)),
    message:
        "verify checksums"
    shell:
        RUN + " {output:q} {input.tables:q}" + LOG


rule conclude:
    input:
        OUTCOMES,
        "results/checksums.parquet",
        READABLE,
    output:
        VERDICT,
    log:
        "logs/conclude.log",
    resources:
        **allow(600, 5),
    params:
        job=job("conclude", parts=[*PROOFS, "checksums"]),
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
    resources:
        **allow(600, reading_minutes(STORED)),
    params:
        job=job("renew_checksums", parts=PROOFS, manifest=CONFIG.checksums),
    message:
        "renew the manifest"
    shell:
        RUN + " {input:q}" + LOG


def summarise():
    """End a build with what passed, and where to look."""
    targets = set(workflow.dag_settings.targets) or {"all"}
    verdict = VERDICT if "all" in targets else CLAIMS_VERDICT if "tables" in targets else None
    lines = (
        Path(verdict).read_text("utf-8").splitlines() if verdict and Path(verdict).exists() else []
    )
    if "studies" in targets and not STUDIES:
        lines.append(
            "The config has no studies. The end of the default config.yaml shows how to add one."
        )
    files = {Path(path) for target in targets for path in GOALS.get(target, [])}
    for title, suffixes in [("Figures", [".png"]), ("Tables", [".csv", ".md"])]:
        if folders := sorted({f"{path.parent}/" for path in files if path.suffix in suffixes}):
            lines.append(f"{title}: {', '.join(folders)}")
    print("", *lines, sep="\n", file=sys.stderr)
