"""Figure 2: the density of the exponents w at τ = 4Γt, at finite n and in the limit (n = inf)."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline
from scipy.special import roots_legendre

from monitored_dyson.experiments.fig2.settings import Theory
from monitored_dyson.experiments.grids import crowded_at_ends
from monitored_dyson.theory.coulomb_gas import coulomb_gas_law
from monitored_dyson.theory.kernel import lyapunov_density


def predict(s: Theory) -> pd.DataFrame:
    rows = [_limit_rows(tau) for tau in sorted({*s.tau, *s.crossover_tau})]
    rows += [series for tau in s.tau for n in s.n for series in _finite_rows(n, tau, s.bins)]
    return pd.concat(rows, ignore_index=True)


def _limit_rows(tau: float) -> pd.DataFrame:
    law = coulomb_gas_law(tau)
    edge = law.support()[1]
    w = crowded_at_ends(-edge, edge)
    return _rows("curve", tau, np.inf, edge, w, w, law.pdf(w))


def _bin_width(tau: float, bins: int) -> float:
    edge = coulomb_gas_law(tau).support()[1]
    return 2.4 * edge / bins  # the bins reach a fifth beyond each edge


def nodes_in_a_bin(n: int, tau: float, bins: int) -> int:
    """Enough quadrature nodes to resolve the n ripples, and the late peaks of width √(τ/n)."""
    for_ripples = 3 * n // bins  # about 3 nodes to a ripple
    for_peaks = int(2.5 * _bin_width(tau, bins) * (n / tau) ** 0.5)  # 2.5 to a peak's width
    return 4 + max(for_ripples, for_peaks)


def _finite_rows(n: int, tau: float, bins: int) -> Iterator[pd.DataFrame]:
    edge = coulomb_gas_law(tau).support()[1]
    width = _bin_width(tau, bins)
    centres = width * (np.arange(bins) - (bins - 1) / 2)
    nodes, weights = roots_legendre(nodes_in_a_bin(n, tau, bins))  # for the mean over each bin
    w = centres[:, None] + width / 2 * nodes
    density = lyapunov_density(w, n, tau / 4)
    left, right = centres - width / 2, centres + width / 2
    # The nodes resolve the ripples, but straight segments between them would cut their tops.
    fine = np.linspace(left[0], right[-1], 4 * w.size)
    line = CubicSpline(w.ravel(), density.ravel())(fine).clip(0)
    yield _rows("curve", tau, n, edge, fine, fine, line)
    yield _rows("bins", tau, n, edge, left, right, density @ weights / 2)  # weights sum to 2


def _rows(*values: object) -> pd.DataFrame:
    columns = ["series", "tau", "n", "edge", "left", "right", "density"]
    return pd.DataFrame(dict(zip(columns, values, strict=True)))
