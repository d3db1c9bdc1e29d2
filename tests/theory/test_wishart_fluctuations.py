"""The two variances of the purity under Eq. (33), against the exact Laguerre kernel.

Under Eq. (33), the y = n/λ̃ are the eigenvalues of a Wishart matrix. They have the weight
y^a exp(-y), with a = nx/2, and the covariance of two sums over them is exact at every n.
"""

import numpy as np
import pytest
from numpy.polynomial import Polynomial
from numpy.testing import assert_allclose
from scipy.special import eval_genlaguerre, gammaln, roots_genlaguerre

from monitored_dyson.theory.finite_size import wishart_purity_variances

SIZES = np.array([24, 36, 54, 80])  # Gauss's weights overflow once nx/2 is above 170


def traces(n, x):
    """The means of Σ 1/y and Σ 1/y², and the matrix of their covariances."""
    a = n * x / 2

    # The lowest power to integrate is 1/y⁴. With that in the weight, the rest is a polynomial of
    # degree up to 2n + 1, for which Gauss's rule with n + 1 nodes is exact.
    y, weights = roots_genlaguerre(n + 1, a - 4)

    # The kernel projects on the first n orthonormal Laguerre functions.
    k = np.arange(n)[:, None]
    norms = np.exp((gammaln(k + a + 1) - gammaln(k + 1)) / 2)
    functions = eval_genlaguerre(k, a, y) / norms * np.sqrt(weights) * y**2

    def matrix(power):
        return functions / y**power @ functions.T

    def covariance(i, j):
        # This is ∫ f(y) g(y) K(y, y) - ∫∫ f(y) g(y') K(y, y')², as in any determinantal process.
        return np.trace(matrix(i + j)) - np.trace(matrix(i) @ matrix(j))

    means = np.array([np.trace(matrix(1)), np.trace(matrix(2))])
    return means, np.array([[covariance(i, j) for j in (1, 2)] for i in (1, 2)])


def variances(n, x):
    """n² Var(n tr ρ²) at a fixed trace and for normalised samples, but for terms in 1/n²."""
    (trace, squares), covariances = traces(n, x)

    # The traces fluctuate only by 1/n, so n tr ρ² = n squares/trace² is linear in their changes.
    gradient = n * np.array([-2 * squares / trace**3, 1 / trace**2])
    normalised = gradient @ covariances @ gradient

    # They also become Gaussian, so fixing the trace removes the part that is correlated with it.
    correlated = (gradient @ covariances[0]) ** 2 / covariances[0, 0]
    return n**2 * (normalised - correlated), n**2 * normalised


@pytest.mark.parametrize("x", [1.5, 2, 3.5])
def test_both_variances_are_the_limits_of_the_exact_ones(x):
    exact = np.array([variances(n, x) for n in SIZES])
    limits = [Polynomial.fit(SIZES**-2.0, each, 3)(0) for each in exact.T]
    # The series is in (3/a)². The cubic misses a term of the order of this ratio's product over
    # the four sizes. That is 5e-9 at the smallest x, and its factor is about 15.
    assert_allclose(wishart_purity_variances(x), limits, rtol=1e-5)
