"""The result of a simulation."""

from __future__ import annotations

import math
import reprlib
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from monitored_dyson.dynamics.model import EXTERNAL, SAME_NUMBER, model_of
from monitored_dyson.ensemble import writing
from monitored_dyson.ensemble.estimates import Estimate, mean_of
from monitored_dyson.ensemble.origins import (
    Origins,
    from_stretches,
    joined,
    of_whole_run,
    warn_of_repeats,
)
from monitored_dyson.ensemble.past import NO_PAST, Past, merged
from monitored_dyson.ensemble.trust import judged_mean, resolution_of, with_noise_moved
from monitored_dyson.support.arguments import Array, real, reals, refuse

if TYPE_CHECKING:
    import pandas as pd

ARRAYS = ("log_eigenvalues", "exponents", "outcomes", "states", "record")


@dataclass(frozen=True, eq=False, repr=False)
class Ensemble:
    """Spectra along independent trajectories, as made by `simulate` or `from_states`.

    `len(run)` counts them, `run[:100]` or `run[mask]` selects some, and `run.join` adds others.

    Attributes:
        parameters: The arguments with which `simulate` gives this ensemble again. After selecting,
            joining or extending no one call does, and the seed is None. A run of your own states
            has None for all that it cannot know.
        log_eigenvalues: log λ, of shape (ntraj, len(times), n), ascending. It stays finite
            where λ underflows, and is -inf only for a zero that persists from the initial
            spectrum, or for an eigenvalue of your own states that was lost in round-off.
        exponents: The Lyapunov exponents w of Eq. (56), with λ = softmax(w), in the same shape.
            Only the method "exact" has them.
        outcomes: The ancilla's results ±1, of shape (ntraj, steps). Only "protocol" has them.
        states: ρ, of shape (ntraj, len(times), n, n), if it was kept.
        record: Each step's measured increment dY, of shape (ntraj, steps, n, n), if it was kept.
            ρ → exp(dY) ρ exp(dY)/trace, followed by the dephasing, filters it.

    Example:
        >>> from monitored_dyson import simulate
        >>> run = simulate(n=4, times=[0.5, 1], ntraj=100, seed=1)
        >>> run[run.purity()[:, -1] > 0].eigenvalues.shape
        (100, 2, 4)
    """

    parameters: dict[str, Any]
    log_eigenvalues: Array
    exponents: Array | None = None
    outcomes: Array | None = None
    states: Array | None = None
    record: Array | None = None
    _origins: Origins | None = None  # None for a whole run
    _past: Past = NO_PAST

    @property
    def extension_seeds(self) -> list[tuple[float, int]]:
        """The starting time and the seed of each call of `extend` whose times this run holds."""
        return list(self._past.extensions)

    @property
    def times(self) -> Array:
        """The values of Γt, or for your own states the times in your own unit."""
        return np.array(self.parameters["times"])

    @property
    def step_times(self) -> Array:
        """The start of `record` or `outcomes`, and the time at which each of their steps ends."""
        if self.record is None and self.outcomes is None:
            raise ValueError("this ensemble has no record of its steps: use keep=['record']")
        model = model_of(self.parameters)
        times, ends = [model.since, *model.times], []
        for i, (steps, _) in enumerate(model.intervals()):
            ends.append(np.linspace(times[i], times[i + 1], steps + 1)[1:])
        return np.concatenate([[model.since], *ends])

    @property
    def eigenvalues(self) -> Array:
        """λ, of shape (ntraj, len(times), n), ascending, each spectrum summing to 1."""
        return np.exp(self.log_eigenvalues)

    def entropy(self, k: ArrayLike = 1) -> Array:
        """The Rényi entropy S_k = log(tr ρ^k)/(1 - k) of Eqs. (3) and (4). S₁ is -tr ρ log ρ.

        Args:
            k: The Rényi index, above 0 or inf, or a list of them.

        Returns:
            An array of shape (ntraj, len(times)). A list of k adds a last axis.

        Example:
            >>> from monitored_dyson import simulate
            >>> simulate(n=2, times=0, ntraj=1).entropy(k=2).round(4)
            array([[0.6931]])
        """
        orders = reals("k", k, 0, strict=True, infinite=True)
        if orders.ndim > 1 or not orders.size:
            refuse("k", "one number or a list of numbers", k)
        least_k = orders.min()
        if least_k < 0.6 and self._resolution > 0:  # at larger k, round-off matters little
            perturbed = with_noise_moved(self, self._resolution)
            if np.abs(self._entropy(least_k) - perturbed._entropy(least_k)).max() > 1e-6:
                warnings.warn(
                    f"At k = {least_k:g}, some of these entropies depend on eigenvalues that are "
                    "lost in round-off. The method 'spectrum' resolves them.",
                    stacklevel=2,
                )
        if orders.ndim:
            return np.stack([self._entropy(order) for order in orders.tolist()], axis=-1)
        return self._entropy(float(orders))

    def _entropy(self, k: float) -> Array:
        log_top = self.log_eigenvalues[..., -1]
        if k > 1e50:  # S_∞ = -log λ_max. Here and below, "0.0 -" avoids the result -0.0.
            return 0.0 - log_top
        log = np.maximum(self.log_eigenvalues, -1e200)  # log λ, finite so that 0 log 0 is 0
        if k == 1:
            return 0.0 - (np.exp(log) * log).sum(axis=-1)
        if abs(k - 1) < 0.1:
            # This is sign(k - 1) Σ(λ^k - λ), in a form that does not cancel as k → 1.
            excess = (np.exp(min(k, 1) * log) * np.expm1(abs(k - 1) * log)).sum(axis=-1)
            return 0.0 - np.log1p(np.sign(k - 1) * excess) / (k - 1)
        rest = np.exp(k * (log[..., :-1] - log_top[..., None])).sum(axis=-1)  # tr ρ^k/λ_max^k - 1
        return 0.0 - (k * log_top + np.log1p(rest)) / (k - 1)

    def purity(self) -> Array:
        """The purity tr ρ², of shape (ntraj, len(times)).

        Example:
            >>> from monitored_dyson import simulate
            >>> simulate(n=2, times=0, ntraj=1).purity()
            array([[0.5]])
        """
        return np.exp(2 * self.log_eigenvalues).sum(axis=-1)

    def summary(self, of: str | Callable[[Array], float] = "entropy", k: float = 1) -> pd.DataFrame:
        """A mean over trajectories at each time, with the columns t, mean, stderr and trusted.

        Args:
            of: "entropy" for S_k, "purity", or a function from one ascending spectrum to a number.
            k: The entropy's Rényi index.

        Returns:
            A DataFrame with one row for each time. A mean is not `trusted`, and gets a warning, if
            it comes from a few rare trajectories, from round-off or from a far too coarse step.
            `trusted` cannot see the smaller bias of an ordinary step. To test for it, halve `dt`.
            The rows come from the same trajectories, so they are correlated. A fit that takes them
            for independent states too small an error, which `fit_rate` does not.

        Example:
            >>> from monitored_dyson import simulate
            >>> run = simulate(2, [0, 0.5], seed=1)
            >>> run.summary(lambda spectrum: spectrum[-1]).round(2)
                 t  mean  stderr  trusted
            0  0.0  0.50     0.0     True
            1  0.5  0.92     0.0     True
        """
        import pandas as pd

        if not (callable(of) or (isinstance(of, str) and of in ("entropy", "purity"))):
            refuse("of", "'entropy' for any Rényi index k, 'purity', or a function", of)
        k = real("k", k, 0, strict=True, infinite=True)
        if k != 1 and of != "entropy":
            refuse("k", "left out unless the mean is of the entropy", k)

        def observable(run: Ensemble) -> Array:
            if callable(of):
                return np.apply_along_axis(lambda row: _finite_float(of(row)), -1, run.eigenvalues)
            return run.purity() if of == "purity" else run._entropy(k)

        mean, faults = self._judged_mean(observable)
        trusted = faults == ""
        if not trusted.all():
            first_bad = np.argmin(trusted)
            warnings.warn(
                f"{np.sum(~trusted)} of these means may be wrong by far more than their error "
                f"bars. The one at t = {self.times[first_bad]:g} {faults[first_bad]}.",
                stacklevel=2,
            )
        columns = {"t": self.times, "mean": mean.value, "stderr": mean.stderr, "trusted": trusted}
        return pd.DataFrame(columns)

    def _judged_mean(self, observable: Callable[[Ensemble], Array]) -> tuple[Estimate, Array]:
        def average(function: Callable[[Ensemble], Array]) -> Estimate:
            return mean_of([function(self)])

        return judged_mean(average, observable, self.parameters, self._resolution)

    @property
    def _resolution(self) -> float:
        return resolution_of(self.parameters, self._past)

    def to_frame(self) -> pd.DataFrame:
        """A DataFrame with one row for each eigenvalue. The rank `alpha` counts from 1.

        Example:
            >>> from monitored_dyson import simulate
            >>> list(simulate(n=2, times=1, x=1).to_frame())
            ['trajectory', 't', 'alpha', 'eigenvalue', 'log_eigenvalue']
        """
        import pandas as pd

        return pd.DataFrame(writing.columns(self.times, self._arrays()))

    def to_parquet(self, path: str | PathLike[str]) -> None:
        """Store the whole ensemble, for `read_parquet`.

        Args:
            path: The file's name. A file of that name is replaced.

        Example:
            >>> from monitored_dyson import simulate
            >>> simulate(n=2, times=1).to_parquet("run.parquet")
        """
        writing.write(path, self.parameters, self._arrays(), self._origins, self._past)

    def __len__(self) -> int:
        return len(self.log_eigenvalues)

    def __array__(self, dtype: Any = None, copy: Any = None) -> Array:
        """The run as one object. NumPy would otherwise unpack run[0], run[0][0] and so on."""
        holder = np.empty((), object)
        holder[()] = self
        return holder

    def __getitem__(self, which: Any) -> Ensemble:
        example = "as in run[run.entropy()[:, -1] > 0.1]"
        if isinstance(which, tuple) or which is None or np.ndim(which) > 1:
            raise IndexError(f"select along trajectories only, {example}")
        if np.ndim(which) == 0 and np.asarray(which).dtype == bool:
            raise IndexError(f"a mask needs one truth value for each trajectory, {example}")
        index = np.atleast_1d(np.arange(len(self))[which])
        if not index.size or len(np.unique(index)) < len(index):
            refuse("the selection", "of at least one trajectory, and of none twice", which)
        selector = which if isinstance(which, slice) else index  # a slice copies nothing
        arrays = {name: array[selector] for name, array in self._arrays().items()}
        return self._new_ensemble(arrays, self._sources()[index], self._past)

    def join(self, *others: Ensemble) -> Ensemble:
        """Put these trajectories and those of other ensembles together.

        Args:
            others: Ensembles with the same parameters, but with other seeds.

        Returns:
            An `Ensemble` with these trajectories first.

        Example:
            >>> from monitored_dyson import simulate
            >>> len(simulate(n=2, times=1, seed=1).join(simulate(n=2, times=1, seed=2)))
            2000
        """
        for other in others:
            if not isinstance(other, Ensemble):
                refuse("each argument", "an Ensemble", other)
            _require_one_model(self.parameters, other.parameters)
        if not others:
            return self
        parts = [self, *others]
        origins = joined([part._sources() for part in parts])
        if repeat := origins.first_repeat():
            advice = (
                "Give each call of simulate its own seed. Continuations of one trajectory count as "
                "that trajectory."
            )
            if self.parameters["method"] == EXTERNAL:
                advice = "The same data of your own are in two of these runs."
            raise ValueError(f"{repeat} would be counted twice. {advice}")
        if seed := origins.seed_of_two_calls():
            warnings.warn(
                f"These runs come from different calls of simulate with the seed {seed}, so their "
                "trajectories are correlated. Give each call its own seed.",
                stacklevel=2,
            )
        names = self._arrays()
        arrays = {name: np.concatenate([getattr(part, name) for part in parts]) for name in names}
        if self.parameters["method"] == EXTERNAL:
            warn_of_repeats(arrays["log_eigenvalues"])
        return self._new_ensemble(arrays, origins, merged([part._past for part in parts]))

    def _arrays(self) -> dict[str, Array]:
        return {name: getattr(self, name) for name in ARRAYS if getattr(self, name) is not None}

    def _sources(self) -> Origins:
        return self._origins or of_whole_run(self.parameters["seed"], len(self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        if isinstance(state.get("_origins"), tuple):  # pickled in the days of format 2
            state = state | {"_origins": from_stretches(state["_origins"])}
        vars(self).update(state)

    def _new_ensemble(self, arrays: dict[str, Array], origins: Origins, past: Past) -> Ensemble:
        parameters = self.parameters | {"ntraj": len(arrays["log_eigenvalues"]), "seed": None}
        return Ensemble(parameters, **arrays, _origins=origins, _past=past)

    def __repr__(self) -> str:
        p = self.parameters
        step = "" if p["dt"] is None else f", dt={p['dt']:.3g}"
        times = np.array2string(self.times, threshold=6, edgeitems=2, separator=", ")
        size = f"Ensemble of {p['ntraj']:,} trajectories"
        shared = f"beta={p['beta']}, times={times}, {p['average']} average"
        if p["method"] == EXTERNAL:
            return f"<{size} from your own states: n={p['n']}, {shared}>"
        method = f"method={p['method']}{step}, seed={p['seed']}"
        return f"<{size}: n={p['n']}, x={p['x']:g}, {shared}, {method}>"


def _require_one_model(ours: dict[str, Any], theirs: dict[str, Any]) -> None:
    def require(name: str, one: Any, other: Any) -> None:
        are_floats = isinstance(one, float) and isinstance(other, float)
        # Numbers may differ by round-off, as 0.7 and 0.1 * 7 do.
        if not (math.isclose(one, other, rel_tol=SAME_NUMBER) if are_floats else one == other):
            refuse(name, f"{reprlib.repr(one)} in every ensemble that is joined", other)

    if (ours["method"] == EXTERNAL) != (theirs["method"] == EXTERNAL):
        raise ValueError("A run of your own states cannot be joined to a simulated one.")
    if ("since" in ours) != ("since" in theirs):
        raise ValueError("A run that was extended with history=False joins only others like it.")
    for key in ours | theirs:
        if key not in ("ntraj", "seed", "times"):
            require(key, ours.get(key), theirs.get(key))
    require("the number of times", len(ours["times"]), len(theirs["times"]))
    for i, (one, other) in enumerate(zip(ours["times"], theirs["times"], strict=True)):
        require(f"times[{i}]", one, other)


def _finite_float(value: Any) -> float:
    if np.ndim(value) or np.asarray(value).dtype.kind not in "biuf":
        refuse("the function's result", "one real number for each spectrum", value)
    if not np.isfinite(value):
        refuse("the function's result", "finite (log_eigenvalues has what underflows)", value)
    return float(value)
