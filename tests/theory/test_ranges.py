"""Every function over its whole range: finite and true to an identity, or else clearly refused.

TEST_SAMPLES=300 samples more. Sizes whose calls take seconds are left to benchmarks/corners.py.
"""

import os
import zlib
from math import lgamma

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.special import logsumexp

from monitored_dyson import theory as th
from monitored_dyson.theory.partitions import standard_tableaux

pytestmark = pytest.mark.slow

TINY, HUGE = 5e-324, 1.7e308
PROPERTIES = {}


class Sampler:
    """Values from a range. The first sample is all lower ends, and the second all upper ends."""

    def __init__(self, name, number):
        self.rng, self.number = np.random.default_rng([zlib.crc32(name.encode()), number]), number

    def __call__(self, low, high):
        kind = self.number if self.number < 2 else self.rng.integers(8)
        if kind < 2:
            return (low, high)[kind]
        if low < 0:
            return self.rng.uniform(low, high) * self.rng.choice([1, 1 / max(high, -low)])
        # Half of the rest are ordinary values, and half are spread over all decades.
        ends = (low or 1e-300, high) if kind < 5 else np.clip([0.03, 30], low, high)
        return float(np.clip(np.exp(self.rng.uniform(*np.log(ends))), low, high))

    def whole(self, low, high):
        return int(self(low + 1, high + 1)) - 1

    def points(self, n, low=-3, high=3):
        return np.sort(self.rng.uniform(low, high, n))

    def partition(self, total):
        cuts = np.sort(self.rng.integers(0, total + 1, self.rng.integers(0, 6)))
        return sorted(np.diff([0, *cuts, total]).tolist(), reverse=True)

    def pick(self, *options):
        return options[self.rng.integers(len(options))]


def covers(*names, samples=12):
    def register(function):
        PROPERTIES[function.__name__] = function, names or [function.__name__], samples

    return register


def same(value, expected, tolerance=1e-10, scale=0):
    assert np.isfinite(value).all()
    assert_allclose(value, expected, rtol=tolerance, atol=tolerance * scale + 1e-300)


def ordered(*values, slack=1e-10):
    assert np.isfinite(values).all()
    assert (np.diff(values) >= -slack * np.abs(values).max()).all(), values


@covers()
def biorthogonal_pair(d):
    w, degree, T = d(-1e6, 1e6), d.whole(0, 99), 4 * d(1e-12, 1e12)
    # Q obeys a recurrence. Powers of two keep the shift by T exact.
    T = 2.0 ** np.clip(round(np.log2(T)), -30, 19)
    w = round(w * 2**20) / 2**20
    (_, here), (_, shifted), (P, above) = (
        th.biorthogonal_pair(point, k, T / 4)
        for point, k in [(w, degree), (w + T, degree), (w, degree + 1)]
    )
    term = np.exp(min(-w - T / 2, 700)) * shifted
    same(np.array([(degree + 1) * above, 0 * P]), [term - here, 0], scale=abs(here) + abs(term))


@covers("character", "content_sum", "schur_dimension", "schur_polynomial")
def partitions(d):
    m, n = d.whole(0, 30), d.whole(1, 40)
    kappa = d.partition(m)
    assert th.character(kappa, [1] * m) == standard_tableaux(tuple(filter(None, kappa)))
    if m > 1:  # Frobenius
        swap = th.character(kappa, [2] + [1] * (m - 2)) * m * (m - 1)
        assert swap == 2 * th.content_sum(kappa) * th.character(kappa, [1] * m)
    kappa, y = d.partition(d.whole(0, 1000)), d(TINY, 1e100)
    value, dimension = th.schur_polynomial(kappa, [y] * n), th.schur_dimension(kappa, n)
    same(value, np.exp(np.log(float(dimension)) + sum(kappa) * np.log(y)) if dimension else 0)


@covers()
def coulomb_gas_edge(d):
    tau = d(0, 1e100)
    same(th.coulomb_gas_edge(tau), 2 * np.arcsinh(tau**0.5 / 2) + (tau + tau**2 / 4) ** 0.5)


