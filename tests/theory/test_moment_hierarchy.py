"""The drift of the moments in docs/beyond.md, and all that the page derives from it.

The routes form a chain. Itô's formula on Eq. (22) holds the drift and the noise of the moments.
Those two are then integrated or linearised by the computer, with none of the page's algebra.
An array of moments starts at m_0, so that m[k] is the mean of u^k, with u = nλ.
"""

import numpy as np
import pytest
from numpy.polynomial import Chebyshev, Polynomial
from numpy.testing import assert_allclose
from scipy.fft import dct
from scipy.integrate import solve_ivp
from scipy.linalg import solve_continuous_lyapunov
from scipy.signal import lfilter

from monitored_dyson import theory
from monitored_dyson.theory.finite_size import entropy_coefficient, purity_variance

TOP = 6  # the highest moment that is linearised, since higher powers of u cost digits
ORDERS = np.arange(2, TOP + 1)  # m_0 and m_1 are always 1, so they do not fluctuate
RATES = [0.7, 2, 5]  # values of x on both sides of 2, where x and the constant 2 look alike

# The routes with this tolerance are exact, but for round-off. That is mostly below 1e-12, and
# reaches 3e-9 where powers of u cancel in a cosine.
ROUND_OFF = 1e-6


# Stage 1: the drift and the noise of the moments, against Eq. (22).


def drift(m, k, x, n=np.inf):
    """The page's L m_k."""
    pairs = sum(m[j] * m[k - j] for j in range(1, k))
    large_n = 2 * k * pairs + x * k * (m[k - 1] - m[k])
    return large_n + 2 * k * (k - 1) / n**2 * (m[k] * m[2] - 2 * m[k + 1])


def noise(m):
    """The matrix n² dm_j dm_k/dt, which the page uses and does not print."""
    j, k = ORDERS[:, None], ORDERS
    return 4 * j * k * (m[j + k] - m[j] * m[k + 1] - m[j + 1] * m[k] + m[j] * m[k] * m[2])


def moments(spectrum):
    u = len(spectrum) * spectrum
    return np.array([np.mean(u**k) for k in range(2 * TOP + 1)])


def ito(spectrum, x):
    """The drifts of all moments and the covariances of their noise, straight from Eq. (22)."""
    n = len(spectrum)

    # Eq. (22) is dλ = velocity dt + Σ kick dB, with one Brownian motion for each row of `kicks`.
    gaps = spectrum[:, None] - spectrum
    repulsion = 4 * np.outer(spectrum, spectrum) / np.where(gaps == 0, np.inf, gaps)
    velocity = (repulsion - x * gaps).sum(axis=1) / n
    kicks = 2 / np.sqrt(n) * (np.diag(spectrum) - np.outer(spectrum, spectrum))

    def taylor(direction):
        """Taylor's coefficients along a line. Enough points on a circle give a polynomial's own."""
        count = 2 * TOP + 1  # one more than the highest degree
        radius = 0.1  # this keeps each eigenvalue near its own size, so few digits cancel
        circle = radius * np.exp(2j * np.pi * np.arange(count) / count)
        values = [moments(spectrum + step * direction) for step in circle]
        return np.fft.fft(values, axis=0).real / count / radius ** np.arange(count)[:, None]

    # The second coefficient is half of the second derivative, which is Itô's term.
    drifts = taylor(velocity)[1] + sum(taylor(kick)[2] for kick in kicks)
    slopes = np.array([taylor(kick)[1] for kick in kicks])
    return drifts, slopes.T @ slopes


def random_spectrum(n):
    return np.random.default_rng(n).dirichlet(np.ones(n))


@pytest.mark.parametrize(("n", "x"), [(2, 0.7), (3, 0), (7, 5)])
def test_the_drift_and_the_noise_are_those_of_eq_22(n, x):
    spectrum = random_spectrum(n)
    m = moments(spectrum)
    drifts, covariances = ito(spectrum, x)
    assert_allclose([drift(m, k, x, n) for k in ORDERS], drifts[ORDERS], rtol=ROUND_OFF)
    assert_allclose(noise(m) / n**2, covariances[np.ix_(ORDERS, ORDERS)], rtol=ROUND_OFF)


def test_the_sum_rule_for_the_purity():
    """The sum rule's two sides differ by L m_2/2x at every spectrum, whose stationary mean is 0."""
    n, x = 3, 0.7
    spectrum = random_spectrum(n)
    m = moments(spectrum)
    drifts, _ = ito(spectrum, x)
    right_side = 1 + 2 / x + 2 * (m[2] ** 2 - 2 * m[3]) / (x * n**2)
    assert right_side - m[2] == pytest.approx(drifts[2] / (2 * x), rel=ROUND_OFF)


# Stage 2: the generating function ψ at n = ∞, against the hierarchy.


def hamiltonian(psi, z, x):
    """The page's H."""
    return 2 * psi**2 + x * z * (1 + psi) - x * psi


