"""How a built table or picture differs from the committed one, by more than round-off."""

import re
import shutil
from itertools import zip_longest
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.testing.compare import compare_images
from matplotlib.testing.exceptions import ImageComparisonFailure

from monitored_dyson.experiments.experiment import experiment
from monitored_dyson.pipeline.config.loading import FIGURES
from monitored_dyson.pipeline.manifest.allowances import OF_CLAIMS, OF_WORST, allowances

# The root mean square change of a colour, out of 255. Other processors gave up to 0.007, and one
# moved marker gives more than 0.1.
PICTURE_TOLERANCE = 0.05
NUMBER = re.compile(r"-?\d+\.?\d*(?:e[-+]?\d+)?")


def picture_difference(committed: bytes, built: Path, folder: Path) -> str | None:
    """If they differ, `folder` keeps both pictures and Matplotlib's picture of the difference."""
    folder.mkdir(parents=True)
    old, new = folder / "committed.png", folder / "built.png"
    old.write_bytes(committed)
    shutil.copy(built, new)
    try:
        if compare_images(str(old), str(new), PICTURE_TOLERANCE):
            return f"the build made another picture. See {folder}/built-failed-diff.png"
    except (ImageComparisonFailure, OSError):
        return f"the committed file has another size, or is no picture. See {folder}/"
    shutil.rmtree(folder)
    return None


def table_difference(committed: bytes, built: Path) -> str | None:
    """The first cell that differs by more than its last digit and its column's allowance."""
    separator = "," if built.suffix == ".csv" else r"(?<!\\)\|"  # a bar that is not escaped
    printed_digits = 7 if built.suffix == ".csv" or built.stem == "errata" else 4
    relative = 2 * 10.0 ** (1 - printed_digits)  # two units of the last digit, at most

    old_lines = committed.decode(errors="replace").splitlines()
    new_lines = built.read_text("utf-8").splitlines()
    allowed_by_line = allowances_by_line(built, len(new_lines))
    names = []
    lines = zip(old_lines, new_lines, allowed_by_line, strict=False)
    for number, (old_line, new_line, allowed) in enumerate(lines, 1):
        old_cells, new_cells = re.split(separator, old_line), re.split(separator, new_line)
        if len(new_cells) == 1:  # a line of text, after which a new table may begin
            names = []
        elif not names:
            names = [cell.strip() for cell in new_cells]
        for name, old, new in zip_longest(names, old_cells, new_cells, fillvalue=""):
            if not same_cell(old, new, relative, absolute=allowed.get(name, 0)):
                place = f"line {number}, column {name}" if name else f"line {number}"
                return f"in {place}, git has {old.strip()!r} and the build made {new.strip()!r}"
    if len(old_lines) != len(new_lines):
        return f"git has {len(old_lines)} lines and the build made {len(new_lines)}"
    return None


def allowances_by_line(built: Path, lines: int) -> list[dict[str, float]]:
    """How far each column may move. A figure allows that only in the rows from the solver."""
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
