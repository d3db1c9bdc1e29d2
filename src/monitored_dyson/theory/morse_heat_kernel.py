"""The kernel of exp(-sH) for one particle in the Morse potential, in ball arithmetic.

Write the energy as -μ². The kernel is then an integral of exp(sμ²) times the resolvent, along a
line μ = c + ip. The resolvent has poles at μ = L - ½ - k, and each pole to the right of the line
adds the term of a bound state. There are three ways to get the kernel:

1. At late times the bound states are enough, and the integral is only bounded.
2. At early times a far line, to the right of every pole, gives the whole kernel.
3. Otherwise the bound states are added to the integral along a near line, close to c = 0.

The accuracy of an integral is counted in e-folds: E of them mean an error of e^-E.
"""

from collections.abc import Callable
from math import ceil, floor, pi, sqrt
from typing import NamedTuple

from flint import acb, arb, arb_mat, ctx

from monitored_dyson.support.progress import progress
from monitored_dyson.theory.numerics import precision

ENOUGH_BITS = 60  # the 53 of a double, and a margin
FIRST_E_FOLDS = 50  # e^-50 is 72 bits, which is again a double and a margin
BITS_PER_E_FOLD = 2.5  # an e-fold is 1.44 bits, and the rest is a margin for cancellation
FAR_LINE_LIMIT = 56  # empirical. It only chooses between two ways to the same kernel.
BETWEEN_POLES = 0.5  # the poles are 1 apart, so a line among them can keep no further away


class Problem(NamedTuple):
    """The kernel is wanted from each start to each end."""

    ends: list[float]  # positions w̃ = log λ̃
    starts: list[float]
    z: dict[float, arb]  # n e^{-w̃} at each of those positions
    s: float  # the imaginary time 2γt
    L: float  # n(1 + x/4), in H = -d²/dw̃² + z²/4 - Lz


def first_bits(s: float, particles: int, L: float) -> int:
    """The precision to try first. `certified` doubles it if it is too low.

    The levels grow at unequal rates, and a determinant cancels by the difference. Neighbouring
    levels are under 2L apart, so it loses under sL × particles² e-folds, of about 1.5 bits each.
    """
    return 128 + ceil(1.5 * s * particles**2 * L)  # 128 is the default of `certified`


def heat_kernel(ends: list[float], starts: list[float], s: float, n: int, L: float) -> arb_mat:
    """The kernel, with a row for each end and a column for each start."""
    z = {w: n * (-arb(w)).exp() for w in {*ends, *starts}}
    problem = Problem(ends, starts, z, s, L)
    particles = len(ends)

    # The near line runs midway between two poles, so that the trapezoid rule converges as fast
    # even with a level at the threshold of the continuum.
    poles_passed = floor(L + 0.5)
    near_c = arb(L) - poles_passed
    bound_part = _bound_states(problem, poles_passed)

    # 1. The integral is at most exp(sc²) times the whole kernel at s = 1/L², which is under L.
    line_bound = arb(0, L) * (near_c * near_c * s).exp()
    rough = bound_part + arb_mat([[line_bound] * len(starts)] * len(ends))
    if rough.det().rel_accuracy_bits() > ENOUGH_BITS:
        return rough

    # 2. A far line allows long steps, but it loses `growth` e-folds to cancellation.
    growth = particles * s * L**2
    if s < 1 and growth < FAR_LINE_LIMIT / sqrt(s):
        e_folds = ctx.prec / BITS_PER_E_FOLD
        # The step is longest at a clearance of √(e_folds/3s), and this is close to that.
        clearance = sqrt(e_folds / s) / 2
        return _line_integral(problem, arb(L + clearance), clearance, e_folds)

    # 3. The bound states need most of the precision, so the integral can do with less. Its
    # accuracy doubles whenever `certified` doubles the precision.
    e_folds = FIRST_E_FOLDS * ctx.prec / first_bits(s, particles, L)
    with precision(ceil(BITS_PER_E_FOLD * e_folds)):
        line_part = _line_integral(problem, near_c, BETWEEN_POLES, e_folds)
    return bound_part + line_part


