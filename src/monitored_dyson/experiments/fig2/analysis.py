"""Figure 2: the density of the unbiased exponents at short times."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from monitored_dyson.ensemble import Ensemble
from monitored_dyson.ensemble.checks import Check, compare, skip
from monitored_dyson.ensemble.estimates import extrapolate
from monitored_dyson.experiments.fig2.settings import Settings
from monitored_dyson.experiments.grids import crowded_at_ends
from monitored_dyson.experiments.observables import (
    bin_edges,
    check_histogram,
    check_summed,
    histogram,
)
from monitored_dyson.shards import Ensembles, Plans, plan_simulation
from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.coulomb_gas import coulomb_gas_law
from monitored_dyson.theory.moments import moment


def plan(s: Settings) -> Plans:
    times = np.array(s.tau) / 4
    return {size: plan_simulation(s.ntraj, n=size, times=times, average="unbiased") for size in s.n}


def tabulate(s: Settings, ensembles: Ensembles, prediction: pd.DataFrame) -> pd.DataFrame:
    table = prediction[prediction["series"] == "bins"].astype({"n": int})
    for (tau, n), bins in table.groupby(["tau", "n"]):
        density = ensembles[n].mean(partial(_density, tau=tau, edges=bin_edges(bins)))
        table.loc[bins.index, ["simulated", "stderr"]] = np.c_[density.value, density.stderr]
    return table.rename(columns={"density": "exact"}).drop(columns=["series", "edge"])


def check(s: Settings, ensembles: Ensembles, table: pd.DataFrame) -> Iterator[Check]:
    yield from check_drawn(s, ensembles, table)
    for value in s.tau:
        for size in s.n:
            label = f"τ = {value:.15g}, n = {size}"
            # This order keeps e^{mw} light-tailed, and within doubles.
            m = float(f"{min(1, 0.3 * np.sqrt(size / value), 100 / value):.2g}")
            sampled = ensembles[size].mean(partial(_power_sum, tau=value, m=m))
            yield compare(f"{label}: M({m:g}), Eq. (83)", sampled, moment(m, size, value / 4))
        yield from _check_limit(ensembles, value, s.n[-3:])


def check_drawn(s: Settings, ensembles: Ensembles, table: pd.DataFrame) -> Iterator[Check]:
    for (tau, n), bins in table.groupby(["tau", "n"]):
        label = f"τ = {tau:.15g}, n = {n}"
        yield check_histogram(f"{label}: histogram, Eq. (140)", bins, s.ntraj, n)
        yield check_summed(f"{label}: summed histogram", bins, s.ntraj)


def _check_limit(ensembles: Ensembles, tau: float, sizes: list[int]) -> Iterator[Check]:
    label = f"τ = {tau:.15g}, n = {', '.join(map(str, sizes))} → ∞"
    if len(sizes) < 3:
        yield skip(label, "needs three sizes")
        return
    law = coulomb_gas_law(tau)
    edge = law.support()[1]
    w = crowded_at_ends(-edge, edge, 2000)
    mass = law.pdf(w) * np.sqrt(edge**2 - w**2) * np.pi / len(w)  # Gauss-Chebyshev
    for power in (2, 4):
        # These moments are polynomials in 1/n², so three sizes leave no truncation error.
        sampled = [ensembles[n].mean(partial(_mean_power, tau=tau, power=power)) for n in sizes]
        limit, _ = extrapolate([n**-2 for n in sizes], sampled)
        yield compare(f"{label}: ⟨w^{power}⟩, Eq. (92)", limit, mass @ w**power)


def _exponents(run: Ensemble, tau: float) -> Array:
    assert run.exponents is not None  # the plan asks for the method "exact"
    return run.exponents[:, run.parameters["times"].index(tau / 4)]


def _density(run: Ensemble, tau: float, edges: Array) -> Array:
    return histogram(_exponents(run, tau), edges)


def _power_sum(run: Ensemble, tau: float, m: float) -> Array:
    return np.exp(m * _exponents(run, tau)).sum(axis=-1)


def _mean_power(run: Ensemble, tau: float, power: int) -> Array:
    return (_exponents(run, tau) ** power).mean(axis=-1)
