"""Check that the last commit has each table and picture that the present code and config build."""

import re
import shutil
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

from monitored_dyson.pipeline.config.loading import FIGURES, ConfigError, load_config, setups

from differences import picture_difference, table_difference

PAGES = [f"results/tables/{name}.md" for name in ("checks", "claims", "equations", "errata")]
EVIDENCE = Path("logs/committed")  # where pictures that differ are kept


def output_of(command: list[str], failure: str) -> bytes:
    """Run a command. If it fails, end with the sentence `failure` and the command's own words."""
    try:
        done = subprocess.run(command, capture_output=True)
    except OSError as error:
        sys.exit(f"{failure} {error}")
    if done.returncode:
        sys.exit(f"{failure}\n{(done.stdout + done.stderr).decode(errors='replace')}")
    return done.stdout


def expected_files() -> list[str]:
    """What git should have. Any other file in it is the user's own, and is left alone."""
    try:
        all_setups = setups(load_config(["config.yaml"]))
    except ConfigError as error:
        sys.exit(f"Configuration error: {error}")
    files = [path for name in FIGURES for path in all_setups[name].files]
    return PAGES + [path for path in files if path.endswith((".csv", ".png"))]


def current_files(names: list[str]) -> set[str]:
    """The files that Snakemake would not make again on its way to `names`."""
    command = [sys.executable, "-m", "snakemake", *names, "--summary", "--cores", "1"]
    summary = output_of(command, "Snakemake could not say which files are up to date.")
    rows = [line.split("\t") for line in summary.decode().splitlines()]
    return {row[0] for row in rows if row[-1] == "no update"}


def committed_files() -> set[str]:
    command = ["git", "ls-tree", "-rz", "--name-only", "HEAD", "results", "figures"]
    listing = output_of(command, "This check needs git, and a repository with a commit.")
    return set(listing.decode(errors="replace").split("\0"))


def uncommitted_sources() -> list[str]:
    """Changes that may have made the results, and that the commit lacks."""
    command = ["git", "status", "--porcelain", "src", "workflow", "Snakefile", "config.yaml"]
    lines = output_of(command, "git could not list the changes.").decode().splitlines()
    return [line[3:] for line in lines]  # two letters of status and a space come first


def difference(name: str) -> str | None:
    # The filters turn a pointer of Git LFS into the file's content.
    command = ["git", "cat-file", "--filters", f"HEAD:./{name}"]
    committed = output_of(command, f"git could not read {name}.")
    if name.endswith(".png"):
        return picture_difference(committed, Path(name), EVIDENCE / name.removesuffix(".png"))
    return table_difference(committed, Path(name))


def warn_of_another_matplotlib() -> None:
    pin = re.search(r"^matplotlib==(\S+)", Path("requirements.txt").read_text("utf-8"), re.M)
    installed = version("matplotlib")
    if pin and pin[1] != installed:
        print(f"Matplotlib is {installed} and not the pinned {pin[1]}, so pictures may differ.")


def main() -> None:
    warn_of_another_matplotlib()
    in_git = committed_files()
    names = expected_files()
    current = current_files(names)
    shutil.rmtree(EVIDENCE, ignore_errors=True)

    faults = [f"  {name}: it has changes that are not committed" for name in uncommitted_sources()]
    for name in names:
        if name not in in_git:
            faults.append(f"  {name}: the last commit does not have it")
        elif name not in current:
            faults.append(f"  {name}: the present code and config have not built it")
        elif reason := difference(name):
            faults.append(f"  {name}: {reason}")
    if faults:
        advice = "Build everything. If the change is meant, commit the files that the build made."
        sys.exit("\n".join(["The last commit is not what the code builds:", *faults, advice]))
    print(f"The last commit has all {len(names)} tables and pictures, as the code builds them.")


if __name__ == "__main__":
    main()
