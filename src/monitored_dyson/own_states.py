"""`from_states`: an ensemble from the states of a user's own circuit, solver or experiment."""

from __future__ import annotations

import hashlib
import warnings
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from monitored_dyson.dynamics import round_off
from monitored_dyson.dynamics.model import EXTERNAL, increasing_times
from monitored_dyson.ensemble import Ensemble
from monitored_dyson.ensemble.origins import of_whole_run, warn_of_repeats
from monitored_dyson.ensemble.past import Past
from monitored_dyson.support.arguments import MAX_N, Array, choice, integer, refuse

SHAPES = "(ntraj, len(times), n, n) for density matrices, or (ntraj, len(times), n) for spectra"
KETS = "The theory is for mixed states that start from I/n, so give density matrices."
AFTER_MANY_STEPS = 1e-4  # the error that a solver in single precision may have gathered
NEARLY_PURE = 0.99  # a state whose largest eigenvalue is above this counts as pure


def from_states(states: Any, times: ArrayLike, *, beta: int = 2, average: str = "born") -> Ensemble:
    """Make an ensemble from your own states, to compare them with the theory.

    Only the spectra are kept. An eigenvalue that is only round-off counts as zero, as for `initial`
    in `simulate`. Errors of up to 1e-6 are accepted, or up to 1e-4 in single precision.

    Args:
        states: Density matrices of shape (ntraj, len(times), n, n), or their eigenvalues in any
            order, of shape (ntraj, len(times), n). Nested lists of QuTiP's `Qobj` work, and so do
            the `states` of a result of dynamiqs. The trajectories must be independent.
        times: Increasing times in your own unit, counted from the start at I/n.
        beta: 2 if your dynamics is complex, or 1 if it keeps the states real.
        average: "born" if the outcomes were sampled by Born's rule, or "unbiased" if they were
            equally likely.

    Returns:
        An `Ensemble`. It has no seed and no model, so `extend` refuses it.

    Example:
        >>> run = from_states([[[0.5, 0.5], [0.9, 0.1]], [[0.5, 0.5], [0.3, 0.7]]], times=[0, 10])
        >>> run.purity()
        array([[0.5 , 0.82],
               [0.5 , 0.58]])
    """
    times = increasing_times(times)
    beta, average = choice("beta", beta, (1, 2)), choice("average", average, ("born", "unbiased"))
    states = _as_array(states)
    _check_shape(states, len(times))

    # One trajectory at a time, because a copy of all the matrices might not fit the memory.
    ntraj, n = states.shape[0], states.shape[2]
    spectra, resolutions = np.empty((ntraj, len(times), n)), np.empty(ntraj)
    for number, trajectory in enumerate(states):
        try:
            spectra[number], resolutions[number] = _spectra_and_noise(trajectory)
        except _NoState as fault:
            raise ValueError(
                f"states[{number}][{fault.index}], which is trajectory {number} at the time "
                f"{times[fault.index]:g}, {fault.cause}"
            ) from None
    if states.ndim == 4:  # matrices, and not spectra
        _warn_of_other_beta(states[0, -1], beta)
    warn_of_repeats(spectra)
    _warn_of_idle_times(spectra, times)
    with np.errstate(divide="ignore"):
        log_eigenvalues = np.log(spectra)

    parameters = {"n": n, "times": times, "method": EXTERNAL, "average": average, "beta": beta}
    unknown = dict.fromkeys(["x", "dt", "initial", "hamiltonian", "seed"], None)
    parameters |= unknown | {"ntraj": ntraj}
    # A hash of the data stands where a seed would, so that `join` notices the same data twice.
    name = f"(data {hashlib.sha256(spectra.data).hexdigest()[:16]})"
    past = Past(resolution=float(resolutions.max()))
    return Ensemble(parameters, log_eigenvalues, _origins=of_whole_run(name, ntraj), _past=past)


class _NoState(Exception):
    def __init__(self, index: int, cause: str) -> None:
        self.index, self.cause = index, cause


def _as_array(states: Any) -> Array:
    def dense(item: Any) -> Any:
        if hasattr(item, "full"):  # QuTiP's Qobj
            return item.full()
        holds_objects = isinstance(item, np.ndarray) and item.dtype == object and item.ndim > 0
        if isinstance(item, list | tuple) or holds_objects:
            return [dense(inner) for inner in item]
        return item

    if states is None or isinstance(states, Ensemble) or hasattr(states, "states"):
        rule = (
            "the states themselves, such as result.states, or result.runs_states from QuTiP, "
            "which is None unless the solver's options have keep_runs_results=True"
        )
        refuse("states", rule, states)
    try:
        array = np.asarray(dense(states))
    except ValueError:
        raise ValueError(
            "states must have the same number of times for each trajectory, and the same size at "
            "each time."
        ) from None
    if array.dtype.kind not in "iufc":
        refuse("states", f"numbers of shape {SHAPES}", states)
    return array


def _check_shape(states: Array, ntimes: int) -> None:
    shape = states.shape

    def wrong(hint: str = "") -> NoReturn:
        raise ValueError(
            f"states must have the shape {SHAPES}. It has the shape {shape}, and there are "
            f"{ntimes} times. {hint}".strip()
        )

    if states.ndim == 4 and 1 in shape[2:] and shape[2] != shape[3]:
        wrong(f"These look like kets. {KETS}")
    if states.ndim not in (3, 4) or not states.size:
        wrong()
    if states.ndim == 3 and shape[0] == ntimes and _are_matrices(states):
        wrong("This looks like one trajectory, or like a mean over them. Give every trajectory.")
    if states.ndim == 3 and _are_matrices(states):
        wrong("These look like matrices at one time. Add its axis with states[:, None].")
    if shape[1] != ntimes:
        wrong("The axes seem to be swapped." if ntimes in shape else "")
    if states.ndim == 4 and shape[2] != shape[3]:
        wrong("The axes seem to be swapped, because the last two must be equal.")
    integer("the dimension n of the states", shape[2], 2, MAX_N)


