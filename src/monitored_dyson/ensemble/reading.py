"""Ensembles from one file or many."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Iterable, Iterator
from os import PathLike
from pathlib import Path
from typing import Any

from monitored_dyson.dynamics.model import model_of
from monitored_dyson.ensemble.origins import not_repeated
from monitored_dyson.ensemble.reading_one_file import load
from monitored_dyson.ensemble.run import Ensemble
from monitored_dyson.support.arguments import refuse


def read_parquet(path: str | PathLike[str] | Iterable[str | PathLike[str]]) -> Ensemble:
    """Open a file written by `Ensemble.to_parquet`, a list of them, or a folder of them.

    Several files are joined. One whose trajectories are all in other files is left out, with a
    warning. There is no warning for a build's shard that was redone when `ntraj` was raised.

    Args:
        path: The name of a file or a folder, or a list of such names.

    Returns:
        An `Ensemble`.

    Example:
        >>> from monitored_dyson import simulate
        >>> simulate(n=2, times=1, ntraj=10).to_parquet("run.parquet")
        >>> len(read_parquet("run.parquet"))
        10
    """
    paths = list(_files_to_read([path] if isinstance(path, str | bytes | PathLike) else path))
    if not paths:
        refuse("path", "a Parquet file, or a list or a folder with at least one", path)
    runs = list(map(load, paths))
    if len(runs) > 1 and len({model_of(run.parameters) for run in runs}) == 1:
        runs = _without_repeats(paths, runs)
    try:
        return Ensemble.join(*runs)
    except ValueError as error:
        raise ValueError(f"The files of {str(path)[:200]} cannot be joined: {error}") from None


def _without_repeats(paths: list[Path], runs: list[Ensemble]) -> list[Ensemble]:
    """The runs of these files, less those whose trajectories are all in other files."""
    kept = not_repeated([run._sources() for run in runs])
    kept_shards = {_shard_identity(paths[i]) for i in kept} - {None}
    for i in sorted(set(range(len(runs))) - set(kept)):
        if _shard_identity(paths[i]) in kept_shards:  # it was redone with more trajectories
            continue
        if runs[i].parameters["seed"] is None:
            reason = (
                "are copies or other continuations of some in the other files. Continuations of "
                "one trajectory share their past, whatever their seeds, so read each file alone."
            )
        else:
            reason = (
                "have the seeds and numbers of some in the other files. Give each run its own seed."
            )
        warnings.warn(f"{paths[i]} was left out, because its trajectories {reason}", stacklevel=3)
    return [runs[i] for i in kept]


def _shard_identity(path: Path) -> tuple[Path, str] | None:
    """The folder and number of a file that is named NUMBER-NTRAJ, as a build's shards are."""
    match = re.fullmatch(r"(\d+)-\d+", path.stem)
    return (path.parent, match[1]) if match else None


def _files_to_read(paths: Iterable[Any]) -> Iterator[Path]:
    def in_number_order(path: Path) -> list:
        """A key for sorting that puts run2 before run10."""
        pieces = re.split(r"(\d+)", path.name)  # text and numbers in turn
        return [int(piece) if piece.isdecimal() else piece for piece in pieces]

    for path in (Path(os.fsdecode(each)).expanduser() for each in paths):
        if path.is_dir():
            # On a shared drive, a Mac keeps the attributes of NAME in a file ._NAME.
            inside = [file for file in path.glob("*.parquet") if not file.name.startswith("._")]
            yield from sorted(inside, key=in_number_order)
        else:
            yield path
