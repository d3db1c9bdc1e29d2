"""The validated description of a simulation, and its grid of time steps."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from monitored_dyson.dynamics.initial import initial_state, spectrum_of
from monitored_dyson.dynamics.round_off import resolved_spectrum
from monitored_dyson.support.arguments import MAX_N, choice, integer, real, reals, refuse

Method = Literal["auto", "exact", "spectrum", "matrix", "protocol"]
METHODS = ("exact", "spectrum", "matrix", "protocol")
MATRIX_METHODS = METHODS[2:]  # which hold the whole of ρ
EXTERNAL = "from_states"  # stands for the method of a run that is made of a user's own states

MAX_STEPS = 10**8  # of one trajectory
MAX_VALUES = 10**9  # in one result: 8 GB, and as much again for the exponents of "exact"
MAX_REAL = 1e100  # keeps products of parameters within doubles
SAME_NUMBER = 1e-12  # relative. Two times that are closer differ by round-off alone.

TOO_COARSE = 50  # times the default step's bias
DEFAULT_BIAS = 1e-3  # the default step keeps the mean entropy within this

# Dephasing erases the past as exp(-x t), so what lies more than MEMORY/x back is below round-off.
# A run that keeps outcomes or a record still takes every step.
MEMORY = 40.0


@dataclass(frozen=True)
class Model:
    """The arguments of `simulate` that fix the law of a trajectory, with no default left open."""

    n: int
    times: tuple[float, ...]
    x: float  # the rate of dephasing over Γ
    method: str
    dt: float | None
    average: str
    initial: tuple | None  # a spectrum, or for MATRIX_METHODS the rows of a matrix. None is I/n.
    beta: int
    hamiltonian: float  # its strength J, in units of √Γ
    keep: tuple[str, ...] = ()
    since: float = 0.0  # the time of the start, which is later for `extend`

    @property
    def parameters(self) -> dict[str, Any]:
        """The fields as a dict, without an empty `keep` or a start at 0."""
        parameters = dict(vars(self))
        for key in ("keep", "since"):  # seeds are made from this dict, so unused keys stay out
            if not parameters[key]:
                del parameters[key]
        return parameters

    @property
    def born(self) -> bool:
        return self.average == "born"

    @property
    def start(self) -> np.ndarray:
        """The spectrum at t = 0, or the matrix if one was given."""
        return np.array(self.initial) if self.initial else np.full(self.n, 1 / self.n)

    @property
    def rank(self) -> int:
        """The number of eigenvalues that are not zero at t = 0. Perfect measurements keep it."""
        start = self.start
        return int(np.count_nonzero(resolved_spectrum(start) if start.ndim == 2 else start))

    @property
    def turns_at_once(self) -> bool:
        """Whether the Hamiltonian is too strong for one turn a step, and acts after each interval.

        One turn a step would bias kept states by J⁴ dt/[12e (1 + x + J²)], for J = `hamiltonian`.
        """
        J2 = self.hamiltonian**2
        bias = J2 * (self.dt or 0) / (12 * np.e) * (J2 / (1 + self.x + J2))
        return "states" in self.keep and bias > DEFAULT_BIAS

    def intervals(self) -> list[tuple[int, float]]:
        """For each requested time, the number and length of the equal steps that lead to it."""
        counts, spans = self._counts_and_spans()
        lengths = spans / np.maximum(counts, 1)
        return [(int(count), length) for count, length in zip(counts, lengths, strict=True)]

    def _counts_and_spans(self) -> tuple[np.ndarray, np.ndarray]:
        """For each requested time, the number of steps that lead to it and their total length."""
        spans = np.diff(self.times, prepend=self.since)
        if self.dt is None:
            return np.sign(spans), spans  # "exact" takes one step, or none for an empty span
        if self.x > 0 and self.method != "protocol" and "record" not in self.keep:
            spans = np.minimum(spans, MEMORY / self.x)  # what came earlier is forgotten anyway
        # The factor 1 - 1e-9 keeps round-off in a span from adding a step.
        with np.errstate(over="ignore"):
            return np.ceil(np.minimum(spans / self.dt, MAX_REAL) * (1 - 1e-9)), spans

    @property
    def steps(self) -> int:
        return int(self._counts_and_spans()[0].sum())

    @property
    def fields(self) -> dict[str, tuple[tuple[int, ...], type]]:
        """The shape and type of each array of one trajectory."""
        n, ntimes = self.n, len(self.times)
        entry_type = complex if self.beta == 2 else float
        fields: dict = {"log_eigenvalues": ((ntimes, n), float)}
        if self.method == "exact":
            fields["exponents"] = (ntimes, n), float
        if self.method == "protocol":
            fields["outcomes"] = (self.steps,), np.int8
        if "states" in self.keep:
            fields["states"] = (ntimes, n, n), entry_type
        if "record" in self.keep:
            fields["record"] = (self.steps, n, n), entry_type
        return fields

    @property
    def values(self) -> int:
        """One trajectory's size in doubles, without the exponents. An outcome takes 1/8 of one."""
        matrices = len(self.times) * ("states" in self.keep) + self.steps * ("record" in self.keep)
        outcomes = self.steps // 8 if self.method == "protocol" else 0
        return len(self.times) * self.n + outcomes + matrices * self.beta * self.n**2

    @property
    def coarseness(self) -> float:
        """The longest step's bias over the default's. It goes as dt for "protocol", else as dt²."""
        if self.dt is None:
            return 0.0
        counts, spans = self._counts_and_spans()
        ratio = float(np.max(spans / np.maximum(counts, 1)))
        ratio /= default_step(self.method, self.n, self.x, self.beta)
        return ratio if self.method == "protocol" else ratio * ratio