def _are_matrices(states: Array) -> bool:
    """Whether a stack of square arrays has traces of 1, and rows that are no spectra."""
    if states.shape[1] != states.shape[2]:
        return False
    traces_are_one = _is_one(np.linalg.trace(states)).all()
    rows_are_spectra = _is_one(states.sum(axis=-1)).all()
    return bool(traces_are_one and not rows_are_spectra)


def _warn_of_other_beta(rho: Array, beta: int) -> None:
    """Warn of a wrong β, which shifts a fitted rate by about 1/n unseen by the p-value."""
    off_diagonal = rho - np.diag(np.diag(rho))
    if np.abs(off_diagonal).max() < AFTER_MANY_STEPS:  # a diagonal state does not tell
        return
    implied = 2 if np.abs(rho.imag).max() > round_off.ACCEPTED_ERROR else 1
    if implied != beta:
        kind = "complex" if implied == 2 else "real"
        message = f"These states are {kind}, so the theory for them probably needs beta={implied}."
        warnings.warn(message, stacklevel=3)


def _warn_of_idle_times(spectra: Array, times: tuple[float, ...]) -> None:
    for i in range(1, len(times)):
        before, after = spectra[:, i - 1], spectra[:, i]
        is_pure = before[:, -1].mean() > NEARLY_PURE  # such a state has no reason to change
        if not is_pure and np.abs(after - before).max() < round_off.ACCEPTED_ERROR:
            warnings.warn(
                f"No spectrum changed between the times {times[i - 1]:g} and {times[i]:g}. A "
                "unitary leaves the spectrum as it was, and the theory measures all the time. So "
                "save the states only after measurements.",
                stacklevel=3,
            )
            return


def _spectra_and_noise(trajectory: Array) -> tuple[Array, float]:
    """The ascending spectra of one trajectory without round-off, and the round-off's size."""
    in_doubles = trajectory.astype(complex if np.iscomplexobj(trajectory) else float)
    flat = in_doubles.reshape(len(trajectory), -1)
    _require(
        ~np.isnan(flat).any(axis=1),
        "holds NaN. Pad a short spectrum with zeros, and give only the times that every "
        "trajectory has reached.",
    )
    _require(np.isfinite(flat).all(axis=1), "is not finite. If these are logarithms, take exp.")
    single = round_off.has_single_precision(trajectory)
    tolerance = AFTER_MANY_STEPS if single else round_off.ACCEPTED_ERROR
    if trajectory.ndim == 3:  # a matrix at each time
        spectra, computed = _spectra_of_matrices(in_doubles, tolerance)
    else:  # a list is taken as exact, unless its type shows that it was computed in float32
        spectra = _spectra_of_lists(in_doubles, tolerance)
        computed = np.full(len(spectra), trajectory.dtype in (np.float32, np.complex64))

    least = spectra[:, 0]
    _require(
        least >= -tolerance,
        f"has the eigenvalue {least[np.argmax(least < -tolerance)]:.3g}. A solver may need a "
        "smaller step, or a method that keeps the state positive, such as Rouchon's.",
    )
    cleaned = round_off.without_noise(spectra, round_off.noise_to_remove(spectra, single, computed))
    return cleaned, float(round_off.noise_of(spectra, single).max())


def _spectra_of_matrices(rho: Array, tolerance: float) -> tuple[Array, Array]:
    """The matrices' spectra, and which had to be computed because the matrix is not diagonal."""
    adjoint = rho.conj().mT
    hermitian = np.abs(rho - adjoint).max(axis=(1, 2)) <= tolerance
    _require(hermitian, "is not Hermitian. The axes may be swapped, or a conjugate may be missing.")
    _require_one(np.linalg.trace(rho).real, "trace", tolerance)
    off_diagonal = rho[:, ~np.eye(rho.shape[-1], dtype=bool)]
    return np.linalg.eigvalsh((rho + adjoint) / 2), np.count_nonzero(off_diagonal, axis=1) > 0


def _spectra_of_lists(values: Array, tolerance: float) -> Array:
    sums = values.sum(axis=1)
    is_ket = _is_one(np.linalg.norm(values, axis=1)) & ~_is_one(sums)
    _require(~is_ket, f"has the norm 1, as a ket or a list of singular values does. {KETS}")
    is_real = np.abs(values.imag).max(axis=1) <= tolerance
    _require(is_real, "is complex, so it is no spectrum.")
    has_positive = values.real.max(axis=1) > 0
    _require(has_positive, "has no positive value. If it holds logarithms, take exp.")
    _require_one(sums.real, "sum", tolerance)
    return np.sort(values.real)


def _is_one(values: Array, tolerance: float = AFTER_MANY_STEPS) -> Array:
    return np.abs(values - 1) <= tolerance


def _require_one(totals: Array, name: str, tolerance: float) -> None:
    is_one = _is_one(totals, tolerance)
    cause = f"has the {name} {totals[np.argmin(is_one)]:.8g}, and not 1."
    advice = (
        f"Divide each state by its {name}, unless the axes are swapped or it was cut to its "
        "largest eigenvalues. The theory needs all n of them."
    )
    _require(is_one, f"{cause} {advice}")


def _require(holds: Array, cause: str) -> None:
    """Reject a trajectory at the first time at which a condition does not hold."""
    if not holds.all():
        raise _NoState(int(np.argmin(holds)), cause)
