"""`simulate` and `extend`: validate the arguments, pick the method and gather its batches."""

from __future__ import annotations

import warnings
from collections.abc import Collection
from contextlib import closing, suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from monitored_dyson.dynamics.batches import batches, resolve_seed
from monitored_dyson.dynamics.model import (
    EXTERNAL,
    MAX_VALUES,
    SAME_NUMBER,
    TOO_COARSE,
    Method,
    Model,
    default_step,
    increasing_times,
    make_model,
    model_of,
    reachable,
    trajectory_count,
)
from monitored_dyson.dynamics.sampling import allocate, fill
from monitored_dyson.dynamics.workers import in_processes, stretches
from monitored_dyson.ensemble import Ensemble
from monitored_dyson.ensemble.past import BIASED, NO_PAST
from monitored_dyson.support.arguments import Array, integer, refuse
from monitored_dyson.support.progress import progress
from monitored_dyson.support.storage import digest


def simulate(
    n: int,
    times: ArrayLike,
    *,
    x: float = 0.0,
    ntraj: int = 1000,
    seed: int | np.random.Generator | None = None,
    method: Method = "auto",
    dt: float | None = None,
    average: str = "born",
    initial: Any = None,
    beta: int = 2,
    hamiltonian: float = 0.0,
    keep: Collection[str] = (),
    workers: int = 1,
) -> Ensemble:
    """Sample the spectrum of ρ along independent trajectories of Eq. (8).

    That equation is dρ = -(1 + x)(ρ - I/n) dt + {dO - tr(ρ dO), ρ}, where dO is a Hermitian
    Brownian motion whose entries have the variance dt/n, and t stands for Γt.

    Args:
        n: Dimension of the Hilbert space, from 2 to 4096.
        times: Increasing values of Γt. Each is hit exactly.
        x: Rate of dephasing, relative to Γ. At 0 the measurements are perfect.
        ntraj: Number of trajectories.
        seed: A non-negative integer. None or a Generator gives one, which the result records.
        method: "exact" has no time step, and needs x = 0, β = 2 and the start I/n.
            "spectrum" integrates the eigenvalues alone. "matrix" integrates the whole of ρ.
            "protocol" measures an ancilla at each step, and keeps the outcomes. "auto" is the
            first that applies. "matrix" and "protocol" report a positive eigenvalue below 1e-16
            as 1e-16.
        dt: Largest time step. None keeps the bias of the entropy under 1e-3. A far
            coarser one gets a warning.
        average: "born" for Eq. (2), or "unbiased" for equally likely outcomes, Eq. (5).
        initial: The state at t = 0: n eigenvalues, a density matrix, or a QuTiP ket or
            operator. None is I/n. With `keep`, eigenvalues must ascend, and are the diagonal.
        beta: 2 for GUE observables, as in the paper, or 1 for real (GOE) ones.
        hamiltonian: Strength J/√Γ of the random Hamiltonian, Eq. (6). It needs the method
            "matrix" or "protocol".
        keep: "states", "record" or both; see `Ensemble`. It needs one of the same two methods.
        workers: Processes to share the work. The numbers do not depend on it. Where no process
            can be started, the work is done in this one.

    Returns:
        An `Ensemble`, which may hold up to 10⁹ numbers.

    Example:
        >>> run = simulate(n=8, times=[0.5, 1.0], ntraj=100, seed=1)
        >>> run.eigenvalues.shape
        (100, 2, 8)
    """
    model = make_model(n, times, x, method, dt, average, initial, beta, hamiltonian, keep)
    ntraj = trajectory_count(ntraj, model.values)
    seed = resolve_seed(seed)
    arrays = _sample_arrays(model, ntraj, seed, workers)
    parameters = model.parameters | {"ntraj": ntraj, "seed": seed}
    return Ensemble(parameters, **arrays, _origins=None, _past=NO_PAST)


