"""Trial functions of the spectrum, and the generator L of Eq. (22) on them.

With z = log λ and v = 8/βn, a linear statistic A = Σ h(z_α) obeys

    dA = Σ (b_α h'_α + c_α h''_α) dt + √v Σ (h'_α - λ_α Σh') dB_α,
    c_α = v (1 - 2λ_α + tr ρ²)/2,
    b_α = (4/n) Σ_μ λ_μ/(λ_α - λ_μ) + x (1/nλ_α - 1) - c_α,

and the unbiased average takes v (λ_α - tr ρ²) from b_α. The trial functions are products of such
statistics, and Itô's rule gives L on a product.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.chebyshev import chebder, chebvander

from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.solver.points import Process

# The polynomials are in λ^BEND, which is nearly log λ but stays finite as λ → 0.
BEND = 0.1


@dataclass(frozen=True)
class Observable:
    """The Rényi entropy of order k, which may be negative, or else tr ρ^k itself."""

    k: float
    entropy: bool = True

    def __call__(self, z: Array) -> tuple[Array, Array, Array, float]:
        """It is F(Σh). Returns F, F'h', F'h'' and F''/F'²."""
        k, power = self.k, np.exp(self.k * z)
        total = power.sum(axis=1, keepdims=True)
        if not self.entropy:
            return total[:, 0], k * power, k**2 * power, 0
        if k == 1:
            return -(power * z).sum(axis=1), -power * (z + 1), -power * (z + 2), 0
        # h = (λ^k - λ)/(1 - k) does not cancel as k → 1.
        spectrum, h = np.exp(z), np.exp(z) * np.expm1((k - 1) * z) / (1 - k)
        slope, curvature = (k * h - spectrum) / total, (k**2 * h - (1 + k) * spectrum) / total
        log = np.log1p((1 - k) * h.sum(axis=1)) if abs(k - 1) < 0.1 else np.log(total[:, 0])
        return log / (1 - k), slope, curvature, k - 1


def _impurity(z: Array) -> tuple[Array, Array, Array, Array]:
    """(1 - tr ρ²)^¼, as an `Observable` gives it.

    A nearly pure state feels the far future through such a low power of its impurity, which
    polynomials are slow to reach. The offset keeps the power above round-off.
    """
    square = np.exp(2 * z)
    impurity = 1 - square.sum(axis=1, keepdims=True) + 1e-11
    root = impurity**0.25
    slope = -square * root / (2 * impurity)
    return root[:, 0], slope, 2 * slope, -3 / root


def trial_functions(
    process: Process, g: Observable, z: Array, degree: int, weight: int, factors: int
) -> tuple[Array, Array]:
    """The functions f and Lf, one row each: at the points z, and in a last column at I/n.

    The statistics are g, the impurity and `degree` polynomials, made orthonormal over the points
    in that order. A product has up to `factors` of them, whose ranks sum to at most `weight`. The
    first function is 1.
    """
    A, LA, covariance = _statistics(process, g, z, degree, weight)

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
    f, Lf = zip(*rows, *zip(A[weight:], LA[weight:], strict=True), strict=True)
    return np.array(f), np.array(Lf)


def _statistics(
    process: Process, g: Observable, z: Array, degree: int, noisy: int
) -> tuple[Array, Array, Array]:
    """A_j, LA_j, and dA_j dA_k/dt for the first `noisy`. The last axis runs over z and I/n."""
    n, v = process.n, 8 / (process.beta * process.n)
    # h_j = λ^a T_j(u). Without dephasing λ reaches 0, where S_½ goes as its root.
    a = 1 if process.x else 0.5
    used = slice(int(a == 1), None)  # Σλ is 1
    low, high = np.expm1(BEND * z.min()), np.expm1(BEND * z.max())
    slope = np.pad(chebder(np.eye(degree + 1)), [(0, 1), (0, 0)]) * 2 * BEND / (high - low)

    def polynomials(z: Array) -> Array:
        return chebvander(2 * (np.expm1(BEND * z) - low) / (high - low) - 1, degree)

    def values(z: Array) -> Array:
        return np.c_[
            g(z)[0], _impurity(z)[0], (np.exp(a * z)[:, None] @ polynomials(z))[:, 0, used]
        ]

    chunks = np.array_split(z, 1 + z.size // 2**12)
    A = np.concatenate([*map(values, chunks), values(np.full((1, n), -np.log(n)))])
    A -= A.mean(axis=0)
    # The small diagonal keeps a statistic that is a sum of earlier ones from being magnified.
    mix = np.linalg.inv(np.linalg.qr(np.r_[A / len(A) ** 0.5, 1e-11 * np.eye(A.shape[1])], "r"))
    mixed = np.zeros((degree + 1, noisy))
    mixed[used] = mix[2:, :noisy]

    LA, covariance = np.zeros_like(A), np.zeros((len(A), noisy, noisy))
    ends = np.cumsum([len(chunk) for chunk in chunks])
    for end, z in zip(ends, chunks, strict=True):
        spectrum, rows = np.exp(z), slice(end - len(z), end)
        b, c = _coefficients(process, spectrum)
        T, e, du = polynomials(z), np.exp(a * z), np.exp(BEND * z)
        terms = [e * a * (b + a * c), e * du * (b + (2 * a + BEND) * c), e * du**2 * c]
        plain, once, twice = np.moveaxis(np.stack(terms, axis=1) @ T, 1, 0)
        LA[rows, 2:] = (plain + (once + twice @ slope) @ slope)[:, used]

        noise = e[..., None] * (T @ (a * mixed) + du[..., None] * (T @ (slope @ mixed)))
        for j, (_, first, second, bending) in enumerate([g(z), _impurity(z)]):
            variance = v * (first - spectrum * first.sum(axis=1, keepdims=True)) ** 2
            LA[rows, j] = (b * first + c * second + bending * variance / 2).sum(axis=1)
            noise += first[..., None] * mix[j, :noisy]
        noise -= spectrum[..., None] * noise.sum(axis=1, keepdims=True)
        covariance[rows] = v * noise.mT @ noise
    return (A @ mix).T.copy(), (LA @ mix).T.copy(), np.moveaxis(covariance, 0, -1).copy()


def _coefficients(process: Process, spectrum: Array) -> tuple[Array, Array]:
    """b and c of this module's docstring."""
    n, v = process.n, 8 / (process.beta * process.n)
    purity = (spectrum**2).sum(axis=1, keepdims=True)
    gaps = spectrum[:, :, None] - spectrum[:, None, :]
    gaps[:, range(n), range(n)] = np.inf
    repulsion = (np.reciprocal(gaps, out=gaps) @ spectrum[..., None])[..., 0]
    c = v / 2 * (1 - 2 * spectrum + purity)
    b = 4 / n * repulsion + process.x * (1 / (n * spectrum) - 1) - c
    return (b if process.born else b - v * (spectrum - purity)), c
