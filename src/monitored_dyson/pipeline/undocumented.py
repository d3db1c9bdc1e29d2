"""What the workflow reads of Snakemake's objects beyond its manual. It writes to none of it.

tests/pipeline/test_undocumented.py fails if a new Snakemake drops one of these. The following also
rest on how Snakemake 9 works, and the other tests of the workflow cover them:

- process.smk reads `workflow.snakefile` and sets `sys.executable`.
- receipts.smk parses wildcards, and takes it that `category` is called only to write a report.
- hooks.smk finds a user's hooks among the globals, and registers ours from an input function.
- freshness/audit.py takes it that a folder is judged by its date, and never by a checksum.
- report/web.py restyles the report's own classes.
"""

from pathlib import Path
from typing import Any


def config_sources(workflow: Any) -> tuple[list[Path], list[Path], list[str]]:
    """The files of the `configfile:` directives so far and of --configfile, and --config's entries.

    Snakemake's `config` has misread numbers and hidden duplicate keys, so we read the text again.
    """
    flags = workflow.config_settings
    directives = workflow.configfiles[len(flags.configfiles) :]
    return [*map(Path, directives)], [*map(Path, flags.configfiles)], [*(flags.config_args or ())]


def has_default_storage(workflow: Any) -> bool:
    """Whether --default-storage-provider sends all files through a storage plugin."""
    return workflow.storage_settings.default_storage_provider is not None


def is_module(snakefile_globals: dict[str, Any]) -> bool:
    """Whether `module` has imported the Snakefile, whose `config` then comes from the importer."""
    return snakefile_globals["__name__"] not in (None, "snakemake.workflow")


def is_temporary(rule: Any) -> bool:
    """Whether `temp()` or --all-temp would delete an output of this item of `rules`."""
    outputs = rule.rule.output  # `rule.output` has lost its flags
    return any(path.flags.get("temp") for path in outputs)


def plans_with_checkpoints(workflow: Any) -> bool:
    """Whether this process plans a build with checkpoints. A job on a cluster plans nothing."""
    return workflow.is_main_process and any(rule.is_checkpoint for rule in workflow.rules)
