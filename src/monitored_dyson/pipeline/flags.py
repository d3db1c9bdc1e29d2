"""The config's layers on a command line. Snakemake keeps only the last of a repeated flag."""

import argparse


def config_flags(words: list[str]) -> argparse.Namespace:
    """Every `configfile` and every `config` entry in order, and the working `directory`."""
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False, exit_on_error=False)
    parser.add_argument("--config", "-C", nargs="*", action="extend", default=[])
    parser.add_argument("--configfile", "--configfiles", nargs="*", action="extend", default=[])
    parser.add_argument("--directory", "-d", nargs="?", default=".", const=".")
    return parser.parse_known_args(words)[0]
