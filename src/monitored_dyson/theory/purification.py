"""The exact mean entropy at every time, which the paper has only in limits."""

import numpy as np
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from monitored_dyson.arguments import MAX_SOLVED_N, Array, choice, integer, reals, refuse
from monitored_dyson.theory.edge import edge_moment_slope
from monitored_dyson.theory.moments import born_mean_exponent
from monitored_dyson.theory.numerics import each
from monitored_dyson.theory.partition_function import nonlinear_part
from monitored_dyson.theory.qubit import X_RANGE, dephased_mean, renyi_entropy

MAX_GAMMA_T = 1000


def entropy(
    n: int, t: ArrayLike, k: ArrayLike = 1, x: ArrayLike = 0.0, *, average: str = "born"
) -> Array:
    """The exact mean Rényi entropy ⟨S_k⟩ from I/n, Eqs. (58)-(60), to 1e-8 relative.

    `t`, `k` > 0 and `x` broadcast, and t and k may be inf. The limits are n ≤ 128 and t ≤ 1000n.
    Dephasing, 1e-8 ≤ x ≤ 1e8, is solved only for the Born average at n = 2.

    Example:
        >>> entropy(3, [0, 1]).round(6)
        array([1.098612, 0.240943])
    """
    k = reals("k", k, 1e-100, infinite=True)
    n, t, x, born = _solved_case(n, t, x, average)

    def one(t: float, k: float, x: float) -> float:
        if t < 1e-30:
            return np.log(n)
        if x > 0:
            return dephased_mean(lambda omega: renyi_entropy(omega, k), t, x)
        return 0 if t == np.inf else _perfect(n, 4 * t / n, k, born)

    with threadpool_limits(1):  # more threads only slow these small matrices down
        return each(one, t, k, x)


def purity(n: int, t: ArrayLike, x: ArrayLike = 0.0, *, average: str = "born") -> Array:
    """The exact mean of tr ρ² from I/n, in the range and to the accuracy of `entropy`."""
    n, t, x, born = _solved_case(n, t, x, average)

    def one(t: float, x: float) -> float:
        if t < 1e-30:
            return 1 / n
        if x > 0:
            return dephased_mean(lambda omega: (1 + np.tanh(omega) ** 2) / 2, t, x)
        return 1 if t == np.inf else 1 - nonlinear_part(1, n, 4 * t / n, born, 1e-9j).imag / 1e-9

    with threadpool_limits(1):
        return each(one, t, x)


def is_solved(n: int, t: float, x: float, average: str) -> bool:
    """Whether `entropy` and `purity` cover this case."""
    try:
        _solved_case(n, t, x, average)
    except ValueError:
        return False
    return True


def _solved_case(
    n: int, t: ArrayLike, x: ArrayLike, average: str
) -> tuple[int, Array, Array, bool]:
    n, average = integer("n", n, 2, MAX_SOLVED_N), choice("average", average, ("born", "unbiased"))
    t, x = reals("t", t, 0, infinite=True), reals("x", x, 0)
    if x.any() and (n, average) != (2, "born"):
        refuse("x", "0 unless n = 2 and the average is 'born' (simulate other cases)", x.max())
    reals("x", x[x > 0], *X_RANGE)
    reals("t", np.where((x > 0) | (t == np.inf), 0, t), 0, MAX_GAMMA_T * n)
    return n, t, x, average == "born"


def _perfect(n: int, T: float, k: float, born: bool) -> float:
    """⟨S_k⟩ = (L(k) - k L(1))/(1 - k)."""

    def L(k: complex) -> complex:
        return nonlinear_part(k, n, T, born)

    if abs(k - 1) < 1e-6:
        # The difference quotient would cancel, so take the slope at its midpoint.
        middle = (1 + k) / 2
        value = L(middle + 1e-9j)
        return value.real - middle * value.imag / 1e-9
    # Level repulsion makes L(k)/k reach the mean top exponent as (k × top gap)⁻⁴.
    sharp = min(k, 200 / min(1, np.sqrt(T) / n ** (1 / 6)))
    return (L(1).real - L(sharp).real / sharp) / (1 - 1 / k)


def universal_entropy(gamma_t: ArrayLike) -> Array:
    """The Born ⟨S₁⟩ as n → ∞ at fixed γt ≤ 1000, to 1e-6 relative. It joins (106) to (111)."""
    sizes = np.arange(6, 24, 2)
    weights = [np.prod(n / (n - sizes[sizes != n])) for n in sizes]  # of the limit 1/n → 0

    def one(gamma_t: float) -> float:
        T = 4 * gamma_t
        values = np.array([entropy(n, n * gamma_t) for n in sizes.tolist()])
        if T > 3:
            return weights @ values
        # Early on, S is a series in 1/(nT), all from M'(1) in Eq. (63). That part is known at
        # every n and in the limit, so only the rest is extrapolated.
        known = [born_mean_exponent(n, T) - np.log(n) - n * T / 2 for n in sizes.tolist()]
        return weights @ (values + known) - float(edge_moment_slope(gamma_t))

    return each(one, reals("gamma_t", gamma_t, 0, MAX_GAMMA_T, strict=True))
