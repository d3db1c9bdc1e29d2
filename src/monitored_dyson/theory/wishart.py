"""The complex Wishart ensemble A = HH†, with H of size n × m and E|H_ij|² = 2, and its inverse.

Unlike in the paper, every density here is normalised: those of eigenvalues on the ordered sector.
"""

from __future__ import annotations

import numpy as np
from flint import arb
from numpy.typing import ArrayLike
from scipy.special import gammaln

from monitored_dyson.support.arguments import Array, real, refuse
from monitored_dyson.theory.density import Density
from monitored_dyson.theory.numerics import (
    Law,
    certified,
    configurations,
    from_log,
    log_vandermonde,
    make_law,
)


def wishart_density(A: ArrayLike, m: float, *, log: bool = False) -> Array:
    """The density of the matrix A, Eq. (118), over its diagonal and its upper triangle.

    It is proportional to det(A)^(m - n) exp(-tr A/2), where A = HH† and H has the size n × m.

    Args:
        A: A positive definite Hermitian n × n matrix, or a stack of them.
        m: The number of columns of H, which is any real number above n - 1.
        log: Whether to return the logarithm, which does not overflow.

    Returns:
        One value for each matrix.

    Example:
        >>> print(wishart_density([[4.0]], m=2).round(4))
        0.1353
    """
    return from_log(_log_weight(_positive_spectrum("A", A), m), log)


def inverse_wishart_density(B: ArrayLike, m: float, *, log: bool = False) -> Array:
    """The density of the matrix B = 1/A, Eq. (122).

    It is `wishart_density` at 1/B, times det(B)^(-2n).

    Args:
        B: A positive definite Hermitian n × n matrix, or a stack of them.
        m: As in `wishart_density`.
        log: Whether to return the logarithm, which does not overflow.

    Returns:
        One value for each matrix.

    Example:
        >>> print(inverse_wishart_density([[0.25]], m=2).round(4))
        2.1654
    """
    b = _positive_spectrum("B", B)
    return from_log(_log_weight(1 / b, m) - 2 * b.shape[-1] * np.log(b).sum(axis=-1), log)


def wishart_joint_density(a: ArrayLike, m: float, *, log: bool = False) -> Array:
    """The joint density of the eigenvalues of A, along the last axis of `a`, Eq. (119).

    It is proportional to Δ(a)² Π a^(m - n) exp(-a/2), where Δ is the product of all gaps.

    Args:
        a: The n positive eigenvalues.
        m: As in `wishart_density`.
        log: Whether to return the logarithm, which does not overflow.

    Returns:
        The density at each set of points. It is normalised over ascending points.

    Example:
        >>> print(wishart_joint_density([1, 6], m=2).round(4))
        0.0472
    """
    a = configurations("a", a, 0)
    j = np.arange(a.shape[-1])
    log_volume = (j * np.log(np.pi) - gammaln(j + 1)).sum()  # from integrating out the eigenvectors
    return from_log(_log_weight(a, m) + 2 * log_vandermonde(a) + log_volume, log)


def inverse_wishart_joint_density(b: ArrayLike, m: float, *, log: bool = False) -> Array:
    """The joint density of the eigenvalues of B, along the last axis of `b`, Eq. (121).

    It is `wishart_joint_density` at 1/b, divided by Π b².

    Args:
        b: The n positive eigenvalues.
        m: As in `wishart_density`.
        log: Whether to return the logarithm, which does not overflow.

    Returns:
        The density at each set of points. It is normalised over ascending points.

    Example:
        >>> print(inverse_wishart_joint_density([0.2, 1], m=2).round(4))
        1.2447
    """
    b = configurations("b", b, 1e-100)
    return from_log(wishart_joint_density(1 / b, m, log=True) - 2 * np.log(b).sum(axis=-1), log)


