"""Reading one file of an ensemble, straight into its arrays. files.py writes them."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from monitored_dyson.dynamics.model import model_of
from monitored_dyson.ensemble.files import COLUMNS, piece_name
from monitored_dyson.ensemble.origins import Origins, from_stretches
from monitored_dyson.ensemble.past import BIASED, Past
from monitored_dyson.ensemble.run import Ensemble
from monitored_dyson.support import rows, storage
from monitored_dyson.support.arguments import Array
from monitored_dyson.support.rows import Path


def load(path: Path) -> Ensemble:
    with storage.opened(path, "ensemble") as (source, header):
        parameters = {key: _tuples(value) for key, value in header["parameters"].items()}
        # Format 2 lists the origins in its header.
        origins = from_stretches(header.pop("origins")) if header.get("origins") else None
        initial = None
        if header["format_version"] >= 3:  # the times and the initial state are in the columns
            parameters |= {"times": _times(path, source), "initial": None}
            if layout := header["initial"]:
                initial = np.empty((1, *layout["shape"]), complex if layout["complex"] else float)
        arrays, in_columns = _read_rows(path, source, parameters, initial)
    if initial is not None:
        parameters["initial"] = _tuples(initial[0].tolist())

    # The release that biased some states is the last one that did not record NumPy's version.
    biased = "numpy_version" not in header and model_of(parameters).turns_at_once
    past = Past(_tuples(header.get("extensions", [])), header.get("biased", biased))
    if past.biased:
        warnings.warn(f"The states in {path} {BIASED}", stacklevel=3)
    return Ensemble(parameters, **arrays, _origins=origins or in_columns, _past=past)


def _times(path: Path, source: pq.ParquetFile) -> tuple[float, ...]:
    times: set[float] = set()
    for batch in rows.batches(path, source, columns=["t"]):
        times.update(rows.column(path, batch, "t").unique().to_pylist())
    return tuple(sorted(times))


def _read_rows(
    path: Path, source: pq.ParquetFile, parameters: Mapping[str, Any], initial: Array | None
) -> tuple[dict[str, Array], Origins | None]:
    """The arrays and the origins that the columns hold. It also fills `initial`."""
    model, ntraj = model_of(parameters), parameters["ntraj"]
    arrays = {name: np.empty((ntraj, *shape), kind) for name, (shape, kind) in model.fields.items()}
    origins = None
    if "origin_seed" in source.schema_arrow.names:
        origins = Origins([], np.empty(ntraj, np.int32), np.empty(ntraj, np.int32))
    runs: dict[str, int] = {}  # the position of each seed among the origins

    # Rows that hold lists are larger, so fewer of them make a batch.
    rows_each = len(model.times) * model.n
    size = max(1, rows.BATCH_ROWS * rows_each // model.values)
    for places, batch in rows.placed_batches(path, source, parameters, size):
        # What belongs to a whole trajectory stands on its first row.
        is_first = places % rows_each == 0
        trajectories = places[is_first] // rows_each
        for name, array in arrays.items():
            if name in COLUMNS:
                values = rows.numbers(path, batch, COLUMNS[name])
                array.put(places, rows.of_type(path, values, float))
            else:
                _fill_from_lists(path, batch, name, is_first, trajectories, array)
        if initial is not None:
            _fill_from_lists(path, batch, "initial", places == 0, places[places == 0], initial)
        if origins:
            seed = rows.column(path, batch, "origin_seed").filter(is_first)
            origins.run[trajectories] = _run_numbers(seed, runs)
            origins.number[trajectories] = rows.numbers(path, batch, "origin_trajectory")[is_first]
    if origins:
        origins.seeds.extend(runs)
    return arrays, origins


def _run_numbers(seed: pa.Array, runs: dict[str, int]) -> Array:
    """The position of each seed in `runs`, to which the new ones are added."""
    encoded = seed.dictionary_encode()
    used, which = np.unique(encoded.indices.to_numpy(), return_inverse=True)
    positions = [
        runs.setdefault(text, len(runs)) for text in encoded.dictionary.take(used).tolist()
    ]
    return np.array(positions, np.int32)[which]


def _fill_from_lists(
    path: Path, batch: pa.RecordBatch, name: str, has_list: Array, owners: Array, array: Array
) -> None:
    """Fill `array[owners]` from the lists in the columns name, name_1, name_2 and so on."""
    flat = array.reshape(len(array), array[0].size)
    if np.iscomplexobj(flat):
        flat = flat.view(float)
    piece = filled = 0
    while piece == 0 or piece_name(name, piece) in batch.schema.names:
        lists = rows.column(path, batch, piece_name(name, piece))
        if not isinstance(lists, pa.ListArray | pa.LargeListArray):
            raise storage.damaged(path, f"has a column {name} that holds no lists")
        lengths = lists.value_lengths().to_numpy()
        width = lengths.max(initial=0)
        if (lengths != width * has_list).any() or filled + width > flat.shape[1]:
            raise storage.damaged(path, f"has a column {name} of the wrong lengths")
        values = rows.of_type(path, lists.flatten().to_numpy(zero_copy_only=False), flat.dtype)
        flat[owners, filled : filled + width] = values.reshape(len(owners), width)
        piece, filled = piece + 1, filled + width
    if len(owners) and filled < flat.shape[1]:
        raise storage.damaged(path, f"has a column {name} of the wrong lengths")


def _tuples(value: Any) -> Any:
    return tuple(map(_tuples, value)) if isinstance(value, list) else value