def _bound_states(problem: Problem, count: int) -> arb_mat:
    """The sum of ψ_k(end) ψ_k(start) exp(-sE_k) over the lowest `count` states."""
    ends, starts, zs, s, L = problem
    G = arb_mat(len(ends), len(starts))
    for k in range(count):
        mu = arb(L) - 0.5 - k
        normalisation = 2 * mu * arb.fac_ui(k) * (2 * arb(L) - k).rgamma()
        weight = normalisation * (mu * mu * s).exp()
        psi = {w: z**mu * (-z / 2).exp() * z.laguerre_l(k, 2 * mu) for w, z in zs.items()}
        G += arb_mat([[weight * psi[end] * psi[start] for start in starts] for end in ends])
    return G


def _line_integral(problem: Problem, c: arb, clearance: float, e_folds: float) -> arb_mat:
    """The trapezoid rule along μ = c + ip, with an error of about exp(sc² - e_folds).

    No pole is nearer to the line than `clearance`. The terms at ±p are conjugate, so it takes
    twice the real part of those at p > 0.
    """
    s, L = problem.s, problem.L
    is_far = clearance > BETWEEN_POLES

    # The rule's error is exp(-2π clearance/step) times the integrand at that distance from the
    # line. Beside a far line, exp(sμ²) is larger there by `growth` e-folds.
    growth = s * clearance * (2 * abs(float(c)) + clearance) if is_far else 0
    step = 2 * pi * clearance / (e_folds + growth)
    last_p = sqrt(e_folds / s + 1)  # along the line the integrand falls as exp(-sp²)
    nodes = ceil(last_p / step)

    # The rule's error enters the balls as if it were round-off, with a tenfold margin.
    relative_error = arb(0, (-arb(e_folds)).exp() * 10)
    G = arb_mat(len(problem.ends), len(problem.starts))
    with progress(nodes, "node") as advance:
        for j in range(nodes):
            mu = acb(c, (j + 0.5) * arb(step))
            terms = _terms(problem, mu, step)
            # On a far line the terms can be much smaller than the error that the poles cause.
            # That error is counted once, at the first node.
            from_poles = L * (c * c * s).exp() if is_far and j == 0 else 0
            balls = [
                [term.real + relative_error * (abs(term) + from_poles) for term in row]
                for row in terms
            ]
            G += arb_mat(balls)
            advance(1)
    return G


def _terms(problem: Problem, mu: acb, step: float) -> list[list[acb]]:
    """The rule's term at the node μ, for each end and start.

    The resolvent is a product of Whittaker's functions. M decays as w̃ → ∞, and is taken at the
    larger of the two positions. W decays as w̃ → -∞, and is taken at the smaller.
    """
    ends, starts, zs, s, L = problem
    a = mu + 0.5 - L  # a and b are the parameters of Kummer's functions, which give M and W
    b = 1 + 2 * mu
    # Γ(a)/Γ(b) is one over the Wronskian of M and W.
    weight = 2 * step / arb.pi() * mu * (mu * mu * s).exp() * a.gamma() * b.rgamma()
    weighted_M, W = {}, {}
    for w, z in zs.items():
        envelope = acb(z) ** mu * (-z / 2).exp()
        weighted_M[w] = weight * envelope * _accurate(acb.hypgeom_1f1, z, a, b)
        W[w] = envelope * _accurate(acb.hypgeom_u, z, a, b)
    return [[weighted_M[max(end, start)] * W[min(end, start)] for start in starts] for end in ends]


def _accurate(function: Callable[..., acb], z: arb, a: acb, b: acb) -> acb:
    """A hypergeometric function, at a precision that is raised until half of our bits are right.

    At a low precision flint may try an asymptotic series that diverges for these a and b. It also
    goes by the precision of the arguments, so their radii, which are negligible, are dropped.
    """
    for factor in (1, 3, 9, 27):
        with precision(factor * ctx.prec):
            value = function(acb(z.mid()), a.mid(), b.mid())
        if value.rel_accuracy_bits() > ctx.prec / 2:
            break
    return value
