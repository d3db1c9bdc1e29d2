"""Figure 2: the unbiased density of the exponents w, where λ ∝ exp(w), at short times τ = 4Γt.

Every n is sampled from the exact law, Eq. (85). The smallest n is also integrated.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from monitored_dyson.ensemble import Ensemble
from monitored_dyson.ensemble.checks import DYNAMICS, SAMPLE, Check, as_evidence, compare, skip
from monitored_dyson.ensemble.estimates import extrapolate
from monitored_dyson.experiments import integration
from monitored_dyson.experiments.fig2.settings import Settings
from monitored_dyson.experiments.observables import (
    bin_edges,
    check_histogram,
    check_summed,
    mean_histogram,
)
from monitored_dyson.shards import Ensembles, Plans, Shards, plan_simulation
from monitored_dyson.support.arguments import Array
from monitored_dyson.theory.coulomb_gas import coulomb_gas_law
from monitored_dyson.theory.moments import moment

INTEGRATED_NTRAJ = 2000  # at most. A clock that is 10% fast then fails by a wide margin.
STEP_BIAS = 2e-3  # relative. The default step moved ⟨w²⟩ by less at n = 2, 3, 10 and 30.
# The columns of each series: its density, the error of that, and the error of its running sum
SAMPLED_COLUMNS = ["simulated", "stderr", "summed_stderr"]
INTEGRATED_COLUMNS = ["integrated", "integrated_stderr", "integrated_summed_stderr"]


def plan(s: Settings) -> Plans:
    common: dict = {"times": [tau / 4 for tau in s.tau], "average": "unbiased"}
    sampled = {n: plan_simulation(s.ntraj, n=n, **common) for n in s.n}
    integrated = integration.plan_integration(_integrated_ntraj(s), n=s.n[0], **common)
    return {**sampled, **integrated}


def tabulate(s: Settings, ensembles: Ensembles, prediction: pd.DataFrame) -> pd.DataFrame:
    table = prediction[prediction["series"] == "bins"].astype({"n": int})
    table[SAMPLED_COLUMNS + INTEGRATED_COLUMNS] = np.nan
    for (tau, n), bins in table.groupby(["tau", "n"]):
        edges = bin_edges(bins)
        table.loc[bins.index, SAMPLED_COLUMNS] = _histogram_columns(ensembles[n], tau, edges)
        if n == s.n[0] and _is_integrated(ensembles, tau):
            integrated = ensembles[integration.KEY]
            table.loc[bins.index, INTEGRATED_COLUMNS] = _histogram_columns(integrated, tau, edges)
    return table.rename(columns={"density": "exact"}).drop(columns=["series", "edge"])


def check(s: Settings, ensembles: Ensembles, table: pd.DataFrame) -> Iterator[Check]:
    yield from check_points(s, ensembles, table)
    for tau in s.tau:
        yield from as_evidence(SAMPLE, [_check_moment(ensembles[n], tau, n) for n in s.n])
        yield from as_evidence(SAMPLE, _check_limit(ensembles, tau, s.n[-3:]))


def check_points(s: Settings, ensembles: Ensembles, table: pd.DataFrame) -> Iterator[Check]:
    for (tau, n), bins in table.groupby(["tau", "n"]):
        label = f"τ = {tau:.15g}, n = {n}"
        histogram = check_histogram(f"{label}: histogram, Eq. (140)", bins, s.ntraj, n)
        running_sum = check_summed(f"{label}: summed histogram", bins, s.ntraj, n)
        yield from as_evidence(SAMPLE, [histogram, running_sum])
        if n == s.n[0]:
            yield from as_evidence(DYNAMICS, _check_integrated(s, ensembles, tau, bins))


def _check_moment(ensemble: Shards, tau: float, n: int) -> Check:
    """Check M(m) = ⟨Σ exp(mw)⟩ at one power m, which is small enough to sample well."""
    # The bound with 0.3 keeps exp(mw) light-tailed, and the one with 100 keeps it finite.
    m = float(f"{min(1, 0.3 * np.sqrt(n / tau), 100 / tau):.2g}")
    sampled = ensemble.mean(partial(_power_sum, tau=tau, m=m))
    return compare(f"τ = {tau:.15g}, n = {n}: M({m:g}), Eq. (83)", sampled, moment(m, n, tau / 4))


def _check_integrated(
    s: Settings, ensembles: Ensembles, tau: float, bins: pd.DataFrame
) -> Iterator[Check]:
    n, ntraj = s.n[0], _integrated_ntraj(s)
    label = f"τ = {tau:.15g}, n = {n}, integrated"
    if not _is_integrated(ensembles, tau):
        yield skip(label, "left out, because it would take too long")
        return
    bins = integration.as_simulated(bins).assign(summed_stderr=bins["integrated_summed_stderr"])
    # Single bins hold too few values of this small sample for their counts to be Gaussian.
    yield check_summed(f"{label}: summed histogram, Eq. (140)", bins, ntraj, n, STEP_BIAS)

    # ⟨w²⟩ in Eq. (85): the GUE matrix gives τ, and the evenly spaced diagonal gives the rest.
    exact = tau + tau**2 * (1 - 1 / n**2) / 12
    mean_square = ensembles[integration.KEY].mean(partial(_mean_power, tau=tau, power=2))
    yield compare(f"{label}: ⟨w²⟩, Eq. (85)", mean_square, exact, STEP_BIAS * exact)


def _check_limit(ensembles: Ensembles, tau: float, sizes: list[int]) -> Iterator[Check]:
    label = f"τ = {tau:.15g}, n = {', '.join(map(str, sizes))} → ∞"
    if len(sizes) < 3:
        yield skip(label, "needs three sizes")
        return
    law = coulomb_gas_law(tau)
    for power in (2, 4):
        # These moments are polynomials in 1/n², so three sizes leave no truncation error.
        sampled = [ensembles[n].mean(partial(_mean_power, tau=tau, power=power)) for n in sizes]
        limit, _ = extrapolate([n**-2 for n in sizes], sampled)
        yield compare(f"{label}: ⟨w^{power}⟩, Eq. (92)", limit, law.moment(power))


def _integrated_ntraj(s: Settings) -> int:
    return min(s.ntraj, INTEGRATED_NTRAJ)


def _is_integrated(ensembles: Ensembles, tau: float) -> bool:
    return tau / 4 in integration.times_of(ensembles.get(integration.KEY))


def _histogram_columns(ensemble: Shards, tau: float, edges: Array) -> Array:
    density, running_sum = mean_histogram(ensemble, partial(_exponents, tau=tau), edges)
    return np.column_stack([density.value, density.stderr, running_sum.stderr])


def _exponents(run: Ensemble, tau: float) -> Array:
    time_index = run.parameters["times"].index(tau / 4)
    if run.exponents is not None:
        return run.exponents[:, time_index]

    # An integrator gives log λ, which fixes the exponents up to their common mean. The pair
    # forces cancel in that mean, so it is a free Brownian motion, whose variance is τ/n².
    log_lambda = run.log_eigenvalues[:, time_index]
    ntraj, n = log_lambda.shape
    rng = np.random.default_rng(run.parameters["seed"]).spawn(1)[0]  # a fresh random stream
    common_mean = rng.normal(scale=np.sqrt(tau) / n, size=(ntraj, 1))
    return log_lambda - log_lambda.mean(axis=1, keepdims=True) + common_mean


def _power_sum(run: Ensemble, tau: float, m: float) -> Array:
    return np.exp(m * _exponents(run, tau)).sum(axis=-1)


def _mean_power(run: Ensemble, tau: float, power: int) -> Array:
    return (_exponents(run, tau) ** power).mean(axis=-1)