@covers()
def coulomb_gas_energy(d):
    t, w = d(TINY, HUGE), d.points(d.whole(1, 50)) * d(1e-100, 1e99)
    change = th.coulomb_gas_energy(w - w.mean(), t) - th.coulomb_gas_energy(w, t)
    same(change, -(w.mean() ** 2) / 8 / t, 1e-8, 1e3 + abs(w).max() + (w**2).max() / t)


@covers("coulomb_gas_entropy", "coulomb_gas_moment")
def coulomb_gas_moments(d):
    tau, k = d(0, 1e6), d(TINY, 1e3)
    log = th.coulomb_gas_moment(d.pick(k, -k), tau, log=True)
    ordered(0, log, k * th.coulomb_gas_edge(tau) + 1e-300)
    same((1 - k) * th.coulomb_gas_entropy(tau, k), log - k * tau / 2, scale=1e-10 + k * tau)


@covers("coulomb_gas_resolvent", "dyson_resolvent")
def resolvents(d):
    tau = d(1e-8, 1e6)
    z = complex(d.pick(1, -1) * d(0, 1e290), d.pick(1, -1) * d(1e-290, 1e290))
    g = th.coulomb_gas_resolvent(z, tau)
    ordered(0, -g.imag * np.sign(z.imag), abs(g), 1 / abs(z.imag))
    same(tau * g + tau / 2 / np.tanh(tau * g / 2), z, 1e-8, th.coulomb_gas_edge(tau))
    same(th.dyson_resolvent(z / tau, 1 / tau), tau * g, 1e-8)


@covers("coulomb_gas_entropy_limit", "early_universal_entropy")
def short_time_limits(d):
    tau, k = d(TINY, HUGE), d(TINY, 1e100)
    small, large = (th.coulomb_gas_entropy_limit(tau, r, k) for r in ("small", "large"))
    assert np.isfinite([small, large]).all()
    if max(tau, k) < 1e3:  # where k < 1 the large-τ form is a bound too
        ordered(small, th.coulomb_gas_entropy(tau, k), 0) if k >= 1 else ordered(small, 0)
    same(th.early_universal_entropy(tau), th.coulomb_gas_entropy_limit(4 * tau, "large"), scale=1)


@covers("stationary_entropy", "stationary_entropy_limit", "qubit_stationary_entropy_limit")
def stationary_limits(d):
    x = d(1e-300, 1e300)
    small, large = (th.stationary_entropy_limit(x, regime) for regime in ("small", "large"))
    ordered(large, th.stationary_entropy(x), min(small, 0))
    small, large = (th.qubit_stationary_entropy_limit(x, r) for r in ("small", "large"))
    assert np.isfinite([small, large]).all()
    if 1e-8 <= x <= 1e8:
        ordered(large, th.entropy(2, np.inf, x=x), np.log(2))


@covers("late_entropy", "qubit_late_entropy", "qubit_entropy_series")
def late_entropies(d):
    n, t = d.whole(2, 1e18), d(1e-100, 1e100)
    same(th.late_entropy(n, t), 2 * (n - 1) / n * th.late_entropy(2, 2 * t / n), 1e-9)
    ordered(th.qubit_late_entropy(t), th.late_entropy(2, t))
    if t <= 1e4:
        same(th.qubit_entropy_series(t), th.entropy(2, min(t, 2000)), 1e-8)


@covers("qubit_entropy", "qubit_potential")
def one_qubit(d):
    omega, x = d(TINY, 300), d(0, 1e8)
    r = np.tanh(omega)
    same(th.qubit_entropy(r), stats.entropy([1 + r, 1 - r]), scale=1e-5)
    expected = x / 2 * np.cosh(omega) ** 2 - np.log(np.sinh(2 * omega))
    same(th.qubit_potential(omega, x), expected, scale=1)


