"""The generator L of Eq. (22), on the sums of statistics.py.

With z = log λ, v = 8/βn and a Brownian motion B_α for each eigenvalue, a sum A = Σ h(z_α) obeys

    dA = Σ (b_α h'_α + c_α h''_α) dt + √v Σ (h'_α - λ_α Σh') dB_α,
    c_α = v (1 - 2λ_α + tr ρ²)/2,
    b_α = (4/n) Σ_μ λ_μ/(λ_α - λ_μ) + x (1/nλ_α - 1) - c_α,

and the unbiased average takes v (λ_α - tr ρ²) from b_α. LA is the factor of dt.
"""

import numpy as np

from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.solver.points import Process
from monitored_dyson.theory.solver.statistics import BEND, Polynomials, Statistic


class Generator:
    """The generator L at each of the spectra z."""

    def __init__(self, process: Process, z: Array) -> None:
        n, spectrum = process.n, np.exp(z)
        self.z, self.spectrum, self.v = z, spectrum, 8 / (process.beta * n)
        purity = (spectrum**2).sum(axis=1, keepdims=True)
        gaps = spectrum[:, :, None] - spectrum[:, None, :]
        gaps[:, range(n), range(n)] = np.inf  # so that an eigenvalue does not repel itself
        inverse_gaps = np.reciprocal(gaps, out=gaps)
        repulsion = (inverse_gaps @ spectrum[..., None])[..., 0]
        self.c = self.v / 2 * (1 - 2 * spectrum + purity)
        self.b = 4 / n * repulsion + process.x * (1 / (n * spectrum) - 1) - self.c
        if not process.born:
            self.b = self.b - self.v * (spectrum - purity)

    def drift(self, statistic: Statistic) -> Array:
        """L F(Σh), by Itô's rule for F."""
        slope = statistic.slope
        noise = slope - self.spectrum * slope.sum(axis=1, keepdims=True)  # the factor of √v dB_α
        variance = self.v * noise**2
        terms = self.b * slope + self.c * statistic.curvature
        terms = terms + statistic.outer_curvature * variance / 2
        return terms.sum(axis=1)

    def on_polynomials(self, polynomials: Polynomials, mix: Array) -> tuple[Array, Array]:
        """L on each polynomial's sum, and h'_α of each of their combinations `mix`.

        Here h = λ^a T. Its derivative in z is h' = λ^a (aT + λ^BEND TD), where the matrix D
        differentiates a row T of polynomials.
        """
        b, c = self.b, self.c
        a, D = polynomials.power, polynomials.derivative
        T = polynomials.chebyshev(self.z)  # Chebyshev's polynomials, and not a time
        weight = np.exp(a * self.z)  # λ^a
        bent = np.exp(BEND * self.z)  # λ^BEND

        # b h' + c h'' is λ^a times a sum of T, TD and TDD, with these factors.
        factors = np.stack([a * (b + a * c), bent * (b + (2 * a + BEND) * c), bent**2 * c], axis=1)
        # Summing over α comes first, because it leaves far less for D to act on.
        sums = (weight[:, None] * factors) @ T
        plain, once, twice = np.moveaxis(sums, 1, 0)
        drifts = plain + (once + twice @ D) @ D

        slopes = weight[..., None] * (T @ (a * mix) + bent[..., None] * (T @ (D @ mix)))
        return drifts[:, polynomials.used], slopes

    def covariance(self, slopes: Array) -> Array:
        """dA_j dA_k/dt, from the slopes of the A_j along the last axis."""
        noise = slopes - self.spectrum[..., None] * slopes.sum(axis=1, keepdims=True)
        return self.v * noise.mT @ noise
