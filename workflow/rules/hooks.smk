# What happens before the first job and after the last. Hooks of your own run after these.

from monitored_dyson.pipeline.freshness.folder import release_folder, take_folder
from monitored_dyson.pipeline.report.closing import closing_lines
from monitored_dyson.pipeline.report.cost import cost_line
from monitored_dyson.pipeline.undocumented import is_temporary, plans_with_checkpoints

for name in AUDITED_RULES:
    # A workflow that imports ours as a module may use only some of our rules.
    if not is_module(globals()) and is_temporary(getattr(rules, name)):
        raise WorkflowError(
            f"The outputs of the rule {name} cannot be temporary, because each build checks that "
            "they are unchanged. To save disk space, lower ntraj, or build on another disk with "
            "--directory. You can also delete results/ensembles/ after a build, but the next "
            "build then simulates again."
        )


def names_in(folder, paths):
    """The names of those Parquet files that lie in this folder of results/."""
    ends = [path.partition(f"results/{folder}/")[2] for path in paths]
    return [end.removesuffix(".parquet") for end in ends if end]


@cache
def announce_cost():
    """Print the notice of a long build, at most once."""
    pending = [job.outputs[0] for job in AUDIT.jobs.values() if job.fault and not job.was_run]
    shards = [SHARDS[name] for name in names_in("ensembles", pending) if name in SHARDS]
    predictions = [SETUPS[name] for name in names_in("predictions", pending) if name in SETUPS]
    if line := cost_line(shards, predictions):
        print(line, file=sys.stderr)


atexit.register(announce_cost)  # a dry run has no `onstart`


def start_build():
    if not take_folder():
        raise WorkflowError("Another build is running in this folder. Wait for it, or stop it.")
    announce_cost()
    # Each job does this too when it starts. But a stale one may never start, as with --until.
    remove_verdicts_on([path for job in AUDIT.jobs.values() if job.fault for path in job.outputs])


def finish_build():
    release_folder()
    if read_config() != CONFIG:
        raise WorkflowError("The config was edited during the build. Run it again to catch up.")
    if fault := AUDIT.changed_meanwhile():
        raise WorkflowError(f"Something changed during the build: {fault}. Run it again.")
    needed = [path for job in AUDIT.jobs.values() for path in job.outputs]
    written = [path for job in AUDIT.jobs.values() if job.was_run for path in job.outputs]
    print("", *closing_lines(needed, written), sep="\n", file=sys.stderr)


THIS_FILE = start_build.__code__.co_filename  # which tells our hooks from yours
YOUR_HOOKS = dict.fromkeys(["onstart", "onsuccess", "onerror"], lambda: None)


def set_hooks():
    """Register our hooks, which call yours. Snakemake keeps only the last hook of each kind.

    This runs here, and again in `after_reading`, for the hooks that stand further down.
    """
    for name in YOUR_HOOKS:
        latest = globals().get(name)  # Snakemake's wrapper of the last hook of this kind
        if latest and latest.func.__code__.co_filename != THIS_FILE:
            YOUR_HOOKS[name] = latest

    onstart:
        start_build()
        YOUR_HOOKS["onstart"]()

    onsuccess:
        finish_build()
        YOUR_HOOKS["onsuccess"]()

    onerror:
        release_folder()
        YOUR_HOOKS["onerror"]()


@cache
def after_reading():
    """Finish the setup once the whole Snakefile is read. Our first input function calls this."""
    if not is_module(globals()):  # whose hooks would replace those of the importing workflow
        set_hooks()
    # Renew it now: Snakemake reads its date once, before we can audit jobs behind a checkpoint.
    if plans_with_checkpoints(workflow):
        AUDIT.renew_stamp()


set_hooks()
