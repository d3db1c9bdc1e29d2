"""`universal_entropy` against the formulas of "Late times and the edge" in docs/beyond.md.

That function extrapolates from finite n. These routes work at n = ∞, and share no code with it.
"""

from functools import cache

import numpy as np
import pytest
from scipy.interpolate import make_interp_spline
from scipy.special import factorial, gamma, lambertw, rgamma

from monitored_dyson import theory

pytestmark = pytest.mark.slow


def mean_log(laplace_transform, k, T):
    """L(k), from the mean of exp(-e^u Σe^{kω}) at each u."""
    # Outside this range, the top exponent would have to be seven standard deviations off.
    reach = 7 * k * np.sqrt(T)
    du = 0.3
    u = np.arange(-30 - k**2 * T / 2, reach + 8, du)
    return du * sum(np.exp(-np.exp(each)) - laplace_transform(each) for each in u)


def renyi_entropy(L, k):
    return (L(k) - k * L(1)) / (1 - k)


@cache
def L_in_closed_form(k, T, b):
    i = np.arange(1, int(4 + 22 / (k * T)))  # later rows fall as exp(-ikT/2)
    x = np.array([0, *(-i - b)])
    slope_of_G = np.array([1, *((-1.0) ** i * (i + b) * factorial(i - 1))])

    def G(z):
        return z * rgamma(z + b + 1)

    # The axes are the point a on the contour, the row i and the column j.
    step, height = 0.04, 14 / np.sqrt(T)
    count = round(height / step)
    midpoints = step * (np.arange(-count, count) + 0.5)  # a real a can give 0/0
    a = k / 2 + 1j * midpoints[:, None, None]
    x_i, x_j = x[:, None], x[None, :]
    gaussian = np.exp(T * a**2 / 2 + T * a * x_i)
    lagrange = G(x_i + a) / (slope_of_G[:, None] * (x_i + a - x_j))
    terms = step / (2 * np.pi * k) * gamma(-a / k) * gaussian * lagrange

    def determinant(u):
        F = np.tensordot(np.exp(u * a.ravel() / k), terms, axes=1).real
        return np.linalg.det(np.eye(len(x)) + F)

    return mean_log(determinant, k, T)


@pytest.mark.parametrize("average", ["born", "unbiased"])
@pytest.mark.parametrize("k", [0.5, 2, 3])
@pytest.mark.parametrize("T", [1, 2])
def test_the_determinant_in_closed_form(T, k, average):
    b = 1 if average == "born" else 0
    entropy = renyi_entropy(lambda order: L_in_closed_form(order, T, b), k)
    assert theory.universal_entropy(T / 4, k, average=average) == pytest.approx(entropy, abs=1e-7)


def test_the_determinant_of_the_papers_kernel():
    T, k, step = 2, 2, 0.5
    omega = np.arange(-20, 11.5, step)
    J = theory.edge_kernel(omega[:, None], omega[None, :], T / 4)

    def L(order):
        def determinant(u):
            phi = np.expm1(-np.exp(u + order * omega))
            return np.linalg.det(np.eye(len(omega)) + step * J * phi)

        return mean_log(determinant, order, T)

    entropy = renyi_entropy(L, k)
    assert theory.universal_entropy(T / 4, k, average="unbiased") == pytest.approx(
        entropy, abs=1e-8
    )


def spline(u, values):
    return make_interp_spline(u, values, k=9)


def second_difference(u, T):
    """The matrix that takes f″ on the grid u to f(u + T) - 2f(u) + f(u - T).

    That is the integral of (T - |s|) f″(u + s) over |s| < T, which does not cancel at small T.
    """
    nodes, weights = np.polynomial.legendre.leggauss(24)
    s, ds = T * (nodes + 1) / 2, T * weights / 2
    interpolate = spline(u, np.eye(len(u)))
    matrix = 0
    for shift, weight in zip(s, (T - s) * ds, strict=True):
        # The grid reaches so far that its ends may stand for all that lies beyond them.
        both_sides = [interpolate(np.clip(u + sign * shift, u[0], u[-1])) for sign in (1, -1)]
        matrix += weight * sum(both_sides)
    return matrix


def entropy_from_toda(T):
    du = 0.2
    u = np.arange(-30, 70, du)
    K = second_difference(u, T)

    # With D = f(u + T) - 2f(u) + f(u - T), Toda's equation is f″ = exp(u - D), and so D = K f″.
    D = lambertw(T**2 * np.exp(u)).real  # the solution if f″ hardly changes over a distance T
    # The equation looks a distance T ahead, so the grid's last points keep that approximation.
    free = u < u[-1] - T - 1
    for _ in range(10):  # Newton's method, which has converged well before that
        curvature = np.exp(u - D)
        residual = D - K @ curvature
        jacobian = np.eye(len(u)) + K * curvature
        D[free] -= np.linalg.solve(jacobian[np.ix_(free, free)], residual[free])

    # The excess of f over e^u keeps its digits at negative u, where the two nearly cancel.
    u, D = u[u < 20], D[u < 20]  # further on, the integrand is below exp(-20 - f)
    excess = spline(u, np.exp(u) * np.expm1(-D)).antiderivative(2)(u)
    f = np.exp(u) + excess
    integrand = -np.exp(-u - f) * np.expm1(excess)
    return du * integrand.sum() - np.log(2 * np.sinh(T / 2)) + 1 - np.euler_gamma


@pytest.mark.parametrize("T", [1e-4, 1e-3, 0.01, 0.03, 0.1, 0.3, 1, 2, 3, 3.5, 4])
def test_todas_equation(T):
    assert theory.universal_entropy(T / 4) == pytest.approx(entropy_from_toda(T), abs=1e-8)
