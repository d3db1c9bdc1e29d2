"""The mean entropy and purity at finite n and every time, which the paper has only in limits."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec

import numpy as np
from numpy.typing import ArrayLike

from monitored_dyson.support.arguments import MAX_N, Array, Refusal, choice, integer, reals, refuse
from monitored_dyson.support.threads import one_blas_thread
from monitored_dyson.theory.fredholm import nonlinear_part
from monitored_dyson.theory.large_n import large_n_entropy
from monitored_dyson.theory.numerics import each, extrapolate, legendre, refuse_where
from monitored_dyson.theory.qubit import X_RANGE, dephased_mean, renyi_entropy
from monitored_dyson.theory.real_qubit import real_qubit_mean
from monitored_dyson.theory.sizes import MAX_SOLVED_N
from monitored_dyson.theory.solver.points import Process
from monitored_dyson.theory.solver.refinement import MIN_NX, ORDERS, accuracy, mean
from monitored_dyson.theory.solver.statistics import Observable

MAX_GAMMA_T = 1000
SIZES = (16, 24, 32, 48, 64)  # from which a larger n is extrapolated
# f(a + iε) = f(a) + iεf'(a), with no difference that could cancel. The error ε² is below round-off.
EPSILON = 1e-9

Arguments = ParamSpec("Arguments")


def _warns_if_k_may_mean_x(function: Callable[Arguments, Array]) -> Callable[Arguments, Array]:
    """Make `entropy` warn when its third argument has no name."""
    # That argument is k here and x in `purity`, and users rely on both. Only k can be inf.

    @wraps(function)
    def checked(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Array:
        if len(arguments) == 3 and "x" not in keywords and np.all(arguments[2] != np.inf):
            warnings.warn(
                "The third argument of entropy is the Rényi index k, and not the dephasing rate x "
                "as in purity. Write k= or x= before it, to say which you mean.",
                stacklevel=2,
            )
        return function(*arguments, **keywords)

    return checked


@_warns_if_k_may_mean_x
def entropy(
    n: int,
    t: ArrayLike,
    k: ArrayLike = 1,
    x: ArrayLike = 0.0,
    *,
    average: str = "born",
    beta: int = 2,
) -> Array:
    """The mean Rényi entropy ⟨S_k⟩ from I/n, Eqs. (58)-(60).

    The result is exact in two cases, both with β = 2. One is x = 0. The other is the Born average
    of one qubit, with x from 1e-8 to 1e8. There k may be any positive number or inf, and the
    relative error is 1e-8.

    In every other case it is a numerical solution. That needs k from ½ to 3, and either x = 0 or
    x from 0.1/n to 1e8. Its absolute error is 1e-5 if nx ≥ 1, and 1e-4 otherwise. A case that does
    not reach this accuracy is refused.

    All this is for n ≤ 128. The Born ⟨S₁⟩ at x = 0 and β = 2 goes on to n = 4096, by extrapolation
    in 1/n, with an absolute error under 1e-5.

    Args:
        n: The dimension.
        t: The time Γt, which may be inf. At x = 0, a finite t is at most 1000n.
        k: The Rényi index. S_k is log(tr ρ^k)/(1 - k), and S₁ is -tr ρ log ρ. Pass it
            by name. A third argument without a name may get a warning, since in `purity` it is x.
        x: The dephasing rate over Γ.
        average: "born" or "unbiased".
        beta: 2 for GUE observables, or 1 for real ones.

    Returns:
        One value for each broadcast t, k and x.

    Example:
        >>> entropy(n=3, t=[0, 1]).round(6)
        array([1.098612, 0.240943])
        >>> entropy(n=3, t=[1.5, np.inf], k=1, x=1).round(4)
        array([0.6523, 0.6512])
    """
    k = reals("k", k, 1e-100, infinite=True)
    n, t, x, beta, born = _validated_case(n, t, x, average, beta)
    if n > MAX_SOLVED_N and not (born and beta == 2 and (x == 0).all() and (k == 1).all()):
        refuse("n", f"at most {MAX_SOLVED_N}, except for Born's S₁ at x = 0 and β = 2", n)
    unsolved = ~_is_exact(n, x, beta, born) & ((k < ORDERS[0]) | (k > ORDERS[1]))
    refuse_where(unsolved, "k", "from 0.5 to 3 here, where the entropy has no exact form", k)

    def one(t: float, k: float, x: float) -> float:
        if t < 1e-30:  # the state is still I/n, to round-off
            return np.log(n)
        if x == 0 and t == np.inf:
            return 0
        if x == 0 and (n, beta) == (2, 1):
            return real_qubit_mean(lambda omega: renyi_entropy(omega, k), t, born)
        if not _is_exact(n, x, beta, born):
            return np.clip(mean(Process(n, x, beta, born), Observable(k), t), 0, np.log(n))
        if x > 0:  # one qubit, whose Bloch radius is tanh ω
            return dephased_mean(lambda omega: renyi_entropy(omega, k), t, x)
        if n > MAX_SOLVED_N:
            return _extrapolated_entropy(n, t / n)
        return _perfect_entropy(n, 4 * t / n, k, born)

    with one_blas_thread():
        return each(one, t, k, x)


def purity(
    n: int, t: ArrayLike, x: ArrayLike = 0.0, *, average: str = "born", beta: int = 2
) -> Array:
    """The mean of tr ρ² from I/n, in the range and to the accuracy of `entropy`.

    Born's mean at x = 0 and β = 2 goes on from n = 128 to 4096, with an absolute error under 1e-6.

    Args:
        n: The dimension.
        t: The time Γt, which may be inf.
        x: The dephasing rate over Γ.
        average: "born" or "unbiased".
        beta: 2 for GUE observables, or 1 for real ones.

    Returns:
        One value for each broadcast t and x.

    Example:
        >>> print(purity(n=4, t=[0, 1], x=0.5).round(4))
        [0.25   0.6232]
    """
    n, t, x, beta, born = _validated_case(n, t, x, average, beta)
    if n > MAX_SOLVED_N and not (born and beta == 2 and (x == 0).all()):
        refuse("n", f"at most {MAX_SOLVED_N}, except for Born's mean at x = 0 and β = 2", n)

    def one(t: float, x: float) -> float:
        if t < 1e-30:  # the state is still I/n, to round-off
            return 1 / n
        if x == 0 and t == np.inf:
            return 1
        if x == 0 and (n, beta) == (2, 1):
            return 1 - real_qubit_mean(lambda omega: (1 - np.tanh(omega) ** 2) / 2, t, born)
        if not _is_exact(n, x, beta, born):
            value = mean(Process(n, x, beta, born), Observable(2, entropy=False), t)
            return np.clip(value, 1 / n, 1)
        if x > 0:  # one qubit, whose Bloch radius is tanh ω
            return dephased_mean(lambda omega: (1 + np.tanh(omega) ** 2) / 2, t, x)
        if n > MAX_SOLVED_N:  # at fixed γt, it is a smooth series in 1/n
            return extrapolate(SIZES, [_perfect_purity(size, 4 * t / n, born) for size in SIZES], n)
        return _perfect_purity(n, 4 * t / n, born)

    with one_blas_thread():
        return each(one, t, x)


def has_formula(n: int, x: float, average: str, beta: int) -> bool:
    """Whether the means keep their relative accuracy as they fall, which the solver's do not."""
    return _is_exact(n, x, beta, average == "born") or (n, x) == (2, 0)


