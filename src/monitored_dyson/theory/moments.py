"""Exact moments of the unbiased ensemble at finite n."""

from flint import arb
from numpy.typing import ArrayLike

from monitored_dyson.arguments import Array, integer, reals
from monitored_dyson.theory.numerics import certified, each

MAX_N = 10**4


def moment(m: ArrayLike, n: int, t: ArrayLike, *, log: bool = False) -> Array:
    """M(m) = ⟨Σ e^{m w}⟩₀ for real m, Eqs. (61), (82) and (83), or its logarithm.

    Eq. (83) leaves z undefined: it is exp(-4γt m), and the series ends after n terms.
    """
    n = integer("n", n, 1, MAX_N)

    def one(m: float, t: float) -> float:
        def compute() -> list[arb]:
            # M is even, and for m ≥ 0 no denominator vanishes.
            order, T = arb(abs(m)), 4 * arb(t) / n
            z = (-T * order).exp()
            term = total = (order + 1).rising(n - 1) / arb.fac_ui(n - 1)
            for r in range(1, n):
                term *= z * (order - r) * (r - n) / (r * (order + n - r))
                total += term
            exponent = T * order * (order + n - 1) / 2
            return [total.log() + exponent if log else total * exponent.exp()]

        return certified(compute)[0]

    return each(one, reals("m", m, -1e6, 1e6), reals("t", t, 0, 1e12))
