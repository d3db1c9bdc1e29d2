"""Ensembles cut into shards, each with a seed and a file of its own.

A shard's seed comes from the config's seed, the ensemble's parameters and the shard's number.
So neither the core count, nor the order of jobs, nor the rest of the config can change a result.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple, Protocol

from numpy.typing import ArrayLike

from monitored_dyson.dynamics.model import make_model, trajectory_count
from monitored_dyson.ensemble import Ensemble, read_parquet
from monitored_dyson.ensemble.estimates import Estimate, mean_of
from monitored_dyson.rare_events import (
    RareEventSample,
    rare_event_parameters,
    read_rare_events,
    sample_rare_events,
    write_rare_events,
)
from monitored_dyson.simulation import simulate
from monitored_dyson.support.arguments import Array, refuse
from monitored_dyson.support.storage import damaged, digest

SHARD_SECONDS = 8  # long enough to hide the start of a job, short enough to share out evenly
SHARD_VALUES = 10**6  # bounds the memory of a job
PYTHON_STEP = 6e-5  # seconds that each step of a shard costs, however few its trajectories
MAX_SHARDS = 10_000  # in one ensemble


class Sampler(NamedTuple):
    sample: Callable
    write: Callable
    read: Callable


SAMPLERS = {
    "ensemble": Sampler(simulate, Ensemble.to_parquet, read_parquet),
    "rare_events": Sampler(sample_rare_events, write_rare_events, read_rare_events),
}


@dataclass(frozen=True)
class Shard:
    path: str
    kind: str
    arguments: dict[str, Any] = field(hash=False)
    seconds: float = 0  # a rough guess at the cost, for scheduling

    def sample(self) -> Ensemble | RareEventSample:
        return SAMPLERS[self.kind].sample(**self.arguments)

    def write(self) -> None:
        SAMPLERS[self.kind].write(self.sample(), self.path)

    def read(self) -> Ensemble | RareEventSample:
        sample = SAMPLERS[self.kind].read(self.path)
        if digest(sample.parameters) != digest(self.arguments):
            raise damaged(self.path, "holds another ensemble than its name says")
        return sample


@dataclass(frozen=True)
class Plan:
    """An ensemble that is yet to be sampled."""

    kind: str
    parameters: dict[str, Any]
    ntraj: int
    seconds_each: float
    values_each: int
    checks_only: bool = False  # the figure can be drawn without it
    first_shard: float = math.inf  # if smaller than the others, shards grow from this size
    overhead: float = 0  # seconds for each shard, beside those for its trajectories

    def shards(self, seed: int) -> list[Shard]:
        identity = digest(self.kind, self.parameters, seed)
        method, x = self.parameters.get("method", "rare"), self.parameters.get("x", 0)
        folder = f"results/ensembles/{method}-n{self.parameters['n']}-x{x:g}-{identity[:12]}"
        shards = []
        for number, size in enumerate(self.sizes()):
            own_seed = int(digest(identity, number)[:15], 16)  # 60 bits, which fit an int64
            arguments = self.parameters | {"ntraj": size, "seed": own_seed}
            path = f"{folder}/{number}-{size}.parquet"
            seconds = size * self.seconds_each + self.overhead
            shards.append(Shard(path, self.kind, arguments, seconds))
        return shards

    def sizes(self) -> list[int]:
        """The number of trajectories in each shard."""
        trajectory_count(self.ntraj, self.values_each)
        largest = min(SHARD_SECONDS / self.seconds_each, SHARD_VALUES / self.values_each)
        *smaller, full = _round_numbers_up_to(largest)  # `full` is the size of a regular shard
        if self.ntraj > MAX_SHARDS * full:
            refuse("ntraj", f"at most {MAX_SHARDS * full:,} ({MAX_SHARDS:,} shards)", self.ntraj)

        # Shards end at totals such as 1000, 2000, 5000, 10000, 15000 and 20000. These do not depend
        # on ntraj, so raising it keeps the shards that are full.
        growing = [end for end in smaller if self.first_shard <= end < self.ntraj]
        regular = range(full, self.ntraj, full)
        ends = [0, *growing, *regular, self.ntraj]
        return [end - start for start, end in pairwise(ends)]


def _round_numbers_up_to(limit: float) -> list[int]:
    """The numbers 1, 2, 5, 10, 20, 50 and so on, up to a limit. The list always has the 1."""
    decades = len(str(int(limit)))
    numbers = [digit * 10**power for power in range(decades) for digit in (1, 2, 5)]
    return [number for number in numbers if number <= max(limit, 1)]


def _seconds_a_step(n: int) -> float:
    # A rough fit to timings: a fixed cost, sampling the matrix, and diagonalising it.
    # Shard sizes follow from this formula, so changing it changes every stored result.
    return 1e-6 * (1 + 0.08 * n**2 + 1e-4 * n**3)


def plan_simulation(ntraj: int, **arguments: Any) -> Plan:
    """The plan for `simulate` with these arguments."""
    model = make_model(**arguments)
    steps = max(model.steps, 1)
    if model.method == "protocol":  # whose step needs eigenvectors, and costs about three others
        steps *= 3
    seconds_each = steps * _seconds_a_step(model.n)
    overhead = model.steps * PYTHON_STEP
    return Plan("ensemble", model.parameters, ntraj, seconds_each, model.values, overhead=overhead)


def plan_rare_events(ntraj: int, n: int, times: ArrayLike) -> Plan:
    """The plan for `sample_rare_events` with these arguments."""
    parameters = rare_event_parameters(n, times)
    values = n * len(parameters["times"])  # each costs about two steps: a spectrum, and its weight
    return Plan("rare_events", parameters, ntraj, 2 * values * _seconds_a_step(n), values)


class Averaged(Protocol):
    def mean(self, observable: Callable[[Any], Array]) -> Estimate: ...


@dataclass(frozen=True)
class Shards:
    """The shards of one ensemble, and the way to get at their content."""

    shards: list[Shard]
    load: Callable[[Shard], Any] = Shard.read

    def runs(self) -> Iterator[Any]:
        """The content of each shard, read one at a time."""
        return map(self.load, self.shards)

    def mean(self, observable: Callable[[Any], Array]) -> Estimate:
        """The mean of a quantity with one row a trajectory."""
        return mean_of(map(observable, self.runs()))

    def mean_in_blocks(
        self, values: Callable[[Any], Array], expand: Callable[[Array], Array]
    ) -> Estimate:
        """The mean of `expand(values(run))`, where `expand` makes a trajectory's row much longer.

        A histogram does that. So `expand` gets only a block of a shard's trajectories at a time.
        """

        def blocks() -> Iterator[Array]:
            for rows in map(values, self.runs()):
                size = max(1, SHARD_VALUES // expand(rows[:1]).size)
                for start in range(0, len(rows), size):
                    yield expand(rows[start : start + size])

        return mean_of(blocks())


Plans = Mapping[Any, Plan]
Ensembles = Mapping[Any, Shards]
