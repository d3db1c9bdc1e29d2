"""The result of a simulation."""

from __future__ import annotations

from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from monitored_dyson import storage
from monitored_dyson.arguments import Array, real

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Ensemble:
    """Spectra along independent trajectories, as made by `simulate` or `read_parquet`.

    Attributes:
        parameters: The arguments with which `simulate` gives this ensemble again.
        log_eigenvalues: log λ, of shape (ntraj, len(times), n), ascending. It stays finite
            where λ underflows, and is -inf only for a zero of the initial spectrum that persists.
        exponents: The Lyapunov exponents w of Eq. (56), with λ = softmax(w), in the same shape.
            Only the method "exact" has them.
        outcomes: The ancilla's results ±1, of shape (ntraj, steps). Only "protocol" has them.
    """

    parameters: dict[str, Any]
    log_eigenvalues: Array
    exponents: Array | None = None
    outcomes: Array | None = None

    @property
    def times(self) -> Array:
        """The values of Γt."""
        return np.array(self.parameters["times"])

    @property
    def eigenvalues(self) -> Array:
        """λ, of shape (ntraj, len(times), n), ascending, each spectrum summing to 1."""
        return np.exp(self.log_eigenvalues)

    def entropy(self, k: float = 1) -> Array:
        """The Rényi entropy S_k of Eqs. (3) and (4), of shape (ntraj, len(times)); k may be inf."""
        top = self.log_eigenvalues[..., -1]
        k = real("k", k, 0, strict=True, infinite=True)
        if k > 1e50:
            return 0.0 - top
        log = np.maximum(self.log_eigenvalues, -1e200)  # so that 0 log 0 is 0
        if k == 1:
            return 0.0 - (np.exp(log) * log).sum(axis=-1)
        if abs(k - 1) < 0.1:
            # tr ρ^k - 1 = Σ(λ^k - λ), in a form that does not cancel as k → 1
            excess = (np.exp(min(k, 1) * log) * np.expm1(abs(k - 1) * log)).sum(axis=-1)
            return 0.0 - np.log1p(np.sign(k - 1) * excess) / (k - 1)
        rest = np.exp(k * (log[..., :-1] - top[..., None])).sum(axis=-1)
        return 0.0 - (k * top + np.log1p(rest)) / (k - 1)

    def purity(self) -> Array:
        """tr ρ², of shape (ntraj, len(times))."""
        return np.exp(2 * self.log_eigenvalues).sum(axis=-1)

    def to_frame(self) -> pd.DataFrame:
        """One row an eigenvalue: trajectory, t, alpha (from 1), eigenvalue, log_eigenvalue."""
        import pandas as pd

        return pd.DataFrame(self._columns())

    def to_parquet(self, path: str | PathLike[str]) -> None:
        """Store the rows of `to_frame` and the outcomes and parameters, for `read_parquet`."""
        columns = self._columns()
        if self.outcomes is not None:
            columns["outcomes"] = storage.on_first_rows(self.outcomes, len(columns["t"]))
        storage.write(path, columns, "ensemble", self.parameters)

    def _columns(self) -> dict[str, Any]:
        values = {"eigenvalue": self.eigenvalues, "log_eigenvalue": self.log_eigenvalues}
        if self.exponents is not None:
            values["exponent"] = self.exponents
        return storage.long_format(self.times, values)

    def __repr__(self) -> str:
        p = self.parameters
        step = "" if p["dt"] is None else f", dt={p['dt']:.3g}"
        times = np.array2string(self.times, threshold=6, edgeitems=2, separator=", ")
        return (
            f"<Ensemble of {p['ntraj']:,} trajectories: n={p['n']}, x={p['x']:g}, "
            f"beta={p['beta']}, times={times}, {p['average']} average, "
            f"method={p['method']}{step}, seed={p['seed']}>"
        )


def read_parquet(path: str | PathLike[str]) -> Ensemble:
    """Open a file written by `Ensemble.to_parquet`."""
    table, parameters = storage.read(path, "ensemble")
    for key in ("times", "initial"):
        parameters[key] = parameters[key] and tuple(parameters[key])
    values = storage.from_long_format(path, table, parameters)
    return Ensemble(
        parameters, values["log_eigenvalue"], values.get("exponent"), values.get("outcomes")
    )
