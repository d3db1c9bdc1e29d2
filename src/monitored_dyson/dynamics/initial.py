"""The state at t = 0, from a spectrum, a density matrix, or an object like QuTiP's."""

import warnings
from typing import Any

import numpy as np

from monitored_dyson.dynamics.round_off import (
    ACCEPTED_ERROR,
    RESOLVED,
    has_single_precision,
    noise_to_remove,
    without_noise,
)
from monitored_dyson.support.arguments import Array, reals, refuse

# A sum or trace this close to 1 is not normalised again, so that a run's parameters repeat the run.
SUM_OF_A_LIST = 1e-8
TRACE_OF_A_MATRIX = 1e-13
FULLY_MIXED = 1e-14  # a matrix whose eigenvalues differ by less is I/n
SURELY_MEANT = 1e-20  # an eigenvalue in a list that is smaller than any round-off
TYPED_DIGITS = 2e-3  # the error of amplitudes that were typed with three digits


def initial_state(value: Any, n: int, beta: int, keeps_basis: bool) -> tuple | None:
    """The initial state as its ascending spectrum or the rows of its matrix, or None for I/n."""
    if value is None:
        return None
    if hasattr(value, "log_eigenvalues"):
        refuse("initial", "one state. To continue each trajectory of a run, use `extend`", value)
    array = _as_array(value)
    has_numbers = array.dtype.kind in "iufc"  # integer, unsigned, float or complex
    if array.shape == (n, 1) and has_numbers:  # a ket
        array = _projector(array)

    if array.ndim == 2:
        rho = _cleaned_matrix(array, n, beta)
        if rho and not _is_diagonal(np.array(rho)):  # rho is None for I/n
            _warn_between(np.linalg.eigvalsh(np.array(rho)), RESOLVED * n, ACCEPTED_ERROR)
        return rho

    if array.shape == (n,) and has_numbers and _looks_like_a_ket(array):
        rule = "a spectrum that sums to 1, or a ket of shape (n, 1) such as [[0.6], [0.8]]"
        refuse("initial", rule, value)
    if array.dtype.kind == "c":
        if not (np.abs(array.imag) <= ACCEPTED_ERROR).all():
            refuse("initial", "real eigenvalues, a matrix, or a ket of shape (n, 1)", value)
        array = array.real
    spectrum = spectrum_of(array, n)
    _warn_between(spectrum or (), SURELY_MEANT, RESOLVED * n)
    if keeps_basis and (np.diff(array.astype(float)) < -ACCEPTED_ERROR).any():
        refuse("initial", "ascending to stand for a diagonal matrix; give np.diag(initial)", value)
    return spectrum


def spectrum_of(value: Any, n: int) -> tuple[float, ...] | None:
    """A list of eigenvalues, validated, freed of round-off and sorted. It is None for I/n."""
    spectrum = reals("initial", value)
    if spectrum.shape != (n,):
        refuse("initial", f"a list of n = {n} eigenvalues, or an n × n matrix", value)
    if spectrum.min() < -ACCEPTED_ERROR:
        refuse("initial", "a spectrum with every value >= 0", spectrum.min())
    if abs(spectrum.sum() - 1) > ACCEPTED_ERROR:
        refuse("initial", "a spectrum that sums to 1", value)

    computed = np.asarray(value).dtype == np.float32  # numbers entered by hand are doubles
    noise = noise_to_remove(spectrum, has_single_precision(value), computed)
    has_noise = ((spectrum != 0) & (spectrum <= noise)).any()
    if has_noise or spectrum.max() > 1 or abs(spectrum.sum() - 1) > SUM_OF_A_LIST:
        spectrum = without_noise(spectrum, noise)
    if np.ptp(spectrum) == 0:  # all are equal, so the state is I/n
        return None
    return tuple(np.sort(spectrum).tolist())


def _as_array(value: Any) -> Array:
    if hasattr(value, "full"):  # QuTiP's Qobj
        value = value.full()
    if hasattr(value, "toarray"):  # SciPy's sparse matrices
        value = value.toarray()
    try:
        return np.asarray(value)
    except ValueError:
        refuse("initial", "a spectrum or a square matrix", value)


def _looks_like_a_ket(vector: Array) -> bool:
    has_norm_one = abs(np.linalg.norm(vector) - 1) < TYPED_DIGITS
    return has_norm_one and abs(vector.sum() - 1) > TYPED_DIGITS


def _projector(ket: Array) -> Array:
    ket = ket.astype(complex)  # in single precision, the product would have a higher rank
    if abs(np.linalg.norm(ket) ** 2 - 1) > ACCEPTED_ERROR:
        refuse("the norm of the ket `initial`", "1", np.linalg.norm(ket))
    return ket @ ket.conj().T


def _cleaned_matrix(given: Array, n: int, beta: int) -> tuple[tuple, ...] | None:
    """The rows of a density matrix, validated and freed of round-off. It is None for I/n."""
    rho = _made_hermitian(given, n, beta)
    spectrum, V = np.linalg.eigh(rho)
    if spectrum[0] < -ACCEPTED_ERROR:
        refuse("initial", "a matrix whose least eigenvalue is >= 0", spectrum[0])
    if np.ptp(spectrum) < FULLY_MIXED:
        return None

    noise = noise_to_remove(spectrum, has_single_precision(given), computed=not _is_diagonal(rho))
    # The matrix is rebuilt only if it needs that, so that a clean one keeps its last digits.
    noisy = ((np.abs(spectrum) > RESOLVED * n) & (spectrum <= noise)).any()
    if noisy or abs(spectrum.sum() - 1) > TRACE_OF_A_MATRIX:
        rho = (V * without_noise(spectrum, noise)) @ V.conj().T
        rho = (rho + rho.conj().T) / 2
    return tuple(map(tuple, rho.tolist()))


def _made_hermitian(rho: Array, n: int, beta: int) -> Array:
    """The matrix made exactly Hermitian, if it is nearly so and has the trace 1."""
    if rho.shape != (n, n):
        rule = f"a matrix of shape ({n}, {n}). For a state for each trajectory, use `extend`"
        refuse("initial", rule, rho.shape)
    # The bound 2 is loose, because it only has to keep out NaN and whatever would overflow.
    if rho.dtype.kind not in "iufc" or not (np.abs(rho) <= 2).all():
        refuse("initial", "a density matrix, whose entries are numbers of size at most 1", rho)
    rho = rho.astype(complex)
    if np.abs(rho - rho.conj().T).max() > ACCEPTED_ERROR:
        refuse("initial", "Hermitian", rho)
    if abs(np.trace(rho) - 1) > ACCEPTED_ERROR:
        refuse("initial", "of trace 1", np.trace(rho).real)
    if beta == 1 and np.abs(rho.imag).max() > ACCEPTED_ERROR:
        refuse("initial", "real for beta = 1, where the observables are real", rho)
    rho = (rho + rho.conj().T) / 2
    return rho.real if beta == 1 or not rho.imag.any() else rho


def _is_diagonal(rho: Array) -> bool:
    return np.count_nonzero(rho) == np.count_nonzero(np.diag(rho))


def _warn_between(spectrum: Any, low: float, high: float) -> None:
    """Warn of an eigenvalue between low and high. It may be round-off or be meant, so it stays."""
    doubtful = [value for value in spectrum if low < value < high]
    if doubtful:
        warnings.warn(
            f"initial has the eigenvalue {doubtful[0]:.2g}, which may be round-off. It is taken as "
            "it stands, which matters for the entropy at small k. If it should be zero, give a "
            "ket, or a list with 0 in its place.",
            stacklevel=5,
        )
