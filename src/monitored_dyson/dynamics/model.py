"""The validated description of a simulation, and its grid of time steps."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from monitored_dyson.arguments import MAX_N, choice, integer, real, reals, refuse

METHODS = ("exact", "spectrum", "matrix", "protocol")

MAX_STEPS = 10**8  # of one trajectory
MAX_VALUES = 10**9  # in one result: 8 GB
MAX_REAL = 1e100  # keeps products of parameters within doubles

DEFAULT_BIAS = 1e-3  # the default step keeps the mean entropy within this

# Dephasing erases the past as exp(-x t), so what lies further back than this is below round-off.
MEMORY = 40.0


@dataclass(frozen=True)
class Model:
    """The arguments of `simulate` that fix the law of a trajectory, with no default left open."""

    n: int
    times: tuple[float, ...]
    x: float
    method: str
    dt: float | None
    average: str
    initial: tuple[float, ...] | None
    beta: int
    hamiltonian: float

    @property
    def born(self) -> bool:
        return self.average == "born"

    @property
    def start(self) -> np.ndarray:
        """The spectrum at t = 0."""
        return np.array(self.initial) if self.initial else np.full(self.n, 1 / self.n)

    def intervals(self) -> list[tuple[int, float]]:
        """For each requested time, the number and length of the equal steps that lead to it."""
        counts, spans = self._counts_and_spans()
        return [
            (int(count), span / max(count, 1)) for count, span in zip(counts, spans, strict=True)
        ]

    def _counts_and_spans(self) -> tuple[np.ndarray, np.ndarray]:
        spans = np.diff(self.times, prepend=0.0)
        if self.dt is None:
            return np.sign(spans), spans
        if self.x > 0 and self.method != "protocol":  # a record of outcomes must be whole
            spans = np.minimum(spans, MEMORY / self.x)
        # The factor keeps round-off in a span from adding a step.
        with np.errstate(over="ignore"):
            return np.ceil(np.minimum(spans / self.dt, MAX_REAL) * (1 - 1e-9)), spans

    @property
    def steps(self) -> int:
        return int(self._counts_and_spans()[0].sum())

    @property
    def values(self) -> int:
        """The size of one trajectory's result, in doubles. An outcome takes one byte."""
        return len(self.times) * self.n + (self.steps // 8 if self.method == "protocol" else 0)


def fastest_rate(x: float) -> float:
    """The rate, in units of Γ, at which the smallest eigenvalues turn over."""
    return x + 3.3


def default_step(method: str, n: int, x: float, beta: int) -> float:
    """A step with an entropy bias under DEFAULT_BIAS; docs/methods.md has the measurement."""
    if method == "protocol":  # first order
        return 3e-4 * beta / 2 / (1 + x / 4)
    # Born's drift is fast at small n. That shows where it is split off, or doubled by β = 1.
    if method == "matrix":
        return 0.15 / (fastest_rate(x) + 4 / (beta * n))
    return 0.2 / (fastest_rate(x) + (2 - beta) * 4 / n)


def make_model(
    n: Any,
    times: Any,
    x: Any = 0.0,
    method: Any = "auto",
    dt: Any = None,
    average: Any = "born",
    initial: Any = None,
    beta: Any = 2,
    hamiltonian: Any = 0.0,
) -> Model:
    """Validate the arguments of `simulate`, and settle the method and the step."""
    n = integer("n", n, 2, MAX_N)
    times = increasing_times(times)
    x = real("x", x, 0, MAX_REAL)
    method = choice("method", method, ("auto", *METHODS))
    dt = None if dt is None else real("dt", dt, 0, strict=True)
    average = choice("average", average, ("born", "unbiased"))
    initial = _initial_spectrum(initial, n)
    beta = choice("beta", beta, (1, 2))
    hamiltonian = real("hamiltonian", hamiltonian, 0, MAX_REAL)

    exact_needs = [("x", x, 0), ("initial", initial, None), ("beta", beta, 2)]
    unmet = [need for need in exact_needs if need[1] != need[2]]
    if method == "auto":
        method = "matrix" if hamiltonian else "spectrum" if unmet else "exact"
    if hamiltonian and method in ("exact", "spectrum"):
        refuse("hamiltonian", f"0 for method {method!r}, which has no eigenvectors", hamiltonian)
    if method == "exact":
        for name, value, needed in unmet:
            refuse(name, f"{needed} for method 'exact'", value)
        dt = None
    elif dt is None:
        dt = default_step(method, n, x, beta)

    model = Model(n, times, x, method, dt, average, initial, beta, hamiltonian)
    if model.steps > MAX_STEPS:
        rule = f"reached in at most {MAX_STEPS:,} steps of dt = {dt:.3g}"
        refuse("times", rule, times[-1])
    return model


def increasing_times(value: Any) -> tuple[float, ...]:
    times = np.atleast_1d(reals("times", value, 0, MAX_REAL))
    if times.ndim > 1 or times.size == 0 or (np.diff(times) <= 0).any():
        refuse("times", "one time or a strictly increasing list of times", value)
    return tuple(times.tolist())


def trajectory_count(value: Any, values_each: int) -> int:
    """`ntraj` as an int, if the result stays within the limit on size."""
    ntraj = integer("ntraj", value, 1)
    if ntraj * values_each > MAX_VALUES:
        rule = f"at most {MAX_VALUES // values_each:,} here, to keep within {MAX_VALUES:,} values"
        refuse("ntraj", rule, value)
    return ntraj


def _initial_spectrum(value: Any, n: int) -> tuple[float, ...] | None:
    if value is None:
        return None
    spectrum = reals("initial", value, 0, 1)
    if spectrum.shape != (n,):
        refuse("initial", f"a list of n = {n} eigenvalues", value)
    if abs(spectrum.sum() - 1) > 1e-8:
        refuse("initial", "a spectrum that sums to 1", value)
    return None if np.ptp(spectrum) == 0 else tuple(np.sort(spectrum).tolist())
