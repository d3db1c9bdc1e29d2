"""Which eigenvalues of a state that a user gives are only round-off, and so count as zero."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from monitored_dyson.support.arguments import Array

ACCEPTED_ERROR = 1e-6  # in a trace or an entry. A state may come from single precision.
RESOLVED = 1e-15  # in an n × n matrix of doubles, an eigenvalue under n × RESOLVED counts as zero
SINGLE_PRECISION = 2 * float(np.finfo(np.float32).eps)  # of the largest eigenvalue


def has_single_precision(values: Any) -> bool:
    """Whether values have only the digits of single precision, even if they are now doubles."""
    values = np.asarray(values)
    return bool((values.astype(np.complex64) == values).all())


def noise_of(spectra: Array, single: bool) -> Array:
    """The round-off in computed eigenvalues, along the last axis. `single` means float32."""
    if single:
        precision = SINGLE_PRECISION * spectra.max(axis=-1, keepdims=True)
    else:
        precision = RESOLVED * spectra.shape[-1]
    # Any other rounding shows only if it makes an eigenvalue negative. It may then have made
    # another one positive, by up to a few times as much, for which we take 3.
    return np.maximum(precision, -3 * spectra.min(axis=-1, keepdims=True))


def noise_to_remove(spectra: Array, single: bool, computed: ArrayLike) -> Array:
    """Each spectrum's round-off. One that was not `computed` has none, unless a value is < 0."""
    has_round_off = np.logical_or(computed, spectra.min(axis=-1) < 0)
    return np.where(has_round_off[..., None], noise_of(spectra, single), 0)


def without_noise(spectra: Array, noise: Array | float) -> Array:
    spectra = np.where(spectra > noise, spectra, 0)
    return spectra / spectra.sum(axis=-1, keepdims=True)


def resolved_spectrum(rho: Array) -> Array:
    """The spectrum of ρ with zeros for round-off, since perfect measurements keep the rank."""
    spectrum = np.linalg.eigvalsh(rho)
    return np.where(spectrum > RESOLVED * len(rho), spectrum, 0)