@covers("entropy", "purity", samples=8)
def perfect_means(d):
    n, average = d.whole(2, 12), d.pick("born", "unbiased")
    t, k = d(0, 1000 * n), d(1e-100, 1e300)
    # Rényi entropies fall with k, and Jensen's inequality ties the purity to S₂.
    S = th.entropy(n, t, k=sorted([k, 1, 2], reverse=True), average=average)
    ordered(0, *S, np.log(n), slack=1e-8)
    purity = th.purity(n, t, average=average)
    ordered(np.exp(-th.entropy(n, t, k=2, average=average)), purity, 1, slack=1e-8)


@covers("entropy", "purity", samples=6)
def solved_means(d):
    n, case = d.whole(2, 10), {"average": d.pick("born", "unbiased"), "beta": d.pick(1, 2)}
    t, x, k = d(0, HUGE), d(0.1 / n, 1e8), d(0.5, 3)
    S = th.entropy(n, t, sorted([k, 2], reverse=True), x, **case)
    ordered(0, *S, np.log(n), slack=2e-4)
    ordered(np.exp(-S[int(k > 2)]), th.purity(n, t, x, **case), 1, slack=2e-4)


@covers(samples=3)
def universal_entropy(d):
    gamma_t, k = d(TINY, 1000), d(0.5, 3)
    S = th.universal_entropy(
        gamma_t, sorted([k, 1], reverse=True), average=d.pick("born", "unbiased")
    )
    ordered(-1e-6, S[0], S[1] + 1e-6)


@covers(samples=3)
def crossover_entropy(d):
    nx = d(0.1, HUGE)
    then, stationary = th.crossover_entropy(nx, [d(1e-12, HUGE), np.inf])
    ordered(-1e-4, stationary - 1 - np.log(nx / 2), 1 / nx + 1e-4)
    ordered(stationary - 2e-4, then)


@covers("edge_kernel", "edge_kernel_factors")
def edge_kernel(d):
    gamma_t, omega = d(0.01, 100), d(-50, 50)
    omega = max(omega, -40 * gamma_t**0.5)
    # The density stays near that of equal spacing, or of one Gaussian.
    density = th.edge_kernel(omega, omega, gamma_t)
    ordered(0, density, 1 / (4 * gamma_t) + 1 / np.sqrt(8 * np.pi * gamma_t))
    assert np.isfinite(th.edge_kernel_factors(omega, gamma_t)).all()
    other = omega / 2
    minor = th.edge_kernel(omega, other, gamma_t) * th.edge_kernel(other, omega, gamma_t)
    ordered(minor, density * th.edge_kernel(other, other, gamma_t) + 1e-100)


@covers("edge_moment", "edge_moment_slope", "edge_trace_moment")
def edge_moments(d):
    gamma_t, m = d(1e-100, 1e100), d.whole(1, 30)
    ordered(
        th.edge_moment(m, gamma_t, log=True), th.edge_trace_moment(m, gamma_t, log=True) + 1e-12
    )
    # log 𝔐 is convex, and 0 at m = 1.
    m = d(1e-100, 1e6)
    log = th.edge_moment(m, gamma_t, log=True)
    ordered((m - 1) * th.edge_moment_slope(gamma_t), log + 1e-9)


@covers("moment", "trace_moment")
def moments(d):
    n, t, m = d.whole(1, 2000), d(0, 1e12), d(-1e6, 1e6)
    T = 4 * t / n
    # Jensen's inequality on the diagonal of Eq. (85), and the dimension of the symmetric power.
    least = logsumexp(abs(m) * T * (np.arange(n) - (n - 1) / 2)) + T * m**2 / 2
    most = least + lgamma(abs(m) + n) - lgamma(abs(m) + 1) - lgamma(n)
    ordered(least, th.moment(m, n, t, log=True), most + 1e-8)
    m = d.whole(1, 12)
    power = th.moment(m, n, t, log=True)
    ordered(power, th.trace_moment(m, n, t, log=True), power + (m - 1) * np.log(n))


