"""The `monitored-dyson` command, a thin front to Snakemake."""

import argparse
import os
import sys
from pathlib import Path

from monitored_dyson._version import __version__
from monitored_dyson.pipeline.yaml_text import ConfigError, parse_override, read_yaml

TARGETS = {
    "all": "every figure, table and study, ending with the checks (the default)",
    "fig1": "Figure 1, the stationary density with dephasing",
    "fig2": "Figure 2, the density of the exponents at short times",
    "fig3": "Figure 3, the mean eigenvalues at late times",
    "tables": "the claims, a verdict on each equation, and the errata",
    "extensions": "five figures that go beyond the paper",
    "studies": "your own grids, from the config's section 'studies'",
    "renew_checksums": "record this folder's results as its reference",
}


def workflow_root() -> Path:
    """The folder with the Snakefile: inside a wheel, or at the top of a checkout."""
    package = Path(__file__).resolve().parent
    return package / "_project" if (package / "_project").is_dir() else package.parents[1]


def main() -> None:
    listing = "targets of run:\n" + "".join(f"  {k:<17}{v}\n" for k, v in TARGETS.items())
    look: dict = {"epilog": listing, "formatter_class": argparse.RawDescriptionHelpFormatter}
    parser = argparse.ArgumentParser(
        prog="monitored-dyson",
        description="Rebuild the figures and tables of Quantum Reports 6(2), 200-230 (2024).",
        **look,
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
        **look,
    )
    arguments, rest = parser.parse_known_args()
    if arguments.command == "run":
        _check_config_flags(rest)
        snakefile = str(workflow_root() / "Snakefile")
        # Becoming Snakemake leaves it the signals and the exit status.
        os.execv(sys.executable, [sys.executable, "-P", "-m", "snakemake", "-s", snakefile, *rest])
    if rest:
        parser.error(f"init takes no arguments, got {' '.join(rest)}")
    _init()


def _check_config_flags(flags: list[str]) -> None:
    """Snakemake reads these before the workflow can, and answers a fault with a traceback."""
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--config", "-C", nargs="*", default=[])
    parser.add_argument("--configfile", "--configfiles", nargs="*", default=[])
    given, _ = parser.parse_known_args(flags)
    try:
        for entry in given.config:
            parse_override(entry)
        for path in given.configfile:
            read_yaml(path)
            Path(path).read_text(encoding="utf-8")
    except ConfigError as error:
        sys.exit(f"Configuration error: {error}")
    except UnicodeDecodeError:
        sys.exit(f"Configuration error: {path}: Snakemake needs a --configfile in UTF-8")


def _init() -> None:
    defaults = (workflow_root() / "config.yaml").read_bytes()
    try:
        with open("config.yaml", "xb") as file:
            file.write(defaults)
    except FileExistsError:
        sys.exit("config.yaml already exists here, and was left as it is.")
    except OSError as error:
        sys.exit(f"config.yaml could not be written: {error.strerror}")
    print("Wrote config.yaml. Keep the keys that you change, then: monitored-dyson run --cores N")
