"""Partitions, Schur polynomials and the characters of the symmetric group."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from math import factorial, prod
from typing import Any

import numpy as np
from flint import arb, arb_mat
from numpy.typing import ArrayLike

from monitored_dyson.support.arguments import Array, integer, refuse
from monitored_dyson.theory.numerics import certified, configurations

MAX_ORDER = 30  # of a sum over all partitions: 5,604 terms
Partition = tuple[int, ...]


def schur_polynomial(kappa: Sequence[int], y: ArrayLike) -> Array:
    """s_κ(y), Eq. (66), with the variables along the last axis of `y`. They may coincide.

    It is det(y^{κ_j + n - j})/det(y^{n - j}). The denominator of Eq. (66) has the sign that is
    misprinted in Eq. (64).

    Args:
        kappa: A partition, as a list of whole numbers that do not increase.
        y: Real values of the variables.

    Returns:
        One value for each set of variables.

    Example:
        >>> print(schur_polynomial([2, 1], y=[1, 2]).round(4))
        6.0
    """
    kappa, y = partition("kappa", kappa), configurations("y", y)
    rows = range(len(kappa))

    def one(variables: list[float]) -> arb:
        h = [arb(1)] + [arb(0)] * sum(kappa)  # the complete homogeneous polynomials, by degree
        for variable in variables:
            for degree in range(1, len(h)):
                h[degree] += variable * h[degree - 1]
        h += [arb(0)] * len(kappa)  # a negative degree wraps round to these zeros
        jacobi_trudi = [[h[kappa[i] - i + j] for j in rows] for i in rows]
        return arb_mat(jacobi_trudi).det()  # which equals that ratio, and allows equal variables

    points = y.reshape(-1, y.shape[-1]).tolist()
    values = certified(lambda: [one(point) for point in points])
    return values.reshape(y.shape[:-1])[()]


def schur_dimension(kappa: Sequence[int], n: int) -> int:
    """s_κ(1, ..., 1) in n variables, Eqs. (73) and (81), by the hook-content formula.

    It is the product of (n + column - row)/(hook length) over the boxes of the Young diagram.

    Args:
        kappa: A partition, as a list of whole numbers that do not increase.
        n: The number of variables, at least 1.

    Returns:
        A whole number.

    Example:
        >>> schur_dimension([2, 1], n=3)
        8
    """
    kappa, n = partition("kappa", kappa), integer("n", n, 1)
    return prod(n + column - row for row, column in _cells(kappa)) // _hook_product(kappa)


def content_sum(kappa: Sequence[int]) -> int:
    """ν(κ), Eq. (74).

    It is the sum of column minus row over the boxes of the Young diagram.

    Args:
        kappa: A partition, as a list of whole numbers that do not increase.

    Returns:
        A whole number.

    Example:
        >>> content_sum([3, 1])
        2
    """
    return sum(column - row for row, column in _cells(partition("kappa", kappa)))


def character(kappa: Sequence[int], mu: Sequence[int]) -> int:
    """χ^κ_μ of Eq. (79), by the Murnaghan-Nakayama rule, for partitions of m ≤ 30.

    It is the factor of the Schur polynomial s_κ in the product of power sums p_μ.

    Args:
        kappa: A partition, as a list of whole numbers that do not increase.
        mu: A partition of the same number, which lists the lengths of a permutation's cycles.

    Returns:
        A whole number.

    Example:
        >>> character([2, 1], mu=[1, 1, 1])
        2
    """
    kappa, mu = partition("kappa", kappa), partition("mu", mu)
    if not sum(mu) == sum(kappa) <= MAX_ORDER:
        refuse("mu", f"a partition of the same number as kappa, at most {MAX_ORDER}", mu)

    @cache
    def remove(beads: frozenset[int], cycles: Partition) -> int:
        """The signed count of ways to take a rim hook of each length in `cycles` off a diagram."""
        # Each row of the diagram has a bead, at its length plus the number of rows below it.
        # Taking a rim hook off moves one bead down by the hook's length, to a free place.
        if not cycles:
            return 1
        total = 0
        for start in beads:
            end = start - cycles[0]
            if end >= 0 and end not in beads:
                jumped_over = sum(end < other < start for other in beads)
                total += (-1) ** jumped_over * remove(beads - {start} | {end}, cycles[1:])
        return total

    return remove(frozenset(part + i for i, part in enumerate(reversed(kappa))), mu)


def standard_tableaux(kappa: Partition) -> int:
    """The character χ^κ of the identity."""
    return factorial(sum(kappa)) // _hook_product(kappa)


def partitions(m: int, largest: int | None = None) -> Iterator[Partition]:
    """All partitions of m whose parts are at most `largest`, from (m) down to (1, ..., 1)."""
    if m == 0:
        yield ()
    for first in range(min(m, largest or m), 0, -1):
        yield from ((first, *rest) for rest in partitions(m - first, first))


def partition(name: str, value: Any) -> Partition:
    """The argument `name` as a partition without zeros, if it is a valid one."""
    if np.ndim(value) == 1:
        parts = [integer(name, part, 0) for part in value]
        if parts == sorted(parts, reverse=True) and sum(parts) <= 1000:
            return tuple(filter(None, parts))
    refuse(name, "a non-increasing list of integers, with a sum of at most 1000", value)


def _cells(kappa: Partition) -> list[tuple[int, int]]:
    return [(row, column) for row, part in enumerate(kappa) for column in range(part)]


def _hook_product(kappa: Partition) -> int:
    """The product of all hook lengths. A box's hook is itself, and all to its right or below."""
    below = [sum(part > column for part in kappa[row + 1 :]) for row, column in _cells(kappa)]
    own_and_right = [kappa[row] - column for row, column in _cells(kappa)]
    return prod(a + b for a, b in zip(own_and_right, below, strict=True))
