"""What a figure's folder holds, and how a job finds one part of it.

__init__.py     EXPERIMENT, which says where the figure goes.
settings.py     Theory has the config keys that the prediction may see, and Settings has them all.
prediction.py   The theory, as a table. It sees no simulation.
analysis.py     The ensembles that are needed, the table that is made of them, and its checks.
                Ours gather the checks of plotted points in `check_points`, for the tests.
plot.py         A picture of both tables. It computes no physics.

These may be left out:

caption.rst     The picture's caption in the report.
line_checks.py  Checks of the plotted lines of theory.
paper_plot.py   A second picture in the paper's own form, with paper_caption.rst.
cost.py         The CPU time of a slow prediction, for the notice of a long build.

pipeline/theory_setup.py and pipeline/setups.py give the functions of each module, with their types.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from types import ModuleType

FOLDER = Path(__file__).resolve().parent


@dataclass(frozen=True)
class Experiment:
    position: int  # in the table of checks
    figure: str  # under figures/. One that starts with "beyond" is an extension.
    # The columns that come from the numerical solver, which magnifies round-off. A mapping also
    # says how far each one's checksum may move. docs/checks.md says how that is measured.
    solved: Sequence[str] | Mapping[str, float] = ()
    solved_rows: str = ""  # a pandas query for the rows that come from it, unless all do

    @property
    def lacks_allowances(self) -> bool:
        """Whether it only lists its solved columns. All its checks then count as solved too."""
        return bool(self.solved) and not isinstance(self.solved, Mapping)


def experiment(kind: str) -> Experiment:  # `kind` is the folder's name, such as "fig1"
    return import_module(f"{__package__}.{kind}").EXPERIMENT


def folders() -> list[str]:
    """The names of the folders that hold a figure, or the start of one."""
    names = {file.parent.name for file in FOLDER.glob("*/*.py")}
    return sorted(filter(str.isidentifier, names))  # which leaves out a backup such as fig3.bak


def what_is_missing(kind: str) -> str | None:
    """The first thing that a figure's folder must have and lacks."""
    if not hasattr(import_module(f"{__package__}.{kind}"), "EXPERIMENT"):
        return "EXPERIMENT in its __init__.py"
    needed = ("settings", "prediction", "analysis", "plot")
    return next((f"{name}.py" for name in needed if not has_part(kind, name)), None)


def part(kind: str, name: str) -> ModuleType:
    """One of the folder's modules, such as "plot"."""
    return import_module(f"{__package__}.{kind}.{name}")


def has_part(kind: str, name: str) -> bool:
    return (FOLDER / kind / f"{name}.py").exists()


def part_files(kind: str, *names: str) -> list[Path]:
    """The files that a job loads for those of these modules that the figure has."""
    stems = ["__init__", "settings", *names]
    return [FOLDER / kind / f"{stem}.py" for stem in stems if has_part(kind, stem)]
