"""Figure 1: the stationary spectrum, reached by running the dynamics from I/n."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from monitored_dyson.dynamics.model import DEFAULT_BIAS
from monitored_dyson.ensemble import Ensemble
from monitored_dyson.ensemble.checks import (
    DYNAMICS,
    THEORY,
    Check,
    as_evidence,
    compare,
    from_solver,
    skip,
    within,
)
from monitored_dyson.ensemble.estimates import Estimate
from monitored_dyson.experiments.fig1.settings import Settings
from monitored_dyson.experiments.observables import bin_edges, mean_histogram, summed
from monitored_dyson.experiments.stationarity import (
    STEP_ERROR,
    check_sum_rules,
    enough_burn_in,
    plan_stationary,
)
from monitored_dyson.shards import Ensembles, Plans, Shards
from monitored_dyson.support.arguments import Array
from monitored_dyson.support.extrapolation import limit_of
from monitored_dyson.theory.sizes import MAX_SOLVED_N
from monitored_dyson.theory.solver.points import Process
from monitored_dyson.theory.solver.refinement import MIN_NX, accuracy, mean
from monitored_dyson.theory.solver.statistics import Observable
from monitored_dyson.theory.stationary import stationary_entropy, stationary_law

# S_k = log(tr ρ^k)/(1 - k) weights the spectrum from its lower edge to its top as k rises.
# A negative k needs a lower edge that is clear of zero, which the solver resolves from nx = 2 on.
NEGATIVE_ORDERS, CLEAR_EDGE = (-1, -0.5), 2
POSITIVE_ORDERS = (0.5, 1, 3)
LIMIT_ORDERS = (-1, -0.5, 0.5, 1)  # at k = 3 the top eigenvalue would need larger sizes
NEAR_THE_LIMIT = 6  # an nx. From there on, the means near their limit steadily, as 1/n².
# The extrapolation starts a little above that nx, where the default x = 0.2 gives n = 32 to 128.
FIRST_NX, FIRST_N = 6.3, 8
LARGEST_X = 1000  # S_k - log n falls as 1/x, and the solver's error is then 1% of it


def plan(s: Settings) -> Plans:
    plans = {}
    for x in s.x:
        burn_in = enough_burn_in(s.burn_in, s.n, x)
        plans[x] = plan_stationary(s.n, x, s.ntraj, burn_in, s.snapshots, s.method, s.dt)
    return plans


def tabulate(s: Settings, ensembles: Ensembles, prediction: pd.DataFrame) -> pd.DataFrame:
    table = prediction[prediction["series"] == "bins"].drop(columns="series")
    for x, bins in table.groupby("x"):
        density, running_sum = mean_histogram(ensembles[x], _rescaled_spectra, bin_edges(bins))
        table.loc[bins.index, "simulated"] = density.value
        table.loc[bins.index, "stderr"] = density.stderr
        table.loc[bins.index, "summed_stderr"] = running_sum.stderr
    return table.rename(columns={"density": "limit"})


def check(s: Settings, ensembles: Ensembles, table: pd.DataFrame) -> Iterator[Check]:
    """Compare the simulation with the truth at its own n, and that truth with the limit."""
    yield from as_evidence(DYNAMICS, check_points(s, ensembles, table))
    for x in s.x:
        label = f"x = {x:.15g}, n = {s.n}"
        means = map(from_solver, _check_means(label, ensembles[x], s.n, x))
        yield from as_evidence(DYNAMICS, check_sum_rules(label, ensembles[x]))
        yield from as_evidence(DYNAMICS, means)
        yield from as_evidence(THEORY, map(from_solver, _check_limit(x)))


def check_points(s: Settings, ensembles: Ensembles, table: pd.DataFrame) -> Iterator[Check]:
    """Check the running sum of each histogram, since single bins show the ripples of a finite n."""
    # The sum is c/n from its limit. The factor c is largest as x → 0, where it tends to 1 because
    # one eigenvalue leaves the others. The time step moves the sum by under half of STEP_ERROR.
    allowance = 1 / s.n + STEP_ERROR / 2
    for x, bins in table.groupby("x"):
        share = Estimate(summed(bins, "simulated"), bins["summed_stderr"].to_numpy(), s.ntraj)
        points = [f"up to {edge:.3g}" for edge in bins["right"]]
        name = f"x = {x:.15g}, n = {s.n}: summed histogram, Eq. (35)"
        yield compare(name, share, summed(bins, "limit"), allowance, points)


def _check_means(label: str, ensemble: Shards, n: int, x: float) -> Iterator[Check]:
    """Check ⟨S_k⟩ by the solver or, above its largest n, by the limit if that n is near to it."""
    is_solved = n <= MAX_SOLVED_N
    is_resolved = n * x >= MIN_NX if is_solved else MAX_SOLVED_N * x >= NEAR_THE_LIMIT
    if not is_resolved or x > LARGEST_X:
        yield skip(f"{label}: ⟨S_k⟩", "the solver does not resolve this n and x")
        return

    orders = (*NEGATIVE_ORDERS, *POSITIVE_ORDERS) if n * x >= CLEAR_EDGE else POSITIVE_ORDERS
    for k in orders:
        exact, theory_error = _theory_and_error(n, x, k)
        # The time step's error is relative at large x. For S₁ it is under 1e-3 at every x.
        step_error = min(STEP_ERROR * abs(exact), DEFAULT_BIAS if k == 1 else STEP_ERROR)
        simulated = ensemble.mean(partial(_entropy_minus_log_n, k=k))
        yield compare(f"{label}: ⟨S_{k:g}⟩ - log n", simulated, exact, theory_error + step_error)

    if is_solved:
        exact = mean(Process(n, x), Observable(2, entropy=False), np.inf)  # tr ρ² at t = ∞
        simulated = ensemble.mean(lambda run: run.purity().mean(axis=1))
        error = STEP_ERROR * (exact - 1 / n) + accuracy(n, x)
        yield compare(f"{label}: ⟨tr ρ²⟩", simulated, exact, error)


def _theory_and_error(n: int, x: float, k: float) -> tuple[float, float]:
    """The theory's stationary ⟨S_k⟩ - log n, and a bound on its error."""
    if n <= MAX_SOLVED_N:
        return _solved_minus_log_n(n, x, k), accuracy(n, x)
    # The truth lies between the solver's largest size and the limit.
    limit, largest = _limit_minus_log_n(x, k), _solved_minus_log_n(MAX_SOLVED_N, x, k)
    return limit, abs(largest - limit) + accuracy(MAX_SOLVED_N, x)


