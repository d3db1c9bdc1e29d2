"""The state at t = 0, from a spectrum, a density matrix, or an object like QuTiP's."""

import warnings
from typing import Any

import numpy as np

from monitored_dyson.support.arguments import reals, refuse

ROUND_OFF = 1e-6  # a state may come from single precision
RESOLVED = 1e-15  # times n. A smaller eigenvalue of a matrix of doubles counts as zero.


def initial_state(value: Any, n: int, beta: int, keeps_basis: bool) -> tuple | None:
    """None for I/n. Otherwise the ascending spectrum, or the rows of the matrix."""
    if value is None:
        return None
    if hasattr(value, "log_eigenvalues"):
        refuse("initial", "one state. To continue each trajectory of a run, use `extend`", value)
    for dense in ("full", "toarray"):  # of QuTiP, and of SciPy's sparse matrices
        value = getattr(value, dense)() if hasattr(value, dense) else value
    try:
        array = np.asarray(value)
    except ValueError:
        refuse("initial", "a spectrum or a square matrix", value)
    if array.shape == (n, 1) and array.dtype.kind in "iufc":  # a ket
        ket = array.astype(complex)  # in single precision, the product would have a higher rank
        if abs(np.linalg.norm(ket) ** 2 - 1) > ROUND_OFF:
            refuse("the norm of the ket `initial`", "1", np.linalg.norm(ket))
        array = ket @ ket.conj().T
    if array.ndim == 2:
        rho = _matrix(array, n, beta)
        if rho and not _is_diagonal(np.array(rho)):
            _warn_between(np.linalg.eigvalsh(np.array(rho)), RESOLVED * n, ROUND_OFF)
        return rho
    if array.shape == (n,) and array.dtype.kind in "iufc" and _looks_like_a_ket(array):
        rule = "a spectrum that sums to 1. A ket needs the shape (n, 1), as in [[0.6], [0.8]]"
        refuse("initial", rule, value)
    if array.dtype.kind == "c":
        if not (np.abs(array.imag) <= ROUND_OFF).all():
            refuse("initial", "real eigenvalues, a matrix, or a ket of shape (n, 1)", value)
        array = array.real
    spectrum = spectrum_of(array, n)
    _warn_between(spectrum or (), 1e-20, RESOLVED * n)
    if keeps_basis and (np.diff(array.astype(float)) < -ROUND_OFF).any():
        refuse("initial", "ascending to stand for a diagonal matrix; give np.diag(initial)", value)
    return spectrum


def _looks_like_a_ket(vector: np.ndarray) -> bool:
    # The amplitudes may have been typed with three digits.
    return abs(np.linalg.norm(vector) - 1) < 2e-3 and abs(vector.sum() - 1) > 2e-3


def spectrum_of(value: Any, n: int) -> tuple[float, ...] | None:
    spectrum = reals("initial", value)
    if spectrum.shape != (n,):
        refuse("initial", f"a list of n = {n} eigenvalues, or an n × n matrix", value)
    if spectrum.min() < -ROUND_OFF:
        refuse("initial", "a spectrum with every value >= 0", spectrum.min())
    if abs(spectrum.sum() - 1) > ROUND_OFF:
        refuse("initial", "a spectrum that sums to 1", value)
    computed = spectrum.min() < 0 or np.asarray(value).dtype == np.float32
    noise = _noise(spectrum, value) if computed else 0
    noisy = ((spectrum != 0) & (spectrum <= noise)).any()
    if noisy or spectrum.max() > 1 or abs(spectrum.sum() - 1) > 1e-8:
        spectrum = _without_noise(spectrum, noise)
    return None if np.ptp(spectrum) == 0 else tuple(np.sort(spectrum).tolist())


def _matrix(rho: np.ndarray, n: int, beta: int) -> tuple[tuple, ...] | None:
    if rho.shape != (n, n):
        rule = f"a matrix of shape ({n}, {n}). For a state for each trajectory, use `extend`"
        refuse("initial", rule, rho.shape)
    if rho.dtype.kind not in "iufc" or not (np.abs(rho) <= 2).all():
        refuse("initial", "a density matrix, whose entries are numbers of size at most 1", rho)
    rho = given = rho.astype(complex)
    if np.abs(rho - rho.conj().T).max() > ROUND_OFF:
        refuse("initial", "Hermitian", rho)
    if abs(np.trace(rho) - 1) > ROUND_OFF:
        refuse("initial", "of trace 1", np.trace(rho).real)
    if beta == 1 and np.abs(rho.imag).max() > ROUND_OFF:
        refuse("initial", "real for beta = 1, where the observables are real", rho)
    rho = (rho + rho.conj().T) / 2
    rho = rho.real if beta == 1 or not rho.imag.any() else rho
    spectrum, V = np.linalg.eigh(rho)
    if spectrum[0] < -ROUND_OFF:
        refuse("initial", "a matrix whose least eigenvalue is >= 0", spectrum[0])
    if np.ptp(spectrum) < 1e-14:
        return None
    # A diagonal matrix states its eigenvalues, as a list does.
    noise = 0 if _is_diagonal(rho) and spectrum[0] >= 0 else _noise(spectrum, given)
    # A matrix that is right already stays as it is, so that a run's parameters repeat it.
    noisy = (np.abs(spectrum) > RESOLVED * n) & (spectrum <= noise)
    if noisy.any() or abs(spectrum.sum() - 1) > 1e-13:
        rho = (V * _without_noise(spectrum, noise)) @ V.conj().T
        rho = (rho + rho.conj().T) / 2
    return tuple(map(tuple, rho.tolist()))


def _is_diagonal(rho: np.ndarray) -> bool:
    return np.count_nonzero(rho) == np.count_nonzero(np.diag(rho))


def _warn_between(spectrum: Any, low: float, high: float) -> None:
    """Nothing tells whether such an eigenvalue is meant, so it is kept, but not in silence."""
    if doubtful := [value for value in spectrum if low < value < high]:
        warnings.warn(
            f"initial has the eigenvalue {doubtful[0]:.2g}, which may be round-off. It is taken as "
            "it stands, which matters for the entropy at small k. If it should be zero, give a "
            "ket, or a list with 0 in its place.",
            stacklevel=5,
        )


def resolved_spectrum(rho: np.ndarray) -> np.ndarray:
    """Round-off must not raise the rank, which perfect measurements keep."""
    spectrum = np.linalg.eigvalsh(rho)
    return np.where(spectrum > RESOLVED * len(rho), spectrum, 0)


def _noise(spectrum: np.ndarray, given: Any) -> float:
    """The size of the round-off in eigenvalues that were computed from the numbers `given`.

    Single precision shows in the digits, even after a conversion to doubles. Any other rounding
    shows only if it makes an eigenvalue negative.
    """
    given = np.asarray(given, complex)
    single = (given.astype(np.complex64) == given).all()
    precision = (
        2 * np.finfo(np.float32).eps * spectrum.max() if single else RESOLVED * len(spectrum)
    )
    return max(float(precision), -3 * spectrum.min())


def _without_noise(spectrum: np.ndarray, noise: float) -> np.ndarray:
    spectrum = np.where(spectrum > noise, spectrum, 0)
    return spectrum / spectrum.sum()
