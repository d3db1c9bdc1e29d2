"""`simulate`: validate the arguments, pick the method and gather its batches."""

import warnings
from collections.abc import Collection
from contextlib import closing
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from monitored_dyson.support.arguments import integer
from monitored_dyson.dynamics.batches import batches, progress, resolve_seed
from monitored_dyson.dynamics.model import TOO_COARSE, default_step, make_model, trajectory_count
from monitored_dyson.dynamics.sampling import allocate, fill
from monitored_dyson.dynamics.workers import in_processes, stretches
from monitored_dyson.ensemble import Ensemble


def simulate(
    n: int,
    times: ArrayLike,
    *,
    x: float = 0.0,
    ntraj: int = 1000,
    seed: int | np.random.Generator | None = None,
    method: str = "auto",
    dt: float | None = None,
    average: str = "born",
    initial: Any = None,
    beta: int = 2,
    hamiltonian: float = 0.0,
    keep: Collection[str] = (),
    workers: int = 1,
) -> Ensemble:
    """Sample the spectrum of ρ along independent trajectories of Eq. (8).

    Args:
        n: Dimension of the Hilbert space.
        times: Increasing values of Γt. Each is hit exactly.
        x: Rate of dephasing, relative to Γ. At 0 the measurements are perfect.
        ntraj: Number of trajectories.
        seed: A non-negative integer. None or a Generator gives one, which the result records.
        method: "exact" has no time step, and needs x = 0, β = 2 and the start I/n.
            "spectrum" integrates the eigenvalues alone. "matrix" integrates the whole of ρ.
            "protocol" measures an ancilla at each step, and keeps the outcomes. The last two
            report eigenvalues below 1e-16 as 1e-16. "auto" is the first that applies.
        dt: Largest time step. None keeps the bias of the entropy under 1e-3. A far
            coarser one gets a warning.
        average: "born" for Eq. (2), or "unbiased" for equally likely outcomes, Eq. (5).
        initial: The state at t = 0: n eigenvalues, a density matrix, or a QuTiP ket or
            operator. None is I/n. With `keep`, eigenvalues must ascend, and are the diagonal.
        beta: 2 for GUE observables, as in the paper, or 1 for real (GOE) ones.
        hamiltonian: Strength J/√Γ of the random Hamiltonian, Eq. (6), for the last two.
        keep: "states", "record" or both, for the last two; see `Ensemble`.
        workers: Processes to share the work. The numbers do not depend on it.

    Example:
        >>> run = simulate(n=8, times=[0.5, 1.0], ntraj=100, seed=1)
        >>> run.eigenvalues.shape
        (100, 2, 8)
    """
    model = make_model(n, times, x, method, dt, average, initial, beta, hamiltonian, keep)
    ntraj = trajectory_count(ntraj, model.values)
    plan = stretches(model, ntraj, integer("workers", workers, 1, 1024))
    seed = resolve_seed(seed)
    if model.coarseness > TOO_COARSE:
        default = default_step(model.method, model.n, model.x, model.beta)
        message = f"dt = {model.dt:g} is far too coarse: the default here is {default:.2g}"
        warnings.warn(f"{message}. No error bar will show the bias.", stacklevel=2)

    arrays = allocate(model, ntraj)
    if len(plan) == 1:
        for place, _, rng in batches(ntraj, model.n, seed):
            fill({name: array[place] for name, array in arrays.items()}, model, rng)
    else:
        with progress(ntraj) as advance, closing(in_processes(model, plan, seed)) as parts:
            for first, part in parts:
                for name, values in part.items():
                    arrays[name][first : first + len(values)] = values
                advance(len(part["log_eigenvalues"]))
    return Ensemble(model.parameters | {"ntraj": ntraj, "seed": seed}, **arrays, _origins=None)
