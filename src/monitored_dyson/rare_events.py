"""Mean eigenvalues at late times, where an ordinary mean over trajectories fails."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from monitored_dyson.dynamics import rare
from monitored_dyson.dynamics.batches import batches, resolve_seed
from monitored_dyson.dynamics.model import increasing_times, trajectory_count
from monitored_dyson.ensemble.estimates import Estimate, mean_of
from monitored_dyson.support import rows, storage
from monitored_dyson.support.arguments import Array, integer, reals

MAX_N = 256


@dataclass(frozen=True, eq=False, repr=False)
class RareEventSample:
    """Independent, unbiased estimates of the Born means ⟨λ_α⟩.

    Attributes:
        parameters: The arguments with which `sample_rare_events` gives this sample again.
        samples: The estimates, of shape (ntraj, len(times), n).

    Example:
        >>> sample_rare_events(n=3, times=[1, 2], ntraj=100, seed=1).mean.shape
        (2, 3)
    """

    parameters: dict[str, Any]
    samples: Array

    @property
    def mean(self) -> Array:
        """⟨λ_α⟩, of shape (len(times), n), ascending."""
        return self._estimate().value

    @property
    def stderr(self) -> Array:
        """The standard error of `mean`."""
        return self._estimate().stderr

    def _estimate(self) -> Estimate:
        return mean_spectrum([self.samples])

    def __repr__(self) -> str:
        return f"<RareEventSample: {self.parameters}>"


def mean_spectrum(chunks: Iterable[Array]) -> Estimate:
    """The mean of spectra that sum to 1. Each chunk has a row for each of its trajectories.

    The top eigenvalue is averaged as λ_n - 1 = -Σ others. Its own spread would be round-off.
    """

    def with_deficit(spectra: Array) -> Array:
        rest = spectra[..., :-1]
        return np.concatenate([rest, -rest.sum(axis=-1, keepdims=True)], axis=-1)

    mean = mean_of(map(with_deficit, chunks))
    mean.value[..., -1] += 1
    return mean


def sample_rare_events(
    n: int, times: ArrayLike, *, ntraj: int = 4000, seed: int | np.random.Generator | None = None
) -> RareEventSample:
    """Estimate the Born means ⟨λ_α⟩ from I/n at x = 0 by importance sampling.

    At late times ⟨λ_α⟩ comes from rare trajectories. This samples them on purpose, and weights each
    by the ratio of the true law to the law that it was sampled from. Each time and each α is
    sampled separately, so the samples are not trajectories.

    Args:
        n: Dimension of the Hilbert space, from 2 to 256.
        times: Increasing values of Γt, up to 200n, where all means but the largest underflow.
        ntraj: Number of samples. 4000 give errors of about 2%, however small the mean.
        seed: As in `simulate`.

    Returns:
        A `RareEventSample`, with `.mean` and `.stderr`.

    Example:
        >>> sample = sample_rare_events(4, [20.0], seed=1)
        >>> bool(sample.stderr[0, 0] < 0.03 * sample.mean[0, 0] < 1e-28)
        True
    """
    parameters = rare_event_parameters(n, times)
    n, shape = parameters["n"], (len(parameters["times"]), parameters["n"])
    ntraj = trajectory_count(ntraj, shape[0] * shape[1])
    seed = resolve_seed(seed)

    samples = np.empty((ntraj, *shape))
    for place, count, rng in batches(ntraj, n, seed):
        for i, t in enumerate(parameters["times"]):
            samples[place, i] = rare.sample(n, t, count, rng)
    return RareEventSample(parameters | {"ntraj": ntraj, "seed": seed}, samples)


def rare_event_parameters(n: Any, times: Any) -> dict[str, Any]:
    n = integer("n", n, 2, MAX_N)
    return {"n": n, "times": increasing_times(reals("times", times, 0, 200 * n))}


def write_rare_events(sample: RareEventSample, path: storage.FilePath) -> None:
    times = np.array(sample.parameters["times"])
    columns = rows.long_format(times, {"sample": sample.samples})
    storage.write(path, columns, "rare_events", sample.parameters)


def read_rare_events(path: storage.FilePath) -> RareEventSample:
    with storage.opened(path, "rare_events") as (source, header):
        parameters = header["parameters"]
        samples = np.empty((parameters["ntraj"], len(parameters["times"]), parameters["n"]))
        for places, batch in rows.placed_batches(path, source, parameters):
            samples.put(places, rows.numbers(path, batch, "sample"))
    return RareEventSample(parameters, samples)
