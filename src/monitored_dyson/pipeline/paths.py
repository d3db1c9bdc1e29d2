"""Where the package and its workflow lie."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
# The folder with the Snakefile: inside a wheel, or at the top of a checkout.
ROOT = PACKAGE / "_project" if (PACKAGE / "_project").is_dir() else PACKAGE.parents[1]
