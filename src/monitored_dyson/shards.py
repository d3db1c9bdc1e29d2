"""Ensembles cut into shards, each with a seed and a file of its own.

A shard's seed comes from the config's seed, the ensemble's parameters and the shard's number.
So neither the core count, nor the order of jobs, nor the rest of the config can change a result.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import Any, Protocol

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
MAX_SHARDS = 10_000  # in one ensemble

SAMPLERS: dict[str, tuple[Callable, Callable, Callable]] = {
    "ensemble": (simulate, Ensemble.to_parquet, read_parquet),
    "rare_events": (sample_rare_events, write_rare_events, read_rare_events),
}


@dataclass(frozen=True)
class Shard:
    path: str
    kind: str
    arguments: dict[str, Any] = field(hash=False)
    seconds: float = 0  # a rough guess at the cost, for scheduling

    def sample(self) -> Ensemble | RareEventSample:
        return SAMPLERS[self.kind][0](**self.arguments)

    def write(self) -> None:
        SAMPLERS[self.kind][1](self.sample(), self.path)

    def read(self) -> Ensemble | RareEventSample:
        sample = SAMPLERS[self.kind][2](self.path)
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

    def shards(self, seed: int) -> list[Shard]:
        identity = digest(self.kind, self.parameters, seed)
        p = self.parameters
        folder = f"{p.get('method', 'rare')}-n{p['n']}-x{p.get('x', 0):g}-{identity[:12]}"
        return [
            Shard(
                f"results/ensembles/{folder}/{number}-{size}.parquet",
                self.kind,
                p | {"ntraj": size, "seed": int(digest(identity, number)[:15], 16)},
                size * self.seconds_each,
            )
            for number, size in enumerate(self.sizes())
        ]

    def sizes(self) -> list[int]:
        """Shards end at round totals, which do not depend on ntraj, so raising it adds shards."""
        trajectory_count(self.ntraj, self.values_each)
        most = min(SHARD_SECONDS / self.seconds_each, SHARD_VALUES / self.values_each)
        full = next(size for size, larger in _round_numbers() if larger > most)
        if self.ntraj > MAX_SHARDS * full:
            refuse("ntraj", f"at most {MAX_SHARDS * full:,} ({MAX_SHARDS:,} shards)", self.ntraj)
        sizes, done = [], 0
        while done < self.ntraj:
            end = next(
                size
                for size, _ in _round_numbers()
                if size > max(done, min(self.first_shard, full) - 1)
            )
            end = min(end if done < full else self.ntraj, (done // full + 1) * full, self.ntraj)
            sizes.append(end - done)
            done = end
        return sizes


def _round_numbers() -> Iterator[tuple[int, int]]:
    """1, 2, 5, 10, 20, ..., each with its successor."""
    for power in count():
        for size, larger in ((1, 2), (2, 5), (5, 10)):
            yield size * 10**power, larger * 10**power


def _seconds_a_step(n: int) -> float:
    # Shard sizes follow from this formula, so changing it changes every stored result.
    return 1e-6 * (1 + 0.08 * n**2 + 1e-4 * n**3)


def plan_simulation(ntraj: int, **arguments: Any) -> Plan:
    """The plan for `simulate` with these arguments."""
    model = make_model(**arguments)
    steps = max(model.steps, 1) * (3 if model.method == "protocol" else 1)
    return Plan("ensemble", model.parameters, ntraj, steps * _seconds_a_step(model.n), model.values)


def plan_rare_events(ntraj: int, n: int, times: ArrayLike) -> Plan:
    """The plan for `sample_rare_events` with these arguments."""
    parameters = rare_event_parameters(n, times)
    values = n * len(parameters["times"])
    return Plan("rare_events", parameters, ntraj, 2 * values * _seconds_a_step(n), values)


class Averaged(Protocol):
    def mean(self, observable: Callable[[Any], Array]) -> Estimate: ...


@dataclass(frozen=True)
class Shards:
    """The shards of one ensemble, and the way to get at their content."""

    shards: list[Shard]
    load: Callable[[Shard], Any] = Shard.read

    def mean(self, observable: Callable[[Any], Array]) -> Estimate:
        """The mean of a quantity with one row a trajectory, reading one shard at a time."""
        return mean_of(observable(self.load(shard)) for shard in self.shards)


Plans = Mapping[Any, Plan]
Ensembles = Mapping[Any, Shards]
