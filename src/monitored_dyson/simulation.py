"""`simulate`: validate the arguments, pick the method and gather its batches."""

from dataclasses import asdict

import numpy as np
from numpy.typing import ArrayLike

from monitored_dyson.dynamics import exact, matrix, protocol, spectrum
from monitored_dyson.dynamics.batches import batches, resolve_seed
from monitored_dyson.dynamics.linalg import log_normalise
from monitored_dyson.dynamics.model import make_model, trajectory_count
from monitored_dyson.ensemble import Ensemble

SAMPLERS = {"exact": exact.sample, "spectrum": spectrum.sample, "matrix": matrix.sample}


def simulate(
    n: int,
    times: ArrayLike,
    *,
    x: float = 0.0,
    ntraj: int = 1000,
    seed: int | None = None,
    method: str = "auto",
    dt: float | None = None,
    average: str = "born",
    initial: ArrayLike | None = None,
    beta: int = 2,
    hamiltonian: float = 0.0,
) -> Ensemble:
    """Sample the spectrum of ρ along independent trajectories of Eq. (8).

    Args:
        n: Dimension of the Hilbert space.
        times: Increasing values of Γt. Each is hit exactly.
        x: Rate of dephasing, relative to Γ. At 0 the measurements are perfect.
        ntraj: Number of trajectories.
        seed: A non-negative integer. None draws one, which the result records.
        method: "exact" has no time step, and needs x = 0, β = 2 and the start I/n.
            "spectrum" integrates the eigenvalues alone. "matrix" integrates the whole of ρ.
            "protocol" measures an ancilla at each step, and keeps the outcomes. The last two
            report eigenvalues below 1e-16 as 1e-16. "auto" is the first that applies.
        dt: Largest time step. None keeps the bias of the entropy under 1e-3.
        average: "born" for Eq. (2), or "unbiased" for equally likely outcomes, Eq. (5).
        initial: The n eigenvalues at t = 0. None is I/n.
        beta: 2 for GUE observables, as in the paper, or 1 for real (GOE) ones.
        hamiltonian: Strength J/√Γ of the random Hamiltonian, Eq. (6), for the last two.

    Example:
        >>> run = simulate(n=8, times=[0.5, 1.0], ntraj=100, seed=1)
        >>> run.eigenvalues.shape
        (100, 2, 8)
    """
    model = make_model(n, times, x, method, dt, average, initial, beta, hamiltonian)
    ntraj = trajectory_count(ntraj, model.values)
    seed = resolve_seed(seed)

    log_eigenvalues = np.empty((ntraj, len(model.times), model.n))
    exponents = np.empty_like(log_eigenvalues) if model.method == "exact" else None
    outcomes = np.empty((ntraj, model.steps), np.int8) if model.method == "protocol" else None
    for place, count, rng in batches(ntraj, model.n, seed):
        if outcomes is None:
            w = SAMPLERS[model.method](model, count, rng)
        else:
            w, outcomes[place] = protocol.sample(model, count, rng)
        log_eigenvalues[place] = log_normalise(w)
        if exponents is not None:
            exponents[place] = w

    parameters = asdict(model) | {"ntraj": ntraj, "seed": seed}
    return Ensemble(parameters, log_eigenvalues, exponents, outcomes)