@covers()
def schur_average(d):
    n, t = d.whole(6, 100), d(0, 1e12)
    kappa = np.array(d.partition(d.whole(0, 900)))
    # A full column multiplies by e^{Σw}, and Σw is an independent Gaussian.
    more = th.schur_average(np.pad(kappa, (0, n - len(kappa))) + 1, n, t, log=True)
    same(more, th.schur_average(kappa, n, t, log=True) + 4 * t * (1 / 2 + kappa.sum() / n), scale=1)


@covers("joint_density", "propagator", "dyson_propagator")
def joint_laws(d):
    n, t = d.whole(1, 8), d(1e-12, 1e12)
    w = d.points(n) * (t + t**0.5)
    log = th.joint_density(w, t, log=True)
    same(th.propagator(w, np.zeros(n), t, log=True), log, 1e-9, 1 + t * n**2)
    # From a tie, Dyson's motion is the GUE.
    x = d.points(n) * t**0.5
    pairs = 2 * np.log(np.abs(x[:, None] - x)[np.triu_indices(n, 1)] / (t / n) ** 0.5).sum()
    gue = stats.norm(0, (t / n) ** 0.5).logpdf(x).sum() + pairs - sum(map(lgamma, range(1, n + 1)))
    same(th.dyson_propagator(x, np.zeros(n), t, log=True), gue, 1e-9, 1)
    assert np.isfinite(th.joint_density(w * d(1e-100, 1e80), d(1e-100, 1e100), log=True))


@covers("lyapunov_density", "lyapunov_kernel")
def kernels(d):
    n, t = d.whole(1, 150), d(1e-12, 1e12)
    w = d.points(2, -1, 1) * min(th.coulomb_gas_edge(4 * t), 1e6)
    K, density = th.lyapunov_kernel(w[:, None], w, n, t), n * th.lyapunov_density(w, n, t)
    same(np.diag(K), density)
    ordered(K[0, 1] * K[1, 0], density.prod() + 1e-300)
    ordered(0, th.lyapunov_density(d(-1e100, 1e100), n, t), (n / t) ** 0.5)


@covers("mean_eigenvalues", "late_mean_eigenvalues", samples=6)
def ordered_means(d):
    n = d.whole(2, 4)
    means = th.mean_eigenvalues(n, d(0, 200 * n))
    ordered(0, *means)
    same(means.sum(), 1)
    late = th.late_mean_eigenvalues(d.whole(2, 4096), d(TINY, 1e100))
    same(late.sum(), 1, scale=abs(late).max())


@covers("late_generating_function", "late_moment", "ranked_velocities")
def ranked(d):
    n, t, m = d.whole(1, 600), d(0, 1e100), d(-1e6, 1e6)
    v = th.ranked_velocities(n)
    same(v, -v[::-1])
    # An equal tilt sees only the centre of mass, and a reflection swaps the ends.
    same(
        th.late_generating_function(np.full(n, m), t, log=True),
        2 * t * m**2,
        1e-6,
        n**2 + t * n * abs(m),
    )
    top = th.late_moment(abs(m), n, n, t, log=True)
    same(top, th.late_moment(-abs(m), 1, n, t, log=True), scale=n**2)


@covers("morse_levels", "morse_potential", "relaxation_gap")
def morse_well(d):
    n, x = d.whole(1, 1000), d(TINY, 1000)
    levels, L = th.morse_levels(n, x), n * (1 + x / 4)
    ordered(th.morse_potential(np.log(n / (2 * L)), n, x), *levels, 0)
    ordered(-(L**2), th.morse_potential(d(-300, 1e300), n, x))
    empty = max(n * x / 4 - 0.5, 0)
    same(th.relaxation_gap(n, x), 2 / n * ((n * x / 4 + 0.5) ** 2 - empty**2), 1e-9)


@covers()
def morse_propagator(d):
    n, x, a, b = d.whole(1, 20), d(TINY, 10), d(-5, 50), d(-5, 50)
    L = n * (1 + x / 4)
    s = d(1e-3, 700 / (L - 0.5) ** 2)
    G = th.morse_propagator(a, b, s, n, x)
    # Feynman and Kac bound it by free motion at the bottom of the well.
    bound = s * L**2 - (a - b) ** 2 / (4 * s) - np.log(4 * np.pi * s) / 2
    assert G == 0 or np.log(G) <= bound + 1e-9
    same(th.morse_propagator(b, a, s, n, x), G)


