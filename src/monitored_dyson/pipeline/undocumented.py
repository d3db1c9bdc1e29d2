"""All that the workflow reads of Snakemake beyond its manual. It writes to none of it.

tests/pipeline/test_undocumented.py fails if a new Snakemake drops one of these. One more read,
`workflow.snakefile`, stands in process.smk, which needs it to find this package.
"""

from pathlib import Path
from typing import Any


def config_sources(workflow: Any) -> tuple[list[Path], list[Path], list[str]]:
    """The files of the `configfile:` directives so far, those of --configfile, and --config.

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
