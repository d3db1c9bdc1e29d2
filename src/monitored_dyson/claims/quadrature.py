"""Independent routes by integration. Nothing here uses the theory.
Here w are the exponents, T = 4γt, and ⟨…⟩₀ is the mean under the unbiased law, Eq. (55)."""

from functools import cache
from itertools import combinations
from typing import Any

import numpy as np
from scipy.linalg import eigh_tridiagonal
from scipy.special import entr, logsumexp, roots_legendre, softmax

from monitored_dyson.claims.calculus import Function, gaps_of
from monitored_dyson.support.arguments import Array

_legendre = cache(roots_legendre)  # finding the nodes takes longer than most integrals


def gauss(low: float, high: float, count: int = 200) -> tuple[Array, Array]:
    """Gauss-Legendre nodes and weights."""
    nodes, weights = _legendre(count)
    return low + (high - low) * (nodes + 1) / 2, weights * (high - low) / 2


def integral(f: Function, low: float, high: float, count: int = 200) -> Array:
    nodes, weights = gauss(low, high, count)
    return f(nodes) @ weights


def density_mean(pdf: Function, low: float, high: float, f: Function, count: int = 400) -> Array:
    """The mean of f under a density with square-root edges, by Gauss-Chebyshev quadrature."""
    angle = np.pi * (np.arange(count) + 0.5) / count
    y = (high + low) / 2 + (high - low) / 2 * np.cos(angle)
    return f(y) @ (pdf(y) * np.sin(angle)) * (high - low) / 2 * np.pi / count


def law_mean(law: Any, f: Function, count: int = 400) -> Array:
    """The mean of f under a SciPy distribution with square-root edges."""
    low, high = law.support()
    return density_mean(law.pdf, low, high, f, count)


def wishart_mean(f: Function, n: int, m: float) -> Array:
    """The exact mean of f(a/2n) over the n × m Wishart eigenvalues a, by Laguerre's recurrence."""
    j = np.arange(n + 400)  # degrees of Laguerre's functions. The 400 extra nodes resolve f.
    nodes, functions = eigh_tridiagonal(2.0 * j + m - n + 1, np.sqrt(j[1:] * (j[1:] + m - n)))
    return f(nodes / n) @ (functions[:n] ** 2).mean(axis=0)  # the first n squares give the density


def ordered_grid(low: float, high: float, count: int) -> tuple[Array, Array]:
    """Nodes and weights on low < a < b < high."""
    (b, outer), (share, inner) = gauss(low, high, count), gauss(0, 1, count)
    a = low + np.outer(b - low, share)  # `outer` and `inner` are the weights of b and of share
    points = np.stack(np.broadcast_arrays(a, b[:, None]), axis=-1)
    return points.reshape(-1, 2), np.outer(outer * (b - low), inner).ravel()


def ordered_lattice(low: float, high: float, step: float, n: int) -> Array:
    """All ascending n-tuples of an even grid, one in each row.

    A plain sum over them converges exponentially if the integrand is symmetric and entire.
    """
    return np.array(list(combinations(np.arange(low, high, step), n)))


def unbiased_log_weight(w: Array, T: float) -> Array:
    """The logarithm of Eq. (55) as printed, without its constant, for ascending w."""
    d = gaps_of(w)
    pairs = np.log(d) + d / 2 + np.log(-np.expm1(-d) / 2)  # log[d sinh(d/2)], without overflow
    return pairs.sum(axis=-1) - (w**2).sum(axis=-1) / (2 * T)


@cache
def gap_grid(T: float) -> tuple[Array, Array]:
    """Rows of three ascending exponents that sum to zero, and each row's log Gauss weight."""
    gap, weight = gauss(0, 5 * T + 14 * np.sqrt(T), 100 if T < 2 else 400)
    first, second = (grid.ravel() for grid in np.meshgrid(gap, gap))  # the two gaps
    w = np.stack([np.zeros_like(first), first, first + second], axis=-1)
    return w - w.mean(axis=-1, keepdims=True), np.log(np.outer(weight, weight).ravel())


def unbiased_mean(T: float, tilt: Any, f: Function = lambda w: 1) -> float:
    """⟨exp(tilt·w) f(w - w_n)⟩₀ at n = 3. So f sees the exponents measured from the top one."""
    w, log_weight = gap_grid(T)
    log_weight = log_weight + unbiased_log_weight(w, T)
    centre_of_mass = np.sum(tilt) ** 2 * T / 6  # a Gaussian of variance T/3 gives this log mean
    weight = np.exp(log_weight - logsumexp(log_weight) + w @ tilt + centre_of_mass)
    return float(np.sum(weight * f(w - w[:, -1:])))


def power_sum_mean(T: float, m: float) -> float:
    """M(m) = ⟨Σ exp(mw)⟩₀ at n = 3."""
    return unbiased_mean(T, [0, 0, m], lambda w: np.exp(m * w).sum(axis=-1))


def trace_mean(T: float, m: float, f: Function = lambda w: 1) -> float:
    """⟨(Σ exp w)^m f(w - w_n)⟩₀ at n = 3, which is Ω(m) for f = 1."""
    return unbiased_mean(T, [0, 0, m], lambda w: np.exp(w).sum(axis=-1) ** m * f(w))


def born_mean(T: float, f: Function) -> float:
    """The Born mean of f(λ) at n = 3, by Eq. (57)."""
    return trace_mean(T, 1, lambda w: f(softmax(w, axis=-1))) / trace_mean(T, 1)


def shannon(eigenvalues: Array) -> Array:
    return entr(eigenvalues).sum(axis=-1)
