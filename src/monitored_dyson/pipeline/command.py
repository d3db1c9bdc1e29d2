"""The `monitored-dyson` command, a thin front to Snakemake."""

import argparse
import os
import re
import sys
import tempfile
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import NoReturn

from monitored_dyson._version import __version__
from monitored_dyson.pipeline.config.flags import config_flags
from monitored_dyson.pipeline.config.yaml_text import ConfigError, parse_override, read_yaml
from monitored_dyson.pipeline.paths import ROOT
from monitored_dyson.support.threads import ONE_THREAD

TARGETS = {
    "all": "every figure, table and study, ending with the checks (the default)",
    "fig1": "Figure 1, the stationary density with dephasing",
    "fig2": "Figure 2, the density of the exponents at short times",
    "fig3": "Figure 3, the mean eigenvalues at late times",
    "tables": "the claims, a verdict on each equation, and the errata",
    "extensions": "the figures that go beyond the paper",
    "studies": "your own grids, from the config's section 'studies'",
    "check_fig3": "one figure and its checks alone; likewise for any other figure",
    "renew_checksums": "record this folder's results as its reference",
}


def main() -> None:
    listing = "targets of run:\n" + "".join(f"  {k:<17}{v}\n" for k, v in TARGETS.items())
    help_format: dict = {"epilog": listing, "formatter_class": argparse.RawDescriptionHelpFormatter}
    parser = argparse.ArgumentParser(
        prog="monitored-dyson",
        description="Rebuild the figures and tables of Quantum Reports 6(2), 200-230 (2024).",
        **help_format,
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("init", help="write a commented config.yaml in this folder")
    commands.add_parser(
        "run",
        help="build results/ and figures/ in this folder",
        usage="%(prog)s [TARGET ...] --cores N [Snakemake's flags]",
        description="A config.yaml in this folder is merged over the defaults.\n"
        "Other flags go to Snakemake, such as --dry-run or --config seed=2.",
        allow_abbrev=False,
        **help_format,
    )
    arguments, rest = parser.parse_known_args()
    if arguments.command == "run":  # this process becomes Snakemake, and never returns
        snakemake(["-s", str(ROOT / "Snakefile"), *rest])
    if rest:
        parser.error(f"init takes no arguments, got {' '.join(rest)}")
    _init()


def snakemake(words: list[str] | None = None) -> NoReturn:
    """Replace this process by Snakemake, after refusing input that would give a traceback."""
    flags = config_flags(sys.argv[1:] if words is None else words)
    words = flags.merged
    try:
        for entry in flags.entries:
            parse_override(entry)
        for path in flags.files:
            read_yaml(path)
            Path(path).read_text(encoding="utf-8")  # only to test that it is UTF-8
    except ConfigError as error:
        sys.exit(f"Configuration error: {error}")
    except UnicodeDecodeError:
        sys.exit(f"Configuration error: {path}: Snakemake needs a --configfile in UTF-8")

    if not _has_write_permission(Path(flags.directory)):
        sys.exit(
            f"The working folder {Path(flags.directory).resolve()} is read-only. "
            "Run elsewhere, or name another with --directory."
        )
    if not _can_write_file(Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache").expanduser()):
        os.environ["XDG_CACHE_HOME"] = str(Path(flags.directory, ".snakemake/cache").resolve())

    command = " ".join(words)
    if re.search(r"(--workflow-profile|--executor|-e)[ =](\S*/)?slurm/?( |$)", command) and not (
        find_spec("snakemake_executor_plugin_slurm")
    ):
        sys.exit(
            "Running on Slurm needs Snakemake's plugin for it, which is not installed. Install "
            "monitored-dyson with its extra [slurm], as in: pip install 'path/to/clone[slurm]'"
        )
    # "slurm" means our profile, unless ./slurm holds one. Snakemake would take any such folder.
    if not any(Path("slurm").glob("*.yaml")):
        profile = str(ROOT / "profiles/slurm")
        for i, word in enumerate(words):
            if words[i - 1 : i + 1] == ["--workflow-profile", "slurm"]:
                words[i] = profile
            elif word == "--workflow-profile=slurm":
                words[i] = f"--workflow-profile={profile}"

    os.environ.update(ONE_THREAD)
    # Becoming Snakemake leaves it the signals and the exit status.
    os.execv(sys.executable, [sys.executable, "-P", "-m", "snakemake", *words])


def _nearest_existing(folder: Path) -> Path:
    """The folder itself, or the one in which it would have to be made."""
    return next(path for path in [folder, *folder.absolute().parents] if os.path.exists(path))


def _has_write_permission(folder: Path) -> bool:
    existing = _nearest_existing(folder)
    return os.path.isdir(existing) and os.access(existing, os.W_OK | os.X_OK)


def _can_write_file(folder: Path) -> bool:
    """Whether a file can be written there. It tries, since permissions say nothing of a quota."""
    try:
        with tempfile.TemporaryFile(dir=_nearest_existing(folder), buffering=0) as file:
            file.write(bytes(4096))  # one block, since a few bytes may need no room of their own
            os.fsync(file.fileno())  # a network disk reports its quota only now
    except OSError:
        return False
    return True


def _init() -> None:
    defaults = (ROOT / "config.yaml").read_bytes()
    try:
        with open("config.yaml", "xb") as file:
            file.write(defaults)
    except FileExistsError:
        sys.exit("config.yaml already exists here, and was left as it is.")
    except OSError as error:
        with suppress(OSError):  # a full disk leaves an empty file, which would stop the next try
            os.remove("config.yaml")
        sys.exit(f"config.yaml could not be written: {error.strerror}")
    print("Wrote config.yaml. Keep the keys that you change, then: monitored-dyson run --cores N")
