"""The determinantal kernel of the unbiased exponents w at finite n and the time T = 4γt.

In z = w/T, the law (55) is that of a biorthogonal ensemble: the Gaussians N_k of mean δ_k and
variance 1/T pair with the polynomials P_k = Σ_j L_kj h_j, where L holds the coefficients of the
Lagrange polynomials on the nodes δ, and h_j are the monic Hermite polynomials of variance 1/T.
Eq. (138) is the same sum in another basis. It cancels badly, hence the ball arithmetic.
"""

from __future__ import annotations

from math import comb

import numpy as np
from flint import arb, arb_mat, arb_poly
from numpy.typing import ArrayLike

from monitored_dyson.support.arguments import Array, integer, real, reals, refuse
from monitored_dyson.theory.numerics import certified
from monitored_dyson.theory.sizes import MAX_KERNEL_N


def lyapunov_density(w: ArrayLike, n: int, t: ArrayLike) -> Array:
    """The exact density f_n(w) of the unbiased exponents, Eq. (140), normalised to 1.

    It is K_n(w, w)/n, where K_n is `lyapunov_kernel`.

    `w` and `t` > 0 broadcast, and n is at most 1000.

    Args:
        w: Exponents.
        n: The dimension.
        t: The time Γt, from 1e-12 to 1e12.

    Returns:
        One value for each broadcast w and t.

    Example:
        >>> print(lyapunov_density(w=0, n=10, t=1.25).round(4))
        0.1129
    """
    n = integer("n", n, 1, MAX_KERNEL_N)
    w, t = np.broadcast_arrays(reals("w", w, -1e100, 1e100), reals("t", t, 1e-12, 1e12))
    density = np.empty(w.shape)
    for time in np.unique(t):
        points, back = np.unique(np.abs(w[t == time]), return_inverse=True)  # the density is even
        density[t == time] = _kernel_diagonal(points, n, 4 * time / n)[back] / n
    return density[()]


def lyapunov_kernel(w: ArrayLike, v: ArrayLike, n: int, t: float) -> Array:
    """The centred kernel K_n(w, v), Eqs. (138)-(143), whose minors are the correlations.

    `w` and `v` broadcast. The sum in Eq. (138) runs over P_ℓ Q_ℓ, not P_n Q_n.

    At large nt its entries far from the diagonal overflow, though its minors do not. A whole
    matrix, as from `lyapunov_kernel(w[:, None], w, n, t)`, or a stack of them, then comes back as
    K(w, v) d(w)/d(v). That balances it, and leaves its minors alone. Other such calls are refused.

    Args:
        w: Exponents, from -1e6 to 1e6.
        v: The second exponents, in the same range.
        n: The dimension, from 1 to 1000.
        t: The time Γt, from 1e-12 to 1e12.

    Returns:
        One value for each broadcast w and v.

    Example:
        >>> print(lyapunov_kernel(w=0, v=0.5, n=3, t=1).round(4))
        0.3378
    """
    n = integer("n", n, 1, MAX_KERNEL_N)
    T = 4 * real("t", t, 1e-12, 1e12) / n
    w, v = np.broadcast_arrays(reals("w", w, -1e6, 1e6), reals("v", v, -1e6, 1e6))
    # The kernel is computed as a matrix of the distinct values, from which `pairs` picks entries.
    (rows, i), (columns, j) = (np.unique(points, return_inverse=True) for points in (w, v))
    if not w.size:
        return np.empty(w.shape)
    pairs = list(zip(i.ravel().tolist(), j.ravel().tolist(), strict=True))
    is_matrix = w.ndim > 1 and np.array_equal(rows, columns)

    def compute() -> list[arb]:
        delta, variance = nodes(n), 1 / arb(T)

        def rescaled(zs: list[arb], table: list[list[arb]], sign: int) -> arb_mat:
            # A factor in w, with its inverse in v, changes no minor. The paper's choice is half of
            # the exponent of the Gaussian about the largest δ.
            shares = [(sign * T * (z - delta[-1]) * (z - delta[-1]) / 4).exp() for z in zs]
            return arb_mat([[s * f for f in row] for row, s in zip(table, shares, strict=True)])

        left, right = ([point * variance for point in side.tolist()] for side in (rows, columns))
        P = rescaled(left, _polynomials(left, delta, variance), -1)
        K = P * rescaled(right, [gaussians(z, delta, variance) for z in right], 1).transpose()
        entries = [variance * K[a, b] for a, b in pairs]
        if not any(abs(entry) > (1e290 if is_matrix else 1.79e308) for entry in entries):
            return entries  # they fit in doubles, which end at 1.79e308
        if not is_matrix:
            refuse("w and v", "the two axes of one matrix here, where the kernel overflows", w)
        d = [abs(K[0, a] / K[a, 0]).sqrt() for a in range(len(rows))]  # the docstring's d
        return [entry * d[a] / d[b] for entry, (a, b) in zip(entries, pairs, strict=True)]

    return certified(compute, 128 + 6 * n).reshape(w.shape)[()]  # the bits are a first guess