def marchenko_pastur_law(ratio: float) -> Law:
    """The limiting law of ã = a/2n at m/n = `ratio` ≥ 1, Eq. (120), with ã in the denominator.

    The density is √((ã - a)(b - ã))/2πã, between a and b = (√ratio ± 1)².

    Args:
        ratio: m/n, up to 1e8.

    Returns:
        A frozen SciPy distribution.

    Example:
        >>> print(marchenko_pastur_law(ratio=3).mean().round(4))
        3.0
    """
    return make_law(_marchenko_pastur, real("ratio", ratio, 1, 1e8))


def _marchenko_pastur(ratio: float) -> Density:
    high = (np.sqrt(ratio) + 1) ** 2
    low = (ratio - 1) ** 2 / high

    def pdf(a: Array) -> Array:
        return np.sqrt((a - low) * (high - a)) / (2 * np.pi * np.maximum(a, 1e-308))

    return Density(pdf, (low, high))


def inverse_marchenko_pastur_law(ratio: float) -> Law:
    """The limiting law of b̃ = 2nb at m/n = `ratio` > 1, Eq. (123).

    It is the law of 1/ã, where ã has `marchenko_pastur_law`.

    Args:
        ratio: m/n, up to 1e8.

    Returns:
        A frozen SciPy distribution.

    Example:
        >>> print(inverse_marchenko_pastur_law(ratio=3).mean().round(4))
        0.5
    """
    return make_law(inverse_marchenko_pastur, real("ratio", ratio, 1, 1e8, strict=True) - 1)


def inverse_marchenko_pastur(excess: float) -> Density:
    """The density of Eq. (123) at m/n = 1 + `excess`, which keeps a small excess's digits."""
    square = (np.sqrt(1 + excess) + 1) ** 2  # the upper edge of Marchenko and Pastur's law
    low, high = 1 / square, square / excess**2
    return Density(
        lambda b: excess / (2 * np.pi * b**2) * np.sqrt((b - low) * (high - b)), (low, high)
    )


def _log_weight(a: Array, m: float) -> Array:
    """The log density of a Wishart matrix with the eigenvalues a, Eq. (118).

    Each eigenvalue adds (m - n) log a - a/2. At large m those two terms nearly cancel, so we write
    a = 2m(1 + excess), and move all that does not depend on the excess into the constant.
    """
    n = a.shape[-1]
    m = real("m", m, n - 1, 1e16, strict=True)

    def constant() -> list[arb]:  # with the normalisation, whose Γ functions cancel likewise
        terms = (m * (arb(m).log() - 1) - (arb(m) - j).lgamma() for j in range(n))
        return [sum(terms) - n * (n - 1) // 2 * arb.pi().log()]

    with np.errstate(over="ignore"):
        excess = (a - 2 * m) / (2 * m)
    if not np.isfinite(excess).all():
        refuse("m", "large enough that an eigenvalue over it stays within doubles", m)
    # This is log(1 + excess). Near excess = -1 it keeps more digits if it is taken from a itself.
    log = np.where(excess > -0.5, np.log1p(np.maximum(excess, -0.5)), np.log(a) - np.log(2 * m))
    return (m * (log - excess) - n * np.log(a)).sum(axis=-1) + certified(constant)[0]


def _positive_spectrum(name: str, value: ArrayLike) -> Array:
    """The eigenvalues of the argument `name`, which must be positive definite and Hermitian."""
    matrix = np.asarray(value)
    is_square = matrix.ndim > 1 and matrix.shape[-2] == matrix.shape[-1] > 0
    if is_square and matrix.dtype.kind in "iufc" and (np.abs(matrix) <= 1e100).all():
        size = np.abs(matrix).max(axis=(-2, -1))
        asymmetry = np.abs(matrix - matrix.conj().mT).max(axis=(-2, -1))
        spectrum = np.linalg.eigvalsh(matrix.astype(complex))
        if (asymmetry <= 1e-5 * size).all() and (spectrum >= 1e-100).all():  # 1e-5 admits float32
            return spectrum
    rule = "a positive definite Hermitian matrix, with eigenvalues from 1e-100 to 1e100"
    refuse(name, rule, value)