def _check_limit(x: float) -> Iterator[Check]:
    smallest_n = max(FIRST_N, int(np.ceil(FIRST_NX / x)))
    sizes = [smallest_n, 2 * smallest_n, 4 * smallest_n]
    if sizes[-1] > MAX_SOLVED_N or x > LARGEST_X:
        reason = f"the solver resolves them for 0.2 ≤ x ≤ {LARGEST_X}"
        yield skip(f"x = {x:.15g}: Eqs. (35) and (39)", reason)
        return

    label = f"x = {x:.15g}, solved at n = {', '.join(map(str, sizes))} → ∞"
    for k in LIMIT_ORDERS:
        solved = [_solved_minus_log_n(n, x, k) for n in sizes]
        limit, truncation = limit_of([n**-2 for n in sizes], solved)
        # Extrapolating magnifies the solver's error by the sum of |weights|, which is under 2.
        tolerance = float(truncation) + 2 * accuracy(smallest_n, x)
        name = f"{label}: ⟨S_{k:g}⟩ - log n, Eq. ({39 if k == 1 else 35})"
        yield within(name, float(limit), _limit_minus_log_n(x, k), tolerance)


def _limit_minus_log_n(x: float, k: float) -> float:
    if k == 1:  # Eq. (39). Any other k gives log⟨(nλ)^k⟩/(1 - k), where nλ = x/2 * scaled.
        return float(stationary_entropy(x))
    return np.log(stationary_law(x).expect(lambda scaled: (x / 2 * scaled) ** k)) / (1 - k)


def _solved_minus_log_n(n: int, x: float, k: float) -> float:
    return mean(Process(n, x), Observable(k), np.inf) - np.log(n)


def _entropy_minus_log_n(run: Ensemble, k: float) -> Array:
    """The Rényi entropy S_k minus log n, averaged over the snapshots of each trajectory."""
    entropy = run.entropy(k) if k > 0 else np.log((run.eigenvalues**k).sum(axis=-1)) / (1 - k)
    return entropy.mean(axis=1) - np.log(run.parameters["n"])


def _rescaled_spectra(run: Ensemble) -> Array:
    """λ̃ = 2nλ/x, Eq. (28), in all snapshots of each trajectory."""
    return 2 * run.parameters["n"] / run.parameters["x"] * run.eigenvalues