def characteristic(a, t, x):
    """The page's ψ and z at the time t, on the characteristic that starts at ψ = a."""
    kappa = np.sqrt(a**2 + x**2 / 16)
    c = np.cosh(2 * kappa * t)
    s = np.sinh(2 * kappa * t) / kappa
    D = c + (a - x / 4) * s
    psi = a / D * (c + (a + x / 4) * s)
    return psi, a / (D**2 * (1 + psi))


def test_the_equation_for_psi_is_the_hierarchy():
    x, m = 0.7, moments(random_spectrum(5))
    z = Polynomial([0, 1])
    psi = Polynomial(m) - 1  # the sum starts at k = 1
    change = z * hamiltonian(psi, z, x).deriv()
    assert_allclose(change.coef[ORDERS], [drift(m, k, x) for k in ORDERS], rtol=ROUND_OFF)


@pytest.mark.parametrize(("t", "x"), [(0.4, 0), (0.6, 0.7), (0.2, 5)])
def test_the_characteristics_sum_the_moments(t, x):
    a = np.array([0.05, -0.02 + 0.03j])  # the density comes from complex ones
    top = 30  # at such small a, the terms of ψ that are left out are below round-off

    def change(_, m):
        m = np.append(m, 0)  # the next moment has the factor 1/n² = 0
        return [0, 0, *(drift(m, k, x) for k in range(2, top + 1))]

    # The state starts from I/n, where every moment is 1.
    m = solve_ivp(change, (0, t), np.ones(top + 1), "DOP853", rtol=1e-11, atol=0).y[:, -1]
    psi, z = characteristic(a, t, x)
    assert_allclose(psi, Polynomial(m)(z) - 1, rtol=ROUND_OFF)


def test_the_motion_along_a_characteristic():
    a, t, x = 0.3, 0.6, 0.7
    psi, z = characteristic(a, t, x)
    assert hamiltonian(psi, z, x) == pytest.approx(2 * a**2, rel=ROUND_OFF)

    step = 1e-20  # an imaginary step gives a derivative with no subtraction, so it can be tiny
    speed = characteristic(a, t + 1j * step, x)[0].imag / step
    assert speed == pytest.approx(2 * a**2 - 2 * psi**2 + x * psi, rel=ROUND_OFF)


# Stage 3: the hierarchy, linearised by the computer about its stationary state.


def stationary_moments(x):
    """The stationary moments at n = ∞."""
    # There the drift of m_k is linear in m_k and needs no higher moment.
    m = np.ones(2 * TOP + 2, complex)  # the noise needs m up to 2 TOP, and `drift` reads one more
    for k in range(2, 2 * TOP + 1):
        # At m_k = i, the real part of the drift is its intercept and the other part is its slope.
        # Subtracting two drifts would lose the slope, since high moments are huge.
        m[k] = 1j
        line = drift(m, k, x)
        m[k] = -line.real / line.imag
    return m.real


def displaced_drift(x, displacement, n=np.inf):
    m = stationary_moments(x)
    m[ORDERS] += displacement
    return np.array([drift(m, k, x, n) for k in ORDERS])


def jacobian(x):
    """The Jacobian of the drift at the stationary moments."""
    # The drift is quadratic, so a central difference is exact at any step.
    steps = np.eye(len(ORDERS))
    return np.transpose([displaced_drift(x, h) - displaced_drift(x, -h) for h in steps]) / 2


def moment_covariances(x):
    """The limit of n² Cov(m_j, m_k), at which the relaxation balances the noise."""
    return solve_continuous_lyapunov(jacobian(x), -noise(stationary_moments(x)))


def moment_shifts(x):
    """The factors of 1/n² in the ⟨m_k⟩, which keep the mean drift at zero."""
    # The drift has a term in 1/n² of its own, and setting n = 1 gives its factor.
    direct = displaced_drift(x, 0, n=1)

    # The fluctuations add to the mean of a quadratic. They are independent along the columns of
    # Cholesky's factor, so each column adds half of a second difference about a drift of zero.
    columns = np.linalg.cholesky(moment_covariances(x)).T
    fluctuating = sum(displaced_drift(x, h) + displaced_drift(x, -h) for h in columns) / 2

    return np.linalg.solve(jacobian(x), -(direct + fluctuating))


def q_of(x):
    return np.sqrt(2 / (x + 2))


def u_of(theta, x):
    """The page's change of variable."""
    q = q_of(x)
    return (1 + q**2 + 2 * q * np.cos(theta)) / (1 - q**2)


def modes(x):
    """The matrix that turns changes of the m_k into changes of the φ_k."""
    edges = [u_of(np.pi, x), u_of(0, x)]
    matrix = np.zeros((TOP + 1, TOP + 1))
    for k in ORDERS:
        # As a function of u, cos kθ is Chebyshev's polynomial between the two edges.
        matrix[k, : k + 1] = Chebyshev.basis(k, edges).convert(kind=Polynomial).coef
    return matrix[np.ix_(ORDERS, ORDERS)]


@pytest.mark.parametrize("x", RATES)
def test_the_stationary_third_moment(x):
    m = stationary_moments(x)
    assert m[3] == pytest.approx((1 + 4 / x) * m[2], rel=ROUND_OFF)


