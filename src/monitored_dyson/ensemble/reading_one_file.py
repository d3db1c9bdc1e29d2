"""Reading one file of an ensemble, straight into its arrays. writing.py writes them.

A file has a row for each eigenvalue. What belongs to a whole trajectory, such as its states, stands
as a list on that trajectory's first row. docs/data-format.md has the layout.
"""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from monitored_dyson.dynamics.model import model_of
from monitored_dyson.dynamics.sampling import allocate
from monitored_dyson.ensemble.origins import Origins, from_stretches
from monitored_dyson.ensemble.past import BIASED, Past
from monitored_dyson.ensemble.run import Ensemble
from monitored_dyson.ensemble.writing import COLUMNS, piece_name
from monitored_dyson.support import rows, storage
from monitored_dyson.support.arguments import Array
from monitored_dyson.support.rows import Path


def load(path: Path) -> Ensemble:
    with storage.opened(path, "ensemble") as (source, header):
        parameters = {key: _tuples(value) for key, value in header["parameters"].items()}
        # Format 2 lists the origins in its header. Later formats have columns for them.
        stretches = header.pop("origins", None)
        listed_origins = from_stretches(stretches) if stretches else None

        # From format 3 on, the times and the initial state are in the columns too.
        initial = None
        if header["format_version"] >= 3:
            parameters["times"] = _times(path, source)
            parameters["initial"] = None
            initial = _room_for_initial(header["initial"])
        arrays, origins = _read_rows(path, source, parameters, initial)
    if initial is not None:
        parameters["initial"] = _tuples(initial[0].tolist())

    past = _past(header, parameters)
    if past.biased:
        warnings.warn(f"The states in {path} {BIASED}", stacklevel=3)
    return Ensemble(parameters, **arrays, _origins=listed_origins or origins, _past=past)


def _past(header: Mapping[str, Any], parameters: Mapping[str, Any]) -> Past:
    extensions = _tuples(header.get("extensions", []))
    if "biased" in header:
        return Past(extensions, header["biased"], header.get("resolution"))
    # The release that biased some states is the last one that did not record NumPy's version.
    from_that_release = "numpy_version" not in header
    return Past(extensions, from_that_release and model_of(parameters).turns_at_once)


def _room_for_initial(layout: Mapping[str, Any] | None) -> Array | None:
    """It has a first axis of length 1, so that it can be filled like one trajectory's states."""
    if not layout:
        return None
    return np.empty((1, *layout["shape"]), complex if layout["complex"] else float)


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
    arrays = allocate(model, ntraj)
    origins = None
    if "origin_seed" in source.schema_arrow.names:
        origins = Origins([], np.empty(ntraj, np.int32), np.empty(ntraj, np.int32))
    seed_positions: dict[str, int] = {}

    # Rows that hold lists are larger, so fewer of them make a batch.
    rows_each = len(model.times) * model.n
    size = max(1, rows.BATCH_ROWS * rows_each // model.values)
    # A row's place is the index of its eigenvalue in the flattened array.
    for places, batch in rows.placed_batches(path, source, parameters, size):
        is_first = places % rows_each == 0  # of its trajectory
        trajectories = places[is_first] // rows_each
        for name, array in arrays.items():
            if name in COLUMNS:
                values = rows.numbers(path, batch, COLUMNS[name])
                array.put(places, rows.of_type(path, values, float))
            else:
                _fill_from_lists(path, batch, name, is_first, trajectories, array)
        if initial is not None:
            is_very_first = places == 0
            _fill_from_lists(path, batch, "initial", is_very_first, places[is_very_first], initial)
        if origins:
            seeds = rows.column(path, batch, "origin_seed").filter(is_first)
            numbers = rows.numbers(path, batch, "origin_trajectory")[is_first]
            origins.run[trajectories] = _positions(seeds, seed_positions)
            origins.number[trajectories] = numbers
    if origins:
        origins.seeds.extend(seed_positions)
    return arrays, origins


def _positions(seeds: pa.Array, known: dict[str, int]) -> Array:
    """The position of each seed among the known ones, to which new ones are added."""
    # Many trajectories share a seed, so only the distinct seeds are looked up.
    encoded = seeds.dictionary_encode()
    distinct, which = np.unique(encoded.indices.to_numpy(), return_inverse=True)
    positions = []
    for seed in encoded.dictionary.take(distinct).tolist():
        if seed not in known:
            known[seed] = len(known)
        positions.append(known[seed])
    return np.array(positions, np.int32)[which]


def _fill_from_lists(
    path: Path, batch: pa.RecordBatch, name: str, has_list: Array, owners: Array, array: Array
) -> None:
    """Fill `array[owners]` from the lists on the rows that `has_list` marks.

    A list that is too long for one cell goes on in the columns name_1, name_2 and so on.
    """
    flat = array.reshape(len(array), array[0].size)
    if np.iscomplexobj(flat):
        flat = flat.view(float)  # real and imaginary parts in turn
    wrong_lengths = storage.damaged(path, f"has a column {name} of the wrong lengths")

    filled = 0
    for column in _columns_of_pieces(batch, name):
        lists = rows.column(path, batch, column)
        if not isinstance(lists, pa.ListArray | pa.LargeListArray):
            raise storage.damaged(path, f"has a column {name} that holds no lists")
        lengths = lists.value_lengths().to_numpy()
        width = lengths.max(initial=0)
        expected_lengths = np.where(has_list, width, 0)
        if (lengths != expected_lengths).any() or filled + width > flat.shape[1]:
            raise wrong_lengths

        values = lists.flatten().to_numpy(zero_copy_only=False)
        values = rows.of_type(path, values, flat.dtype)
        flat[owners, filled : filled + width] = values.reshape(len(owners), width)
        filled += width
    if len(owners) and filled < flat.shape[1]:
        raise wrong_lengths


def _columns_of_pieces(batch: pa.RecordBatch, name: str) -> list[str]:
    columns = [name]
    while piece_name(name, len(columns)) in batch.schema.names:
        columns.append(piece_name(name, len(columns)))
    return columns


def _tuples(value: Any) -> Any:
    return tuple(map(_tuples, value)) if isinstance(value, list) else value