def extend(
    run: Ensemble,
    times: ArrayLike,
    *,
    seed: int | np.random.Generator | None = None,
    workers: int = 1,
    history: bool = True,
) -> Ensemble:
    """Continue each trajectory of a run to later times, with the run's own model and step.

    Args:
        run: Any ensemble, also one that was selected, joined or read from a file.
        times: Increasing values of Γt, all later than the run's last.
        seed: As in `simulate`. The result records it in `extension_seeds`. The new noise is
            independent of all the run's earlier noise, even if the seed is the same. But two
            branches of one run get the same new noise if they go on from the same time with the
            same seed, so give each branch its own.
        workers: As in `simulate`.
        history: False leaves out the old times, so that in a loop a late call costs no more than
            an early one. The numbers at the new times do not depend on it.

    Returns:
        An ensemble with the old times and then the new ones. Kept states, records and outcomes go
        on too. A run of the method "exact" goes on by "spectrum", which has no exponents.

    Example:
        >>> run = simulate(n=4, times=[0.5], ntraj=100, seed=1)
        >>> extend(run[:10], [1, 2], seed=1).eigenvalues.shape
        (10, 3, 4)
    """
    if not isinstance(run, Ensemble):
        refuse("run", "an Ensemble", run)
    if run.parameters["method"] == EXTERNAL:
        raise ValueError(
            "This run was made by from_states, so the dynamics behind it is yours, and `extend` "
            "does not know it. Continue it with your own code."
        )
    old, later = model_of(run.parameters), increasing_times(times)  # the model, and the new times
    if not isinstance(history, bool | np.bool_):
        refuse("history", "True or False", history)
    in_single_precision = np.asarray(times).dtype == np.float32
    round_off = 1e-6 if in_single_precision else SAME_NUMBER  # float32 has about seven digits
    if later[0] <= old.times[-1] * (1 + round_off):
        rule = f"later than the run's last time, {old.times[-1]:.15g}, by more than round-off"
        refuse("times", rule, later[0])
    if old.keep == ("record",):
        raise ValueError(
            "This run has a record but no states, so the record cannot go on in the same basis. "
            "Simulate it with keep=['states', 'record']."
        )
    if old.method == "exact":
        old = replace(old, method="spectrum", dt=default_step("spectrum", old.n, old.x, old.beta))
    new = reachable(replace(old, times=later, since=old.times[-1]))  # the model of the new part
    whole = replace(old, times=old.times + later) if history else new  # the model of the result
    if len(run) * whole.values > MAX_VALUES:
        most = f"{MAX_VALUES // whole.values:,} trajectories"
        refuse("run", f"of at most {most} here, to keep within {MAX_VALUES:,} values", len(run))

    if run._past.biased:
        warnings.warn(f"This run's states {BIASED}", stacklevel=2)

    # Each stretch of time and each choice of trajectories gets a stream of its own.
    seed, origins = resolve_seed(seed), run._sources()
    stream = int(digest(seed, new.since, origins.fingerprint()), 16)  # a seed, from a hex hash
    start = (run.log_eigenvalues if run.states is None else run.states)[:, -1]
    arrays = _sample_arrays(new, len(run), stream, workers, start)
    extensions: tuple = ((new.since, seed),)
    if history:
        extensions = run._past.extensions + extensions
        for name, added in arrays.items():
            arrays[name] = np.concatenate([getattr(run, name), added], axis=1)
    parameters = whole.parameters | {"ntraj": len(run), "seed": None}
    past = run._past._replace(extensions=extensions)
    return Ensemble(parameters, **arrays, _origins=origins, _past=past)


def _sample_arrays(
    model: Model, ntraj: int, seed: int, workers: int, start: Array | None = None
) -> dict[str, Array]:
    plan = stretches(model, ntraj, integer("workers", workers, 1, 1024))  # one for each process
    if model.coarseness > TOO_COARSE:
        default = default_step(model.method, model.n, model.x, model.beta)
        message = f"dt = {model.dt:g} is far too coarse: the default here is {default:.2g}"
        warnings.warn(f"{message}. No error bar will show the bias.", stacklevel=3)
    times = np.array(model.times)
    repeated = times[1:][np.diff(times) <= SAME_NUMBER * times[1:]]
    if repeated.size:
        message = f"times holds {repeated[0]:.12g} twice, with only round-off between the two."
        warnings.warn(message, stacklevel=3)

    arrays = allocate(model, ntraj)
    if len(plan) > 1:
        # A system that cannot start processes raises these. The last loop then does all the work.
        with suppress(OSError, NotImplementedError, ImportError):
            with (
                progress(ntraj) as advance,
                closing(in_processes(model, plan, seed, start)) as parts,
            ):
                for first, part in parts:
                    for name, values in part.items():
                        arrays[name][first : first + len(values)] = values
                    advance(len(part["log_eigenvalues"]))
            return arrays
    for place, _, rng in batches(ntraj, model.n, seed):  # in this process alone
        batch = {name: array[place] for name, array in arrays.items()}
        fill(batch, model, rng, None if start is None else start[place])
    return arrays
