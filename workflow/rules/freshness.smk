# Receipts decide what runs, in place of Snakemake's dates and records. See pipeline/provenance.py.

from monitored_dyson.pipeline.lock import take_folder
from monitored_dyson.pipeline.provenance import Freshness


def is_forced(job):
    """Whether --forcerun or --forceall names it."""
    dag = workflow.dag
    return workflow.get_rule(job.rule) in dag.forcerules or not dag.forcefiles.isdisjoint(
        job.outputs
    )


FRESHNESS = Freshness(GRAPH.makers, is_forced)
STALE, GOALS_ASKED, GROUP_SIZES = set(), set(), {}


def take_over():
    """Snakemake's settings exist only once it builds its graph of jobs, so they are set then."""
    workflow.dag_settings.rerun_triggers = frozenset()
    workflow.dag.ignore_incomplete = True  # an unfinished job has no receipt
    workflow.group_settings.group_components = GROUP_SIZES
    if workflow.execution_settings and workflow.is_main_process:
        if workflow.touch:
            sys.exit(
                "--touch can do nothing here: a file's content, not its date, makes it current."
            )
        if workflow.execution_settings.no_hooks:
            sys.exit(
                "--no-hooks cannot be used here: the hooks lock the folder and record the jobs."
            )


def schedule(job):
    """Called for each job that Snakemake adds to its graph. A cluster's job is told what to run."""
    take_over()
    if not workflow.remote_exec and job.key not in STALE and (reason := FRESHNESS.reason(job)):
        STALE.add(job.key)
        workflow.dag.forcefiles.update(job.outputs)
        if reason not in ("new", "forced") and job.outputs:
            logger.info(f"Out of date: {job.outputs[0]} ({reason})")
        if not workflow.dryrun:  # which would list packs in place of jobs
            PACKS.add(job)
    if job.key in PACKS:
        # Left alone, Snakemake groups only jobs that depend on each other.
        GROUP_SIZES[pack_name(PACKS[job.key])] = len(GRAPH.jobs)


def planned(snakemake_jobs):
    keys = {job.params.key for job in snakemake_jobs if job.shellcmd}
    return [job for job in GRAPH.jobs.values() if job.key in keys]


def begin():
    if not take_folder():
        raise WorkflowError("Another build is running in this folder. Wait for it, or stop it.")
    build.begin(GRAPH, planned(workflow.dag.needrun_jobs()), PACKS)


def end():
    """A build succeeds only if its files are what the config and the code make now."""
    done = [job for job in planned(workflow.dag.jobs) if job.outputs]
    try:
        now = jobs.Graph(read_config())
    except ConfigError as error:
        raise WorkflowError(f"The config was edited during the build, and has a fault: {error}")
    same_jobs = {job.key for job in done} <= {job.key for job in now.jobs.values()}
    if not same_jobs or any(now.goals[goal] != GRAPH.goals[goal] for goal in GOALS_ASKED):
        raise WorkflowError(
            "The config or the code was edited during the build. The results are whole, but "
            "follow what stood there when it began. Run it again to bring them up to date."
        )
    if fault := build.first_fault(GRAPH, done):
        raise WorkflowError(f"Still out of date: {fault}. Run the build again.")
    print("", build.summary(done), sep="\n", file=sys.stderr)


def files_of(goal):
    def paths(wildcards):
        GOALS_ASKED.add(goal)
        if not GRAPH.goals[goal]:
            logger.warning("The config has no studies. The default config.yaml ends with one.")
        return GRAPH.goals[goal]

    return paths