def biorthogonal_pair(w: ArrayLike, degree: int, gamma_t: float) -> tuple[Array, Array]:
    """P_ℓ(w) and Q_ℓ(w) for ℓ = `degree` ≤ 100, Eqs. (135)-(137), whose t is 4γt.

    P_ℓ is a polynomial in w, and Q_ℓ is a sum of exponentials. The kernel of the exponents is built
    from their products.

    Args:
        w: Exponents, from -1e6 to 1e6.
        degree: The index ℓ, from 0.
        gamma_t: The time γt = Γt/n, from 1e-12 to 1e12.

    Returns:
        The two arrays P and Q, each in the shape of w.

    Example:
        >>> print(np.round(biorthogonal_pair(w=0.5, degree=2, gamma_t=0.25), 4))
        [-0.25   0.157]
    """
    w, degree = reals("w", w, -1e6, 1e6), integer("degree", degree, 0, 100)
    T = 4 * real("gamma_t", gamma_t, 1e-12, 1e12)

    def compute() -> list[arb]:
        stirling = arb_poly.from_roots(range(degree)).coeffs()
        values: list = []  # P and Q in turn, for each w
        for point in map(arb, w.ravel().tolist()):
            h = hermite(-point / T, 1 / arb(T), degree + 1)
            values.append(sum(s * h_i for s, h_i in zip(stirling, h, strict=True)))
            terms = (
                (-1) ** (degree - k) * comb(degree, k) * (-k * (point + arb(T) * k / 2)).exp()
                for k in range(degree + 1)
            )
            values.append(sum(terms) / arb.fac_ui(degree))
        return values

    P, Q = np.moveaxis(certified(compute).reshape(*w.shape, 2), -1, 0)
    return P, Q


def _kernel_diagonal(w: Array, n: int, T: float) -> Array:
    """K_n(w, w), which is Σ_k P_k(z) N_k(z) at z = w/T, times dz/dw."""

    def compute() -> list[arb]:
        delta, variance = nodes(n), 1 / arb(T)
        zs = [point * variance for point in w.tolist()]
        return [
            variance * sum(p * N for p, N in zip(row, gaussians(z, delta, variance), strict=True))
            for z, row in zip(zs, _polynomials(zs, delta, variance), strict=True)
        ]

    return certified(compute, 128 + 6 * n)  # the bits are a first guess


def _polynomials(zs: list[arb], delta: list[arb], variance: arb) -> list[list[arb]]:
    """The polynomials P_k(z) = Σ_j L_kj h_j(z), with a row for each z.

    Let Π(y) be the product of all y - δ_k. Lagrange's polynomial k is Π(y)/(y - δ_k), over Π'(δ_k).
    Dividing out shows that P_k(z) is the polynomial part of Π(y) Σ_j h_j(z)/y^(j+1) at y = δ_k,
    over Π'(δ_k). So one polynomial serves for all k.
    """
    n, product = len(delta), arb_poly.from_roots(delta)
    derivatives = [(-1) ** (n - 1 - k) * arb.fac_ui(k) * arb.fac_ui(n - 1 - k) for k in range(n)]
    weights = [1 / derivative for derivative in derivatives]  # 1/Π'(δ_k)
    rows = []
    for z in zs:
        series = arb_poly(hermite(z, variance, n)[::-1])  # y^n Σ_j h_j(z)/y^(j+1)
        part = (product * series).right_shift(n)  # which divides by y^n, and drops the remainder
        rows.append([weight * part(node) for weight, node in zip(weights, delta, strict=True)])
    return rows


def nodes(n: int) -> list[arb]:
    """The n nodes δ, ascending."""
    return [arb(k - (n - 1) / 2) for k in range(n)]


def lagrange(nodes: list[arb]) -> arb_mat:
    """The coefficients of Lagrange's polynomials. Row k is 1 at node k and 0 at the others."""
    full = arb_poly.from_roots(nodes)
    rows = []
    for node in nodes:
        others = full // arb_poly([-node, 1])
        rows.append((others * (1 / others(node))).coeffs())
    return arb_mat(rows)


def hermite(z: arb, variance: arb, count: int) -> list[arb]:
    """h_0(z), h_1(z), ...: the polynomials whose Gaussian average about a is a^j."""
    h = [arb(1), z]
    for j in range(1, count - 1):
        h.append(z * h[j] - j * variance * h[j - 1])
    return h[:count]


def gaussians(z: arb, means: list[arb], variance: arb) -> list[arb]:
    height, rate = (2 * arb.pi() * variance).rsqrt(), -1 / (2 * variance)
    return [height * (rate * (z - mean) * (z - mean)).exp() for mean in means]
