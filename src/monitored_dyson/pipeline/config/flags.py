"""The config's layers on a command line. Snakemake keeps only the last of a repeated flag."""

import argparse
from dataclasses import dataclass
from itertools import chain


@dataclass(frozen=True)
class Flags:
    files: list[str]  # of every --configfile
    entries: list[str]  # of every --config
    directory: str
    repeated: list[str]  # which of those two flags stand more than once
    merged: list[str]  # the same command line with each of them once


def config_flags(words: list[str]) -> Flags:
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--config", "-C", nargs="*", action="append", default=[])
    parser.add_argument("--configfile", "--configfiles", nargs="*", action="append", default=[])
    parser.add_argument("--directory", "-d", nargs="?", default=".", const=".")
    given, rest = parser.parse_known_args(words)
    files, entries = list(chain(*given.configfile)), list(chain(*given.config))
    repeated = [f"--{flag}" for flag in ("config", "configfile") if len(getattr(given, flag)) > 1]
    if repeated:
        words = ["--configfile", *files] * bool(files) + ["--config", *entries] * bool(entries)
        words += ["--directory", given.directory, *rest]
    return Flags(files, entries, given.directory, repeated, words)