def fastest_rate(x: float) -> float:
    """The rate, in units of Γ, at which the smallest eigenvalues turn over."""
    return x + 3.3  # at large n, a step dt shifts tr ρ⁻¹ - n² by about (dt (x + 3.3))²/6 of itself


def default_step(method: str, n: int, x: float, beta: int) -> float:
    """The constants keep the entropy's measured bias under DEFAULT_BIAS (docs/methods.md)."""
    if method == "protocol":  # first order
        return 3e-4 * beta / 2 / (1 + x / 4)
    # Born's drift has a rate ∝ 4/βn. It limits dt in "matrix", which splits it off, and at β = 1.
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
    keep: Any = (),
) -> Model:
    """Validate the arguments of `simulate`, and settle the method and the step."""
    n = integer("n", n, 2, MAX_N)
    times = increasing_times(times)
    x = real("x", x, 0, MAX_REAL)
    method = choice("method", method, ("auto", *METHODS))
    dt = None if dt is None else real("dt", dt, 0, strict=True)
    average = choice("average", average, ("born", "unbiased"))
    beta = choice("beta", beta, (1, 2))
    keep = _names_to_keep(keep)
    initial = initial_state(initial, n, beta, keeps_basis=bool(keep))
    hamiltonian = real("hamiltonian", hamiltonian, 0, MAX_REAL)

    if method == "auto":
        method = _simplest_method(x, initial, beta, needs_matrix=bool(hamiltonian or keep))
    if method not in MATRIX_METHODS:
        _refuse_eigenvectors(method, hamiltonian, keep)
        if initial is not None and np.ndim(initial) == 2:
            initial = spectrum_of(resolved_spectrum(np.array(initial)), n)
    if hamiltonian and "record" in keep:
        rule = "0 with a record, which cannot filter an unseen rotation"
        refuse("hamiltonian", rule, hamiltonian)
    if method == "exact":
        _refuse_unless_exact(x, initial, beta)
        dt = None
    elif dt is None:
        dt = default_step(method, n, x, beta)
    return reachable(Model(n, times, x, method, dt, average, initial, beta, hamiltonian, keep))


def _simplest_method(x: float, initial: tuple | None, beta: int, needs_matrix: bool) -> str:
    if needs_matrix:
        return "matrix"
    if x == 0 and initial is None and beta == 2:
        return "exact"
    return "spectrum"


def _refuse_eigenvectors(method: str, hamiltonian: float, keep: tuple[str, ...]) -> None:
    reason = f"for method {method!r}, which has no eigenvectors"
    if hamiltonian:
        refuse("hamiltonian", f"0 {reason}", hamiltonian)
    if keep:
        refuse("keep", f"empty {reason}", keep)


def _refuse_unless_exact(x: float, initial: tuple | None, beta: int) -> None:
    if x != 0:
        refuse("x", "0 for method 'exact'", x)
    if initial is not None:
        refuse("initial", "None for method 'exact'", initial)
    if beta != 2:
        refuse("beta", "2 for method 'exact'", beta)


def reachable(model: Model) -> Model:
    if model.steps > MAX_STEPS:
        rule = f"reached in at most {MAX_STEPS:,} steps of dt = {model.dt:.3g}"
        refuse("times", rule, model.times[-1])
    return model


def model_of(parameters: Mapping[str, Any]) -> Model:
    """The model behind a run's parameters, which are valid already."""
    of_the_law = {key: value for key, value in parameters.items() if key not in ("ntraj", "seed")}
    return Model(**of_the_law)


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


def _names_to_keep(value: Any) -> tuple[str, ...]:
    if value is None:
        return ()
    names = [value] if isinstance(value, str) else value
    if not isinstance(names, Iterable):
        refuse("keep", "a list of 'states' and 'record'", value)
    options = ("states", "record")
    chosen = {choice("keep", name, options) for name in names}
    return tuple(name for name in options if name in chosen)
