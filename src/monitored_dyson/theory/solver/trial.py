"""The trial functions: products of the statistics, with L on each by Itô's product rule."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.solver.generator import Generator
from monitored_dyson.theory.solver.points import Process
from monitored_dyson.theory.solver.statistics import Observable, Polynomials, impurity

# A statistic can be nearly a sum of earlier ones. What is new in it is then magnified, together
# with its round-off, but by no more than 1/FLOOR.
FLOOR = 1e-11


class Trial(NamedTuple):
    """One row for each trial function f. The first is the constant 1."""

    f: Array  # at each point
    Lf: Array
    start: Array  # f at I/n


def trial_functions(
    process: Process,
    g: Observable,
    z: Array,
    degree: int,
    weight: int,
    factors: int,
    floor: float = FLOOR,
) -> Trial:
    """Each statistic, and products of up to `factors` of them whose ranks sum to at most `weight`.

    In the order of their ranks, the statistics are g, the impurity and `degree` polynomials.
    """
    A, LA, covariance = _statistics(process, g, z, degree, weight, floor)

    def products(f: Array, Lf: Array, cov: Array, top: int, left: int, depth: int) -> Iterator:
        """f times each statistic below `top`, and so on. `cov` is that of f with them."""
        for j in range(top):
            product = f * A[j], f * LA[j] + A[j] * Lf + cov[j]
            yield product
            below = min(j + 1, left - j - 1)
            if depth > 1 and below:
                with_rest = f * covariance[j, :below] + A[j] * cov[:below]
                yield from products(*product, with_rest, below, left - j - 1, depth - 1)

    one = np.ones(A.shape[1])
    rows = [(one, 0 * one), *products(one, 0 * one, np.zeros((weight, 1)), weight, weight, factors)]
    f, Lf = map(np.array, zip(*rows, *zip(A[weight:], LA[weight:], strict=True), strict=True))
    return Trial(f[:, :-1], Lf[:, :-1], f[:, -1])


def _statistics(
    process: Process, g: Observable, z: Array, degree: int, multiplied: int, floor: float
) -> tuple[Array, Array, Array]:
    """The statistics A_j made orthonormal, LA_j, and dA_j dA_k/dt for those that get multiplied.

    The last axis runs over the points z and then I/n, where only A is needed.
    """
    polynomials = Polynomials(z, degree, dephased=process.x > 0)
    chunks = np.array_split(z, 1 + z.size // 2**12)  # which fit the processor's cache
    start = np.full((1, process.n), -np.log(process.n))
    A = np.concatenate(
        [np.c_[g(z).value, impurity(z).value, polynomials.sums(z)] for z in [*chunks, start]]
    )
    A -= A.mean(axis=0)
    mix = _orthonormalising(A, floor)
    of_polynomials = np.zeros((degree + 1, multiplied))
    of_polynomials[polynomials.used] = mix[2:, :multiplied]

    LA, covariance = np.zeros_like(A), np.zeros((len(A), multiplied, multiplied))
    for end, chunk in zip(np.cumsum([len(chunk) for chunk in chunks]), chunks, strict=True):
        L, rows = Generator(process, chunk), slice(end - len(chunk), end)
        LA[rows, 2:], slopes = L.on_polynomials(polynomials, of_polynomials)
        for j, statistic in enumerate([g(chunk), impurity(chunk)]):
            LA[rows, j] = L.drift(statistic)
            slopes += statistic.slope[..., None] * mix[j, :multiplied]
        covariance[rows] = L.covariance(slopes)
    return (A @ mix).T.copy(), (LA @ mix).T.copy(), np.moveaxis(covariance, 0, -1).copy()


def _orthonormalising(A: Array, floor: float) -> Array:
    """The triangular matrix that makes the columns of A orthonormal over the points, in order."""
    points, statistics = A.shape
    padded = np.vstack([A / points**0.5, floor * np.eye(statistics)])
    return np.linalg.inv(np.linalg.qr(padded, "r"))
