# What happens before the first job and after the last.

from monitored_dyson.pipeline.folder import take_folder

for name in AUDITED:
    with suppress(WorkflowError):  # a workflow may import only some of our rules
        AUDIT.rules[name] = getattr(rules, name)


onstart:
    if not take_folder():
        raise WorkflowError("Another build is running in this folder. Wait for it, or stop it.")
    # A verdict must not outlive any of the results that it speaks of.
    for verdict in (str(path) for rule in AUDIT.rules.values() for path in rule.output):
        if (
            verdict.endswith("verdict.txt")
            and os.path.exists(verdict)
            and AUDIT.doubts(verdict)
        ):
            os.remove(verdict)


onsuccess:
    if read_config() != CONFIG:
        raise WorkflowError("The config was edited during the build. Run it again to catch up.")
    if fault := AUDIT.spoilt():
        raise WorkflowError(f"Something changed during the build: {fault}. Run it again.")
    files = [path for job in AUDIT.faults for path in job.outputs if os.path.exists(path)]
    lines = [Path(path).read_text("utf-8") for path in files if path.endswith("verdict.txt")]
    for title, suffixes in [("Figures", (".png",)), ("Tables", (".csv", "errata.md"))]:
        if folders := {f"{Path(path).parent}/" for path in files if path.endswith(suffixes)}:
            lines.append(f"{title}: {', '.join(sorted(folders))}\n")
    print("\n", *lines, sep="", end="", file=sys.stderr)