def error_of_entropy(n: int, x: float, average: str, beta: int) -> float:
    """The absolute error that `entropy` promises for S₁."""
    if n > MAX_SOLVED_N:
        return 1e-5
    return 1e-8 * np.log(n) if has_formula(n, x, average, beta) else accuracy(n, x)


def error_of_purity(n: int, x: float, average: str, beta: int) -> float:
    """The absolute error that `purity` promises."""
    if n > MAX_SOLVED_N:
        return 1e-6
    return 1e-8 if has_formula(n, x, average, beta) else accuracy(n, x)


def above_noise(entropies: Array, n: int, x: float, average: str, beta: int) -> Array:
    """Values of `entropy`, with NaN for those that are below their own absolute error."""
    if has_formula(n, x, average, beta):
        return entropies
    return np.where(entropies > accuracy(n, x), entropies, np.nan)


def where_solved(function: Callable[..., Array], n: int, t: ArrayLike, **case: Any) -> Array:
    """`entropy` or `purity` at each time, with NaN where it refuses."""

    def one(t: float) -> float:
        try:
            return float(function(n, t, **case))
        except Refusal:
            return np.nan

    return each(one, t)


def _is_exact(n: int, x: Any, beta: int, born: bool) -> Any:
    return (beta == 2) & ((x == 0) | (n == 2 and born))


