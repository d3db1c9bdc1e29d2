"""The complex Wishart ensemble A = HH†, with H of size n × m and E|H_ij|² = 2, and its inverse.

Unlike in the paper, every density here is normalised: those of eigenvalues on the ordered sector.
"""

from math import comb

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln

from monitored_dyson.arguments import Array, real, refuse
from monitored_dyson.theory.numerics import Law, configurations, from_log, log_vandermonde, make_law


def wishart_density(A: ArrayLike, m: float, *, log: bool = False) -> Array:
    """The density of the matrix A, Eq. (118), over its diagonal and its upper triangle."""
    return from_log(_log_weight(_positive_spectrum("A", A), m), log)


def inverse_wishart_density(B: ArrayLike, m: float, *, log: bool = False) -> Array:
    """The density of the matrix B = 1/A, Eq. (122)."""
    b = _positive_spectrum("B", B)
    return from_log(_log_weight(1 / b, m) - 2 * b.shape[-1] * np.log(b).sum(axis=-1), log)


def wishart_joint_density(a: ArrayLike, m: float, *, log: bool = False) -> Array:
    """The joint density of the eigenvalues of A, along the last axis of `a`, Eq. (119)."""
    a = configurations("a", a, 0)
    j = np.arange(a.shape[-1])
    eigenvectors = (j * np.log(np.pi) - gammaln(j + 1)).sum()
    return from_log(_log_weight(a, m) + 2 * log_vandermonde(a) + eigenvectors, log)


def inverse_wishart_joint_density(b: ArrayLike, m: float, *, log: bool = False) -> Array:
    """The joint density of the eigenvalues of B, along the last axis of `b`, Eq. (121)."""
    b = configurations("b", b, 0)
    return from_log(wishart_joint_density(1 / b, m, log=True) - 2 * np.log(b).sum(axis=-1), log)


def marchenko_pastur_law(ratio: float) -> Law:
    """The limiting law of ã = a/2n at m/n = `ratio` ≥ 1, Eq. (120), with ã in the denominator."""
    ratio = real("ratio", ratio, 1, 1e8)
    low, high = (np.sqrt(ratio) - 1) ** 2, (np.sqrt(ratio) + 1) ** 2

    def pdf(a: Array) -> Array:
        return np.sqrt((a - low) * (high - a)) / (2 * np.pi * np.maximum(a, 1e-308))

    def cdf(a: Array) -> Array:
        root, angle, stretched = _primitives(a, low, high)
        return (root + (ratio + 1) * angle - (ratio - 1) * stretched) / (2 * np.pi)

    return make_law(pdf, cdf, low, high)


def inverse_marchenko_pastur_law(ratio: float) -> Law:
    """The limiting law of b̃ = 2nb at m/n = `ratio` > 1, Eq. (123)."""
    return inverse_marchenko_pastur(real("ratio", ratio, 1, 1e8, strict=True) - 1)


def inverse_marchenko_pastur(excess: float) -> Law:
    """The same law at m/n = 1 + `excess`, which keeps the digits of a small excess."""
    square = (np.sqrt(1 + excess) + 1) ** 2
    low, high = 1 / square, square / excess**2

    def pdf(b: Array) -> Array:
        return excess / (2 * np.pi * b**2) * np.sqrt((b - low) * (high - b))

    def cdf(b: Array) -> Array:
        root, angle, stretched = _primitives(b, low, high)
        return ((excess + 2) * stretched - excess * (angle + root / b)) / (2 * np.pi)

    def moment(k: int) -> float:
        # A Narayana polynomial: the Marchenko-Pastur moment of order k - 1, over a power.
        terms = (
            comb(k - 1, i) * comb(k - 1, i - 1) * (1 + excess) ** i / (k - 1) for i in range(1, k)
        )
        return (sum(terms) if k > 1 else 1) / excess ** (2 * k - 1)

    return make_law(pdf, cdf, low, high, moment=moment)


def _primitives(y: Array, low: float, high: float) -> tuple[Array, Array, Array]:
    """R = √((y - low)(high - y)), ∫ dy/R and √(low high) ∫ dy/(yR)."""
    left, right = np.sqrt(y - low), np.sqrt(high - y)
    stretched = 2 * np.arctan2(left * np.sqrt(high), right * np.sqrt(low))
    return left * right, 2 * np.arctan2(left, right), stretched


def _log_weight(a: Array, m: float) -> Array:
    n = a.shape[-1]
    m, j = real("m", m, n - 1, strict=True), np.arange(n)
    log_norm = (m * np.log(2) + j * np.log(np.pi) + gammaln(m - j)).sum()
    return ((m - n) * np.log(a) - a / 2).sum(axis=-1) - log_norm


def _positive_spectrum(name: str, value: ArrayLike) -> Array:
    matrix = np.asarray(value)
    square = matrix.dtype.kind in "iufc" and matrix.ndim > 1 and len({*matrix.shape[-2:]}) == 1
    if square and np.isfinite(matrix).all() and np.allclose(matrix, matrix.conj().mT):
        spectrum = np.linalg.eigvalsh(matrix)
        if (spectrum > 0).all():
            return spectrum
    refuse(name, "a positive definite Hermitian matrix", value)