@pytest.mark.parametrize("x", RATES)
def test_each_mode_relaxes_on_its_own_and_the_slowest_rate_is_2x(x):
    rates = -modes(x) @ jacobian(x) @ np.linalg.inv(modes(x))
    assert_allclose(rates, np.diag(ORDERS * x), rtol=0, atol=ROUND_OFF)
    assert rates.diagonal().min() == pytest.approx(2 * x, rel=ROUND_OFF)


@pytest.mark.parametrize("x", RATES)
def test_the_variance_of_the_purity(x):
    assert purity_variance(x) == pytest.approx(moment_covariances(x)[0, 0], rel=ROUND_OFF)


def test_the_variance_of_the_purity_is_the_limit_of_the_solver():
    """The solver linearises nothing, so it also tests the assumption that one may."""
    x, sizes = 4, np.array([12, 16, 24, 32])

    def solved(n):
        def powers(spectrum):
            # About its limit, the purity's mean is small and cancels no digits of the variance.
            deviation = n * (n * spectrum @ spectrum - 1 - 2 / x)
            return [deviation, deviation**2]

        (mean, square), (mean_error, square_error) = theory.mean(powers, n, np.inf, x)
        return square - mean**2, square_error + 2 * abs(mean) * mean_error

    variances, errors = np.transpose([solved(n) for n in sizes])

    # Richardson's weights give the value at 1/n² = 0 of the polynomial through the points.
    weights = np.linalg.inv(np.vander(sizes**-2.0, increasing=True))[0]
    limit = weights @ variances
    order_below = Polynomial.fit(sizes[1:] ** -2.0, variances[1:], 2)(0)
    error = abs(limit - order_below) + abs(weights) @ errors

    assert error < 0.005 * limit  # so that 1% would show
    assert purity_variance(x) == pytest.approx(limit, abs=error)


@pytest.mark.parametrize("x", RATES)
def test_the_stationary_purity_to_order_one_over_n_squared(x):
    assert stationary_moments(x)[2] == pytest.approx(1 + 2 / x, rel=ROUND_OFF)
    assert moment_shifts(x)[0] == pytest.approx(-2 * (x + 2) * (x + 6) / x**3, rel=ROUND_OFF)


# Stage 4: the page's closed forms for all the modes, and the entropy that they sum to.


def mode_covariance(j, k, x):
    """The page's C_jk."""
    return k / 4 * (j == k) + j * k * (-q_of(x)) ** (j + k - 2) / (2 * (j + k))


def mode_shifts(x, count):
    """The page's F_k for k < count. A power series is the array of its coefficients."""
    q, z = q_of(x), Polynomial([0, 1])

    def times(numerator, denominator, series):
        # A recursive filter multiplies a power series by a ratio of polynomials.
        return lfilter(numerator.coef, denominator.coef, series)

    C = np.zeros(count)
    for power in range(4, count):
        j = np.arange(2, power - 1)
        C[power] = mode_covariance(j, power - j, x).sum()

    one = np.r_[1.0, np.zeros(count - 1)]
    first = times(2 * (q + z) ** 2 * (1 + q * z) ** 2, (1 - z**2) ** 2, C)
    second = times(z**2 * (1 / 2 + q**2 + 2 * q * z), 1 - z**2, one)
    return (first - second) / (1 - q**2)


def summed_entropy_coefficient(x):
    """c(x) by the page's recipe: the F_k times the cosine coefficients of -u log u."""
    # The terms fall about as q^k. They end where q^k = exp(-25), which leaves out less than 1e-9.
    count = int(-25 / np.log(q_of(x)))
    points = 2 * count  # the spare half keeps higher cosines from aliasing onto those in use
    u = u_of(np.pi * (np.arange(points) + 0.5) / points, x)
    cosine_coefficients = dct(-u * np.log(u))[:count] / points
    return mode_shifts(x, count) @ cosine_coefficients


@pytest.mark.parametrize("x", RATES)
def test_the_covariances_of_the_modes(x):
    linearised = modes(x) @ moment_covariances(x) @ modes(x).T
    assert_allclose(mode_covariance(ORDERS[:, None], ORDERS, x), linearised, rtol=0, atol=ROUND_OFF)


@pytest.mark.parametrize("x", RATES)
def test_the_shifts_of_the_modes(x):
    linearised = modes(x) @ moment_shifts(x)
    assert_allclose(mode_shifts(x, TOP + 1)[ORDERS], linearised, rtol=ROUND_OFF)


@pytest.mark.parametrize("x", RATES)
def test_the_integral_for_c_is_the_sum_over_the_modes(x):
    assert entropy_coefficient(x) == pytest.approx(summed_entropy_coefficient(x), rel=ROUND_OFF)


def test_c_at_small_x():
    x = np.array([0.4, 0.2, 0.1, 0.05])  # smaller ones need more modes, and lose digits
    scaled = x**2 * [summed_entropy_coefficient(each) for each in x]
    limit = Polynomial.fit(x, scaled, 3)(0)  # the next term is of order 0.4·0.2·0.1·0.05 = 4e-4
    assert limit == pytest.approx(2.58, abs=0.005)  # half of the last digit that is printed
