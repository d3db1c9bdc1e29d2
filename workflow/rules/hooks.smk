# What happens before the first job and after the last.

from monitored_dyson.pipeline.freshness import withdrawal
from monitored_dyson.pipeline.freshness.folder import release_folder, take_folder
from monitored_dyson.pipeline.report.closing import closing_lines
from monitored_dyson.pipeline.report.cost import cost_line


@cache
def announce_cost():
    """Only the first call speaks."""
    pending = [job.outputs[0] for job in AUDIT.jobs.values() if job.fault and not job.was_run]
    names = [path.partition("results/ensembles/")[2].removesuffix(".parquet") for path in pending]
    if line := cost_line(sum(SHARDS[name].seconds for name in names if name in SHARDS)):
        print(line, file=sys.stderr)


atexit.register(announce_cost)  # a dry run has no `onstart`


onstart:
    if not take_folder():
        raise WorkflowError("Another build is running in this folder. Wait for it, or stop it.")
    announce_cost()
    # Each job does this too when it starts. But a stale one may never start, as with --until.
    withdrawal.remove_verdicts_on(
        [path for job in AUDIT.jobs.values() if job.fault for path in job.outputs]
    )


onerror:
    release_folder()


onsuccess:
    release_folder()
    if read_config() != CONFIG:
        raise WorkflowError("The config was edited during the build. Run it again to catch up.")
    if fault := AUDIT.spoilt():
        raise WorkflowError(f"Something changed during the build: {fault}. Run it again.")
    needed = [path for job in AUDIT.jobs.values() for path in job.outputs]
    written = [path for job in AUDIT.jobs.values() if job.was_run for path in job.outputs]
    print("", *closing_lines(needed, written), sep="\n", file=sys.stderr)