@covers("dephasing_propagator", "stationary_joint_density", samples=6)
def detailed_balance(d):
    n, x = d.whole(1, 3), d(TINY, 5)
    t, a = d(5e-4 * n, 30), d.points(n, -1.5, 1.5)
    b = a + min(t**0.5, 1) * d.points(n, 0, 0.5)
    log_a, log_b = (th.stationary_joint_density(np.exp(w), x, log=True) + w.sum() for w in (a, b))
    back = th.dephasing_propagator(a, b, t, x) * np.exp(log_b - log_a)
    same(th.dephasing_propagator(b, a, t, x), back, scale=1e-15)
    assert np.isfinite(
        th.stationary_joint_density(np.exp(a) * d(1e-80, 1e80), d(TINY, 1e8), log=True)
    )


@covers(
    "wishart_density",
    "wishart_joint_density",
    "inverse_wishart_density",
    "inverse_wishart_joint_density",
)
def wishart(d):
    m, scale = d(1e-300, 1e16), d(1e-99, 1e99)
    a = d.pick(scale, 2 * m + 2 * m**0.5 + 1e-99)
    if m < 1e4:
        log = stats.gamma(m, scale=2).logpdf(a)
    else:  # Stirling's series
        z = (a - 2 * m) / (2 * m)
        bracket = (
            np.log(a / (2 * m)) - z if abs(z) > 1e-2 else -sum((-z) ** k / k for k in range(2, 10))
        )
        log = m * bracket - np.log(a) + np.log(m / (2 * np.pi)) / 2 - 1 / (12 * m)
    for inverse, jacobian in [("", 0), ("inverse_", 2 * np.log(a))]:
        point = 1 / a if inverse else a
        same(
            getattr(th, f"{inverse}wishart_joint_density")([point], m, log=True),
            log + jacobian,
            1e-8,
            10,
        )
        same(
            getattr(th, f"{inverse}wishart_density")([[point]], m, log=True),
            log + jacobian,
            1e-8,
            10,
        )


@covers(samples=60)
def large_n_entropy(d):
    x = d.pick(0, d(1e-4, 1e8), d(1e-4, 1e8))
    t = d(0, HUGE if x else 2.5e5)
    entropies = th.large_n_entropy(t, x, [np.inf, 100, 2, 1, d(TINY, 1)])
    ordered(*entropies, 0, slack=1e-8 / max(-entropies[0], 1e-300))
    variance = -2 / x * np.expm1(-2 * x * min(t, 1e100)) if x else 4 * t
    same(entropies[2], -np.log1p(variance), 1e-8, 1)


@covers(samples=6)
def mean(d):
    n, x = d.whole(2, 6), d.pick(0, d(0.05, 1e4))
    t = d(1e-3 / (1 + x), HUGE if x else 2 * n)
    value, error = th.mean(lambda s: s @ s, n, t, x)
    assert abs(value - th.purity(n, t, x)) <= error + 1e-4


@covers()
def purification_time(d):
    n, epsilon = d.whole(2, 4096), d(1e-300, 1e-4)
    first, later = (np.array(th.purification_time(n, epsilon / factor)) for factor in (1, np.e))
    same(later - first, [n / 8, (n / 8) ** 2])
    assert (first > 0).all()


def test_no_function_is_left_out():
    covered = {name for _, names, _ in PROPERTIES.values() for name in names}
    assert covered == {name for name in th.__all__ if not name.endswith("_law")}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", PROPERTIES)
def test_range(name):
    function, _, samples = PROPERTIES[name]
    samples, refused = samples * int(os.environ.get("TEST_SAMPLES", 12)) // 12, 0
    for number in range(samples):
        try:
            function(Sampler(name, number))
        except ValueError as error:
            if not any(words in str(error) for words in (" must be ", "too large for a double")):
                raise
            refused += 1
    assert refused <= 0.7 * samples