def _validated_case(
    n: int, t: ArrayLike, x: ArrayLike, average: str, beta: int
) -> tuple[int, Array, Array, int, bool]:
    """The validated n, t, x and β, and whether the average is Born's."""
    n, beta = integer("n", n, 2, MAX_N), choice("beta", beta, (1, 2))
    born = choice("average", average, ("born", "unbiased")) == "born"
    t, x = reals("t", t, 0, infinite=True), reals("x", x, 0)
    too_weak = (x > 0) & (n * x < MIN_NX - 1e-12) & ~_is_exact(n, x, beta, born)
    rule = f"0 or at least {MIN_NX}/n = {MIN_NX / n:.3g} (simulate smaller ones)"
    refuse_where(too_weak, "x", rule, x)
    reals("x", x[x > 0], *X_RANGE)  # this line and the next only refuse what is out of range
    reals("t", np.where((x > 0) | (t == np.inf), 0, t), 0, MAX_GAMMA_T * n)
    return n, t, x, beta, born


def _extrapolated_entropy(n: int, gamma_t: float) -> float:
    """The Born ⟨S₁⟩ at x = 0. At fixed γt, it is a known part plus a smooth series in 1/n."""

    def known(size: int) -> float:
        if gamma_t > 0.75:  # the entropy is then a series itself, and keeps its relative accuracy
            return 0
        return np.log(size) + float(large_n_entropy(size * gamma_t, 0))

    rest = [_perfect_entropy(size, 4 * gamma_t, 1, born=True) - known(size) for size in SIZES]
    return known(n) + extrapolate(SIZES, rest, n)


def _perfect_purity(n: int, T: float, born: bool) -> float:  # at x = 0 and T = 4γt
    probed = nonlinear_part(1, n, T, born, probe=1j * EPSILON)
    return 1 - probed.imag / EPSILON


def _perfect_entropy(n: int, T: float, k: float, born: bool) -> float:
    """⟨S_k⟩ = (L(k) - k L(1))/(1 - k) at x = 0 and T = 4γt, where L(k) = ⟨log Σ e^{kw}⟩."""

    def L(k: complex) -> complex:
        return nonlinear_part(k, n, T, born)

    if abs(k - 1) < 1e-2:  # the quotient would lose more than two digits
        return _near_von_neumann(L, k)

    # A large k needs a fine grid, but L(k)/k hardly changes there. Level repulsion makes it reach
    # the mean top exponent as (k × top gap)⁻⁴, and 200⁻⁴ is below the promised error of 1e-8.
    top_gap = min(1, np.sqrt(T) / n ** (1 / 6))  # as at the edge of the GUE, while that is small
    capped_k = min(k, 200 / top_gap)
    return (L(1).real - L(capped_k).real / capped_k) / (1 - 1 / k)


def _near_von_neumann(L: Callable[[complex], complex], k: float) -> float:
    """⟨S_k⟩ for k near 1, where (L(k) - k L(1))/(1 - k) is nearly 0/0.

    That quotient is k times the mean of -d(L(q)/q)/dq over q from 1 to k, which does not cancel.
    """
    # Late on, L changes over a range of q as small as 1/√(4γt), which five Gauss nodes resolve.
    points, weights = legendre(1 if k == 1 else 5)
    q = (1 + k) / 2 + (k - 1) / 2 * points
    values = np.array([L(node + 1j * EPSILON) for node in q.tolist()])
    q_times_slope = q * values.imag / EPSILON  # q L'(q)
    integrand = (values.real - q_times_slope) / q**2
    return k * weights @ integrand / 2  # the weights sum to 2
