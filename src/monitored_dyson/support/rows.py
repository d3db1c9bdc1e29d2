"""Arrays of shape (trajectory, time, alpha) as the rows of a table, and the way back.

alpha is an eigenvalue's rank. A file is read in batches, and its rows may come in any order.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from monitored_dyson.support.arguments import Array
from monitored_dyson.support.storage import INDEX, FilePath, damaged, naming_damage

BATCH_ROWS = 2**15  # a few megabytes
MISPLACED = "has other trajectories, times or ranks than its header says"


def long_format(times: Array, values: dict[str, Array], first: int = 0) -> dict[str, Array]:
    """Columns with one row for each entry of the arrays. Trajectories count from `first`."""
    shape = next(iter(values.values())).shape
    trajectory, time, alpha = np.indices(shape, dtype=np.int32).reshape(3, -1)
    index = {"trajectory": trajectory + first, "t": times[time], "alpha": alpha + 1}
    return index | {name: array.ravel() for name, array in values.items()}


def batches(path: FilePath, source: pq.ParquetFile, **options: Any) -> Iterator[pa.RecordBatch]:
    with naming_damage(path):
        yield from source.iter_batches(use_threads=False, **options)


def placed_batches(
    path: FilePath,
    source: pq.ParquetFile,
    parameters: Mapping[str, Any],
    size: int = BATCH_ROWS,
    **options: Any,
) -> Iterator[tuple[Array, pa.RecordBatch]]:
    """Each batch with the places of its rows in the flattened array. Each place must come once."""
    times = np.array(parameters["times"])
    shape = (parameters["ntraj"], len(times), parameters["n"])
    if source.metadata.num_rows != np.prod(shape):
        raise damaged(path, f"has {source.metadata.num_rows} rows, not {np.prod(shape)}")

    seen = np.zeros(np.prod(shape), bool)
    for batch in batches(path, source, batch_size=size, **options):
        trajectory, t, alpha = (numbers(path, batch, name) for name in INDEX)
        try:
            time = np.searchsorted(times, t)  # the index of each row's t
            places = np.ravel_multi_index((trajectory, time, alpha - 1), shape)  # alpha is from 1
        except (TypeError, ValueError):
            raise damaged(path, MISPLACED) from None
        if (times[time] != t).any():
            raise damaged(path, MISPLACED)
        seen[places] = True
        yield places, batch
    if not seen.all():
        raise damaged(path, MISPLACED)


def column(path: FilePath, batch: pa.RecordBatch, name: str) -> pa.Array:
    if batch.schema.names.count(name) != 1 or batch[name].null_count:
        raise damaged(path, f"lacks the column {name}, or some of its values")
    return batch[name]


def numbers(path: FilePath, batch: pa.RecordBatch, name: str) -> Array:
    return column(path, batch, name).to_numpy(zero_copy_only=False)


def of_type(path: FilePath, values: Array, kind: Any) -> Array:
    if values.dtype != kind:
        raise damaged(path, "has a column of the wrong size or type")
    return values
