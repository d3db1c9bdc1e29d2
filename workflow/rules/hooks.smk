# What happens before the first job and after the last.

from monitored_dyson.pipeline.folder import take_folder

for name in list(AUDIT.rules):
    try:
        AUDIT.rules[name] = getattr(rules, name)
    except WorkflowError:  # a workflow may import only some of our rules
        del AUDIT.rules[name]


onstart:
    if not take_folder():
        raise WorkflowError("Another build is running in this folder. Wait for it, or stop it.")
    # A verdict must not outlive any of the results that it speaks of.
    for pattern in ("verdict.txt", "claims/verdict.txt", "checks/*/verdict.txt"):
        for verdict in Path("results").glob(pattern):
            if AUDIT.rests_on_a_fault(str(verdict)):
                verdict.unlink()


onsuccess:
    try:
        edited = workflow_config(*CONFIG_SOURCES) != CONFIG
    except ConfigError:
        edited = True
    if edited:
        raise WorkflowError(
            "The config was edited during the build, so the results may not follow it. "
            "Run the build again to bring them up to date."
        )
    if fault := AUDIT.spoilt():
        raise WorkflowError(f"Something changed during the build: {fault}. Run it again.")
    files = [path for job in AUDIT.faults for path in job.outputs if os.path.exists(path)]
    lines = [Path(path).read_text("utf-8") for path in files if path.endswith("verdict.txt")]
    for title, suffixes in [("Figures", (".png",)), ("Tables", (".csv", "errata.md"))]:
        if folders := {f"{Path(path).parent}/" for path in files if path.endswith(suffixes)}:
            lines.append(f"{title}: {', '.join(sorted(folders))}\n")
    print("\n", *lines, sep="", end="", file=sys.stderr)
