"""The mean of an observable g, by least squares over sample spectra, called the points.

Stationary: fit g = c - Lf, for the generator L and a trial function f. As ⟨Lf⟩ = 0, the mean is c.
At a time t: fit g = (s - L)f. Then f at I/n is the Laplace transform of the mean. One hyperbola of
values of s inverts it for a whole window of times (Weideman and Trefethen, Math. Comp. 76, 1341).

Either way the mean is Im Σ_s amplitude(s) e^{st}, where the stationary state has only s = 0.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular
from scipy.linalg.lapack import dgeqrt, ztpqrt

from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.solver.trial import Trial

RIDGE = 1e-13  # at small n, many trial functions are sums of others
LAPACK_BLOCK = 32  # the columns that a QR factorisation takes at once


class Node(NamedTuple):
    """The fit at one value of s."""

    s: complex
    readout: Array  # the amplitude is this times the coefficients
    R: Array  # the triangular factor of the fit's matrix
    coefficients: Array  # one column for each observable


class Fit:
    """The fit of each row of `targets`, over the window of times that ends at `end`."""

    def __init__(
        self, trial: Trial, targets: Array, end: float, nodes: int, ridge: float = RIDGE
    ) -> None:
        self.ridge = ridge
        # Far out, products are large and states are rare. Those points should not rule the fit.
        scale = np.linalg.norm(trial.f, axis=0) ** -0.6  # the power is empirical
        self.f, self.Lf, self.targets = trial.f * scale, trial.Lf * scale, targets * scale
        if end == np.inf:
            self.Lf[0] = -scale  # this row held L1 = 0, so it is free to carry the constant c
            self.nodes = [self._stationary()]
        else:
            s_values, weights = _hyperbola(end, nodes)
            self.nodes = list(self._transient(trial.start, s_values, weights))
        self.s = np.array([node.s for node in self.nodes])
        self.amplitudes = np.array([node.readout @ node.coefficients for node in self.nodes])

    def _stationary(self) -> Node:
        """The fit of g = c - Lf, with a small ridge on each coefficient."""
        R = _qr_triangle(np.r_[-self.Lf, self.targets].T)
        column_sizes = np.linalg.norm(R, axis=0)
        R = _with_ridge(R, self.ridge * column_sizes)
        # The mean c is the first coefficient. The factor i is there because means are read by Im.
        readout = 1j * (np.arange(len(self.f)) == 0)
        return self._solved(0, readout, R)

    def _transient(self, start: Array, s_values: Array, weights: Array) -> Iterator[Node]:
        """The fit of g = (s - L)f at each s.

        One rotation makes the columns [f, -Lf, g] triangular, and a rotation changes no fit. After
        it, f is zero below the first `size` rows, so only those rows depend on s.
        """
        size = len(self.f)
        R = _qr_triangle(np.r_[self.f, -self.Lf, self.targets].T)

        # The columns [(s - L)f, g] are s × [f, 0] + [-Lf, g].
        factor_of_s = np.pad(R[:size, :size], [(0, 0), (0, len(self.targets))])
        constant = R[:, size:]

        # The lower rows, and the ridge with them, are made triangular once for all s.
        smallest_s = abs(s_values[0])
        column_sizes = np.linalg.norm(constant, axis=0)
        column_sizes += smallest_s * np.linalg.norm(factor_of_s, axis=0)
        lower_rows = _with_ridge(constant[size:], self.ridge * column_sizes)

        for s, weight in zip(s_values, weights, strict=True):
            upper_rows = s * factor_of_s + constant[:size]
            # This is the QR factorisation of a triangle stacked on a full block.
            R, *_ = ztpqrt(0, min(LAPACK_BLOCK, size), lower_rows, upper_rows)
            yield self._solved(s, weight * start, R)

    def _solved(self, s: complex, readout: Array, R: Array) -> Node:
        """The fit at s, from the triangular factor R of its matrix with the targets appended."""
        size = len(self.f)
        matrix, targets = R[:size, :size], R[:size, size:]
        coefficients = solve_triangular(matrix, targets, check_finite=False)
        return Node(s, readout, matrix, coefficients)

    def weights(self, times: Array) -> Array:
        """The signed weights with which the sum of g over the points is its mean at each time."""
        scale = self.f[0]  # the first trial function is 1
        return (waves(times, self.s) @ self._node_weights).imag * scale

    def misfits(self, times: Array) -> tuple[Array, Array]:
        """The weighted misfits at the points, for each time and observable, in two sums.

        The first adds them in quadrature, and is the scatter of the mean over other samples of the
        points. The second adds their sizes.
        """
        phases = waves(times, self.s)
        scatter, total = np.empty((2, len(times), len(self.targets)))
        for first in range(0, len(self.targets), 16):  # in blocks, to bound the memory
            block = slice(first, first + 16)
            fitted = self._applied(np.array([node.coefficients[:, block].T for node in self.nodes]))
            terms = self._node_weights[:, None] * (self.targets[block] - fitted)
            for i, phase in enumerate(phases):
                misfit = np.tensordot(phase, terms, 1).imag
                scatter[i, block] = np.linalg.norm(misfit, axis=-1)
                total[i, block] = np.abs(misfit).sum(axis=-1)
        return scatter, total

    @cached_property
    def _node_weights(self) -> Array:
        """For each node, the weight of each point in its amplitude."""
        duals = np.array([_dual(node) for node in self.nodes])
        return self._applied(duals[:, None])[:, 0].conj()

    def _applied(self, coefficients: Array) -> Array:
        """(s - L)f at the points, for coefficients of shape (node, observable, trial function)."""
        # The trial functions are real, so two real products do the work of a complex one.
        parts = np.array([coefficients.real, coefficients.imag]).reshape(-1, len(self.f))
        nodes, observables, _ = coefficients.shape

        def combined(functions: Array) -> Array:
            real_and_imaginary = (parts @ functions).reshape(2, nodes, observables, -1)
            return np.tensordot([1, 1j], real_and_imaginary, 1)

        return self.s[:, None, None] * combined(self.f) - combined(self.Lf)


def waves(times: Array, s: Array) -> Array:
    """e^{st}, with one row for each time. An infinite time comes only with s = 0."""
    return np.exp(np.where(times < np.inf, times, 0)[:, None] * s)


def _dual(node: Node) -> Array:
    """(R†R)⁻¹ times the readout, from which each point's weight in the amplitude follows.

    For a fit with the matrix A = QR, the coefficients are (R†R)⁻¹ A† times the target.
    """
    half = solve_triangular(node.R, node.readout.conj(), "C", check_finite=False)  # solves with R†
    return solve_triangular(node.R, half, check_finite=False)


def _hyperbola(end: float, nodes: int) -> tuple[Array, Array]:
    """The contour's nodes and weights above the real axis. The error falls as exp(-1.26 nodes).

    The hyperbola is s(u) = size × (1 + sin(iu - tilt)). The three numbers are Weideman and
    Trefethen's optimum for a window whose last time is 5 times its first, as WINDOW in
    refinement.py is.
    """
    step = 2.4578 / nodes
    size = 1.5013 * nodes / end
    tilt = 1.0791
    angle = 1j * step * (np.arange(nodes) + 0.5) - tilt
    s = size * (1 + np.sin(angle))
    ds_du = 1j * size * np.cos(angle)
    return s, ds_du * step / np.pi


def _qr_triangle(matrix: Array) -> Array:
    """The triangular factor R of a matrix's QR factorisation."""
    block = min(LAPACK_BLOCK, *matrix.shape)
    packed, *_ = dgeqrt(block, matrix, overwrite_a=True)  # R is on and above its diagonal
    return np.triu(packed[: matrix.shape[1]])


def _with_ridge(R: Array, ridge: Array) -> Array:
    """The triangle of the fit that also wants each coefficient times its ridge to be small."""
    return _qr_triangle(np.r_[R, np.diag(ridge)])
