"""Hold each tracked file in results/ and figures/ against the last commit's, up to round-off."""

import re
import shutil
import subprocess
import sys
import tempfile
from itertools import zip_longest
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.testing.compare import compare_images
from matplotlib.testing.exceptions import ImageComparisonFailure

from monitored_dyson.experiments.experiment import experiment
from monitored_dyson.pipeline.config.loading import FIGURES
from monitored_dyson.pipeline.freshness.code import content
from monitored_dyson.pipeline.freshness.receipts import read_receipt
from monitored_dyson.pipeline.manifest.allowances import OF_CLAIMS, OF_WORST, allowances

# The root mean square change of a colour, out of 255. Other processors gave up to 0.007, and one
# moved marker gives more than 0.1.
PICTURE_TOLERANCE = 0.05
NUMBER = re.compile(r"-?\d+\.?\d*(?:e[-+]?\d+)?")


def git(*arguments: str) -> bytes:
    return subprocess.run(["git", *arguments], check=True, stdout=subprocess.PIPE).stdout


def same_picture(committed: bytes, built: Path) -> bool:
    with tempfile.TemporaryDirectory() as folder:  # the comparison leaves a picture of its own
        old, new = Path(folder, "old.png"), Path(folder, "new.png")
        old.write_bytes(committed)
        shutil.copy(built, new)
        try:
            return compare_images(str(old), str(new), PICTURE_TOLERANCE) is None
        except (ImageComparisonFailure, OSError):  # it has another size, or it is no picture
            return False


def same_table(committed: bytes, built: Path) -> bool:
    """Round-off may flip the last digit that is printed, and it moves a few columns by more."""
    separator = "," if built.suffix == ".csv" else "|"
    digits = 7 if built.suffix == ".csv" or built.stem == "errata" else 4
    relative = 2 * 10.0 ** (1 - digits)

    old = [line.split(separator) for line in committed.decode(errors="replace").splitlines()]
    new = [line.split(separator) for line in built.read_text("utf-8").splitlines()]
    if list(map(len, old)) != list(map(len, new)):
        return False
    allowed_by_line = allowances_by_line(built, len(new))
    names = []
    for old_cells, new_cells, allowed in zip(old, new, allowed_by_line, strict=True):
        if len(new_cells) == 1:  # a line of text, after which a new table may begin
            names = []
        elif not names:
            names = [cell.strip() for cell in new_cells]
        for name, old_cell, new_cell in zip_longest(names, old_cells, new_cells, fillvalue=""):
            if not same_cell(old_cell, new_cell, relative, absolute=allowed.get(name, 0)):
                return False
    return True


def allowances_by_line(built: Path, lines: int) -> list[dict[str, float]]:
    """How far each column may move. A figure's allowances are for its solved rows alone."""
    if built.stem not in FIGURES:
        return [{"worst": OF_WORST, "order": OF_CLAIMS["columns"]["rate"]}] * lines
    figure = experiment(built.stem)
    solved = allowances(figure.solved)["columns"]
    if not figure.solved_rows:
        return [solved] * lines
    is_solved = [False, *pd.read_csv(built).eval(figure.solved_rows)]  # the header comes first
    return [solved if line_is_solved else {} for line_is_solved in is_solved]


def same_cell(old: str, new: str, relative: float, absolute: float) -> bool:
    if NUMBER.split(old) != NUMBER.split(new):  # the words between the numbers
        return False
    old_numbers, new_numbers = (np.array(NUMBER.findall(cell), float) for cell in (old, new))
    return np.allclose(old_numbers, new_numbers, rtol=relative, atol=absolute)


def fault(name: str) -> str | None:
    built = Path(name)
    receipt = read_receipt(name)
    if receipt is None or receipt["sha256"] != content(built):
        return "no build has made it"
    same = same_picture if built.suffix == ".png" else same_table
    return None if same(git("show", f"HEAD:./{name}"), built) else "the build made another one"


if __name__ == "__main__":
    listing = git("ls-tree", "-rz", "--name-only", "HEAD", "results", "figures")
    names = listing.decode().split("\0")[:-1]
    faults = [f"  {name}: {reason}" for name in names if (reason := fault(name))]
    if faults:
        advice = "Build everything. If the change is meant, commit the files that the build made."
        sys.exit(
            "\n".join(["These committed files are not what the code builds:", *faults, advice])
        )
    print(f"All {len(names)} committed files in results/ and figures/ are what the code builds.")
