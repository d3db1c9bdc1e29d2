"""The trial functions: products of statistics, with the generator L on each by Itô's product rule.

That rule is L(fA) = f LA + A Lf + df dA/dt. The last term is called the covariance of f and A, and
it obeys the ordinary product rule. So each product follows from one with a factor less.

The statistics are ranked from 1: first the observable g, then the impurity, then the polynomials.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.solver.generator import Generator
from monitored_dyson.theory.solver.points import Process
from monitored_dyson.theory.solver.statistics import Observable, Polynomials, impurity_root

# A statistic can be nearly a sum of earlier ones. What is new in it is then magnified, together
# with its round-off, but by no more than 1/FLOOR.
FLOOR = 1e-11
CHUNK = 2**12  # eigenvalues. The arrays for this many fit the processor's cache.


class Trial(NamedTuple):
    """The trial functions f, with one in each row. The first is the constant 1."""

    f: Array  # at each point
    Lf: Array
    start: Array  # f at I/n


class Statistics(NamedTuple):
    """The statistics, with rank j + 1 in row j. The last axis has the points, and then I/n."""

    A: Array
    LA: Array
    covariance: Array  # dA_j dA_k/dt, only for the statistics that get multiplied


class Product(NamedTuple):
    """A product f of statistics."""

    ranks: tuple[int, ...]  # of its factors
    f: Array
    Lf: Array
    covariance: Array  # df dA_j/dt, with a row for each statistic that may be its next factor


def trial_functions(
    process: Process,
    g: Observable,
    z: Array,  # the points, as rows of log λ
    degree: int,
    weight: int,
    factors: int,
    floor: float = FLOOR,
) -> Trial:
    """Each statistic, and products of up to `factors` of them whose ranks sum to at most `weight`.

    The polynomials among the statistics go up to `degree`.
    """
    statistics = _statistics(process, g, z, degree, weight, floor)
    f_rows, Lf_rows = [], []
    for product in _products(statistics, weight, factors):
        f_rows.append(product.f)
        Lf_rows.append(product.Lf)
    # A statistic whose rank is above `weight` is in no product, and enters alone.
    f = np.array([*f_rows, *statistics.A[weight:]])
    Lf = np.array([*Lf_rows, *statistics.LA[weight:]])
    return Trial(f[:, :-1], Lf[:, :-1], start=f[:, -1])


def _products(statistics: Statistics, weight: int, factors: int) -> Iterator[Product]:
    """Every allowed product, in the order of its ranks: (), (1), (1, 1), ..., (2), (2, 1), ..."""
    one = np.ones(statistics.A.shape[1])
    waiting = [Product(ranks=(), f=one, Lf=0 * one, covariance=np.zeros((weight, 1)))]
    while waiting:
        product = waiting.pop()
        yield product
        # The last to be added is the first to be taken.
        for j in reversed(range(len(product.covariance))):
            waiting.append(_multiplied(product, j, statistics, weight, factors))


def _multiplied(
    product: Product, j: int, statistics: Statistics, weight: int, factors: int
) -> Product:
    """The product times the statistic in row j."""
    A, LA = statistics.A[j], statistics.LA[j]
    f = product.f * A
    Lf = product.f * LA + A * product.Lf + product.covariance[j]

    # The next factor may have no higher rank than this one, so that each product is made once.
    ranks = (*product.ranks, j + 1)
    weight_left = weight - sum(ranks)
    choices = min(ranks[-1], weight_left) if len(ranks) < factors else 0
    covariance = product.f * statistics.covariance[j, :choices] + A * product.covariance[:choices]
    return Product(ranks, f, Lf, covariance)


def _statistics(
    process: Process, g: Observable, z: Array, degree: int, multiplied: int, floor: float
) -> Statistics:
    """The statistics, made orthonormal over the points. The first `multiplied` get covariances.

    The raw statistics are the observable g, the impurity and the polynomials. They are so much
    alike that a fit could not tell them apart, so each is replaced by what is new in it.
    """
    polynomials = Polynomials(z, degree, dephased=process.x > 0)
    chunks = np.array_split(z, 1 + z.size // CHUNK)
    start = np.full((1, process.n), -np.log(process.n))

    raw = np.concatenate([_raw_statistics(g, polynomials, points) for points in [*chunks, start]])
    raw -= raw.mean(axis=0)
    mix = _orthonormalising(raw, floor)  # column j gives statistic j in terms of the raw ones

    # At I/n, which is the last row, only the values are needed. The rest stays zero there.
    L_raw = np.zeros_like(raw)
    covariance = np.zeros((len(raw), multiplied, multiplied))
    done = 0
    for chunk in chunks:
        rows = slice(done, done + len(chunk))
        L = Generator(process, chunk)
        L_raw[rows], covariance[rows] = _drifts_and_noise(L, g, polynomials, mix[:, :multiplied])
        done += len(chunk)

    # L is linear, so it mixes as the values do. The points then move to the last axis, and copying
    # lays each row out in one piece, which is faster.
    return Statistics(
        A=(raw @ mix).T.copy(),
        LA=(L_raw @ mix).T.copy(),
        covariance=np.moveaxis(covariance, 0, -1).copy(),
    )


def _raw_statistics(g: Observable, polynomials: Polynomials, z: Array) -> Array:
    """The columns g, the impurity and the polynomials, with a row for each point."""
    return np.c_[g(z).value, impurity_root(z).value, polynomials.sums(z)]


def _drifts_and_noise(
    L: Generator, g: Observable, polynomials: Polynomials, mix: Array
) -> tuple[Array, Array]:
    """L on each raw statistic, and the covariances of the mixtures in the columns of `mix`.

    The rows of `mix` are g, the impurity and the polynomials. A slope is a derivative in log λ.
    """
    observable, impure = g(L.z), impurity_root(L.z)
    polynomial_mix = np.zeros((polynomials.degree + 1, mix.shape[1]))
    polynomial_mix[polynomials.used] = mix[2:]

    polynomial_drifts, slopes = L.on_polynomials(polynomials, polynomial_mix)
    slopes += observable.slope[..., None] * mix[0]
    slopes += impure.slope[..., None] * mix[1]
    drifts = np.c_[L.drift(observable), L.drift(impure), polynomial_drifts]
    return drifts, L.covariance(slopes)


def _orthonormalising(A: Array, floor: float) -> Array:
    """The triangular matrix that makes the columns of A orthonormal over the points, in order."""
    points, statistics = A.shape
    # If A = QR, then A R⁻¹ is orthonormal. The added rows keep R's diagonal from going below floor.
    padded = np.vstack([A / points**0.5, floor * np.eye(statistics)])
    return np.linalg.inv(np.linalg.qr(padded, "r"))
