"""The spectra at which the equations are imposed, as rows of ascending log λ.

For a smooth observable they need only cover the states that occur. Their law is a rough one, and
a mean does not follow it: it decides only how fast the fit converges. A rare state that no point
comes near biases the fit, so every parameter is jittered, and real matrices, which fluctuate more,
serve for both β.

A rough observable feels the gaps between neighbouring eigenvalues, which no trial function sees.
Its points must have the level repulsion of the true β.

The sizes of the jitters, and the other numbers that shape the points, are empirical. None of them
is a result of the theory.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.linalg.lapack import dsterf
from scipy.special import logsumexp

from monitored_dyson.support.arguments import Array

BLOCK = 500  # points
SMALL_N = 4  # up to this n the trial functions see every gap, so real matrices always serve


@dataclass(frozen=True)
class Process:
    n: int
    x: float  # the dephasing rate over Γ
    beta: int = 2
    born: bool = True


def cover(process: Process, until: float, count: int, rough: bool = False) -> Array:
    """`count` spectra from I/n up to the time `until`, or stationary ones if that is inf."""
    first = 0.01 / (1 + process.x)  # the earliest time of a point
    if rough:  # such an observable changes fast in the first instants
        first = min(first, until / 100)
    repelling = rough and process.n > SMALL_N
    blocks = [_block(process, first, until, repelling, seed) for seed in range(count // BLOCK)]
    return np.concatenate(blocks)


@lru_cache(64)
def _block(process: Process, first: float, until: float, repelling: bool, seed: int) -> Array:
    """One block of random spectra, at times from `first` to about `until`.

    A state at the time s is modelled as a mixture of two parts. One was never dephased, and has a
    spectrum of x = 0. The other has a stationary one. `repelling` asks for true level repulsion.
    """
    n, x = process.n, process.x
    rng = np.random.default_rng(seed)
    beta = process.beta if repelling else 1
    rate_jitter, shape_jitter = np.exp(0.5 * rng.standard_normal((2, BLOCK)))
    if until == np.inf:
        return _stationary_spectra(n, x * rate_jitter, beta, rng)

    s = _random_times(process, first, until, rng)
    z = _spectra_at_x_zero(process, 4 * s / n, beta, rng)
    if x == 0:
        return np.maximum(z, np.arange(n) - 600.0)  # distinct, and above the underflow at e^-708

    # The share e^{-xs} of the state was never dephased. All of these are logarithms.
    xs = (x * s * rate_jitter)[:, None]
    intact = z - xs
    dephased_share = np.log(-np.expm1(-xs))
    # The rest has had only the time s to purify, so it looks like a state with more dephasing.
    apparent_x = (x + 1.5 / s) * shape_jitter
    dephased = _stationary_spectra(n, apparent_x, beta, rng) + dephased_share
    if not repelling:
        return np.logaddexp(intact, dephased)
    # At first this sum has nearly the true shape. Later its shape must vary, to cover the true one.
    strength = np.minimum(0.2 * s, 0.1)
    return _reshaped(_repelling_sum(intact, dephased), strength, rng)


def _random_times(process: Process, first: float, until: float, rng: np.random.Generator) -> Array:
    """A random time for each point of a block."""
    # After a few times 1/x, or many times n, nothing changes.
    settling_time = 1 / (process.x / 5 + 1 / (15 * process.n))
    # A Laplace transform also feels times beyond `until`.
    last = np.clip(3.5 * until, 10 * first, settling_time)
    # Uniform values of s^0.4 crowd at early times, where the state changes fastest.
    return rng.uniform(first**0.4, last**0.4, BLOCK) ** 2.5


def _repelling_sum(one: Array, other: Array) -> Array:
    """The sum of two spectra, which takes and gives the logarithms of their eigenvalues.

    It keeps the irregular gaps of the larger spectrum, because a plain sum would average them out.
    """
    one_is_larger = (one > other).mean(axis=1, keepdims=True) > 0.5
    larger = np.where(one_is_larger, one, other)
    smaller = np.where(one_is_larger, other, one)
    # The smaller one loses its own gaps, because it is replaced by a cubic in the larger one.
    u = (larger - larger.mean(axis=1, keepdims=True)) / larger.std(axis=1, keepdims=True)
    powers = u[..., None] ** np.arange(4)
    coefficients = np.linalg.pinv(powers) @ smaller[..., None]  # by least squares
    cubic = (powers @ coefficients)[..., 0]
    return np.logaddexp(larger, np.sort(cubic))


def _reshaped(z: Array, strength: Array, rng: np.random.Generator) -> Array:
    """The spectra with their gaps scaled by a few long random waves, which neighbours share."""
    gaps = np.diff(z)
    waves = np.cos(np.outer([1, 2, 3, 4], np.linspace(0, np.pi, gaps.shape[1])))
    amplitudes = strength[:, None] * rng.standard_normal((len(z), len(waves)))
    gaps *= np.exp(amplitudes @ waves)
    return _normalised(np.pad(gaps.cumsum(axis=1), [(0, 0), (1, 0)]))


def _spectra_at_x_zero(process: Process, T: Array, beta: int, rng: np.random.Generator) -> Array:
    """Spectra at x = 0 and the times T = 4γt, from Eq. (85). The top drift is jittered."""
    n = process.n
    batches = 1 + BLOCK * n**2 // 2**17  # so that each has at most about 2^17 matrix elements
    spectra = []
    for time in np.array_split(T[:, None, None], batches):
        count = len(time)
        noise = rng.standard_normal((count, n, n)) * np.sqrt(time / (2 * beta))
        noise *= np.exp(0.15 * rng.standard_normal(time.shape))  # a jitter of its strength
        W = noise + noise.mT + time * np.diag(np.arange(n))
        top_drift = rng.uniform(-1, 1, count) + process.born / process.beta
        W[:, -1, -1] += time.ravel() * top_drift
        if beta == 2:
            # The antisymmetric part of the noise is independent of its symmetric part.
            W = W + 1j * (noise - noise.mT)
        spectra.append(np.linalg.eigvalsh(W))
    return _normalised(np.concatenate(spectra))


def _stationary_spectra(n: int, x: Array, beta: int, rng: np.random.Generator) -> Array:
    """Inverse Wishart spectra, Eq. (32), one for each x."""
    count, nx = len(x), n * x[:, None]
    y = _wishart_spectra(n, nx, beta, rng)
    y = np.maximum(y, 1e-14 * y[:, -1:])  # round-off could make a smaller one negative
    w = -np.log(y)  # the exponents of the inverse matrix, descending
    w *= np.exp(0.08 * rng.standard_normal((count, 1)))  # a jitter of the spectrum's width

    # At small nx the true states are purer: a few eigenvalues stand far above the rest.
    lifted = min(5, n - 1)
    falling_shares = np.cumprod(rng.random((count, lifted)), axis=1)
    w[:, :lifted] += falling_shares * np.log1p(2 / nx)
    return _normalised(w[:, ::-1])


def _wishart_spectra(n: int, nx: Array, beta: int, rng: np.random.Generator) -> Array:
    """Wishart spectra in ascending rows, from BBᵀ for a bidiagonal B with χ-law entries."""
    # These two are the squares of B's entries.
    on_diagonal = rng.chisquare(beta * (n + (nx + 1) / 2 - np.arange(n)))
    below_diagonal = rng.chisquare(beta * np.arange(n - 1, 0, -1), (len(nx), n - 1))
    # BBᵀ is tridiagonal, so its eigenvalues are cheap.
    diagonals = on_diagonal + np.pad(below_diagonal, [(0, 0), (1, 0)])
    off_diagonals = np.sqrt(on_diagonal[:, :-1] * below_diagonal)
    return np.array([dsterf(d, e)[0] for d, e in zip(diagonals, off_diagonals, strict=True)])


def stretched(z: Array, factor: float) -> Array:
    """The spectra z with all their gaps wider by `factor`."""
    return _normalised(factor * z)


def _normalised(w: Array) -> Array:
    return w - logsumexp(w, axis=1, keepdims=True)
