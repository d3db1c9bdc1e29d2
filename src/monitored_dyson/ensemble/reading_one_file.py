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
from monitored_dyson.ensemble.writing import COLUMNS, as_real_rows, piece_name
from monitored_dyson.support import rows, storage
from monitored_dyson.support.arguments import Array
from monitored_dyson.support.storage import FilePath


def load(path: FilePath) -> Ensemble:
    with storage.opened(path, "ensemble") as (source, header):
        parameters = {key: _lists_to_tuples(value) for key, value in header["parameters"].items()}
        # From format 3 on, the times and the initial state are in the columns instead.
        if header["format_version"] >= 3:
            parameters["times"] = _read_times(path, source)
            parameters["initial"] = _read_initial(path, source, parameters, header["initial"])
        arrays = _read_arrays(path, source, parameters)

        # Format 2 lists the origins in its header. Later formats have columns for them.
        listed = header.get("origins")
        origins = from_stretches(listed) if listed else _origins(path, source, parameters["ntraj"])

    past = _read_past(header, parameters)
    if past.biased:
        warnings.warn(f"The states in {path} {BIASED}", stacklevel=3)
    return Ensemble(parameters, **arrays, _origins=origins, _past=past)


def _read_past(header: Mapping[str, Any], parameters: Mapping[str, Any]) -> Past:
    extensions = _lists_to_tuples(header.get("extensions", []))
    if "biased" in header:
        return Past(extensions, header["biased"], header.get("resolution"))
    # Before NumPy's version was recorded, a Hamiltonian that now `turns_at_once` gave a bias.
    from_old_release = "numpy_version" not in header
    return Past(extensions, from_old_release and model_of(parameters).turns_at_once)


def _read_times(path: FilePath, source: pq.ParquetFile) -> tuple[float, ...]:
    times: set[float] = set()
    for batch in rows.batches(path, source, columns=["t"]):
        times.update(rows.column(path, batch, "t").unique().to_pylist())
    return tuple(sorted(times))


def _read_initial(
    path: FilePath, source: pq.ParquetFile, parameters: Mapping[str, Any], layout: Mapping | None
) -> tuple | None:
    """The initial state, which is a list on the first row of trajectory 0."""
    if not layout:
        return None
    initial = np.empty((1, *layout["shape"]), complex if layout["complex"] else float)
    columns = [*storage.INDEX, "initial"]
    for places, batch in rows.placed_batches(path, source, parameters, columns=columns):
        _fill_from_lists(path, batch, "initial", places == 0, places[places == 0], initial)
    return _lists_to_tuples(initial[0].tolist())


def _read_arrays(
    path: FilePath, source: pq.ParquetFile, parameters: Mapping[str, Any]
) -> dict[str, Array]:
    """The spectra, and the other arrays that the run has for each trajectory."""
    model = model_of(parameters)
    arrays = allocate(model, parameters["ntraj"])
    # Rows that hold lists are larger, so fewer of them make a batch.
    rows_each = len(model.times) * model.n  # of one trajectory
    batch_rows = max(1, rows.BATCH_ROWS * rows_each // model.values)
    # A row's place is the index of its eigenvalue in the flattened array.
    for places, batch in rows.placed_batches(path, source, parameters, batch_rows):
        is_first = places % rows_each == 0  # of its trajectory
        for name, array in arrays.items():
            if name in COLUMNS:
                values = rows.numbers(path, batch, COLUMNS[name])
                array.put(places, rows.of_type(path, values, float))
            else:
                _fill_from_lists(path, batch, name, is_first, places[is_first] // rows_each, array)
    return arrays


def _origins(path: FilePath, source: pq.ParquetFile, ntraj: int) -> Origins | None:
    """The seed and number of each trajectory, or None if the file is one whole run."""
    if "origin_seed" not in source.schema_arrow.names:
        return None
    run, number = np.empty(ntraj, np.int32), np.empty(ntraj, np.int32)  # as in `Origins`
    seeds: dict[str, int] = {}  # the position of each seed met so far
    columns = ["trajectory", "origin_seed", "origin_trajectory"]
    for batch in rows.batches(path, source, batch_size=rows.BATCH_ROWS, columns=columns):
        trajectory, row = np.unique(rows.numbers(path, batch, "trajectory"), return_index=True)
        run[trajectory] = _positions(rows.column(path, batch, "origin_seed").take(row), seeds)
        number[trajectory] = rows.numbers(path, batch, "origin_trajectory")[row]
    return Origins(list(seeds), run, number)


def _positions(seeds: pa.Array, known: dict[str, int]) -> Array:
    """The position of each seed among the known ones, to which new ones are added."""
    # Many trajectories share a seed, so only the distinct seeds are looked up.
    encoded = seeds.dictionary_encode()
    distinct, which = np.unique(encoded.indices.to_numpy(), return_inverse=True)
    names = encoded.dictionary.take(distinct).tolist()
    positions = [known.setdefault(seed, len(known)) for seed in names]
    return np.array(positions, np.int32)[which]


def _fill_from_lists(
    path: FilePath, batch: pa.RecordBatch, name: str, has_list: Array, owners: Array, array: Array
) -> None:
    """Fill `array[owners]` from the lists on the rows that `has_list` marks.

    A list that is too long for one cell goes on in the columns name_1, name_2 and so on.
    """
    flat = as_real_rows(array)
    wrong_lengths = storage.damaged(path, f"has a column {name} of the wrong lengths")

    filled = 0  # how many of each trajectory's values the earlier pieces held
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


def _lists_to_tuples(value: Any) -> Any:
    return tuple(map(_lists_to_tuples, value)) if isinstance(value, list) else value
