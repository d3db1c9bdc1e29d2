"""Running the dynamics into its stationary state, and the exact sum rules that hold there."""

import math
from collections.abc import Iterator

import numpy as np

from monitored_dyson.dynamics.model import DEFAULT_BIAS, default_step, fastest_rate
from monitored_dyson.ensemble import Ensemble
from monitored_dyson.ensemble.checks import Check, compare, skip
from monitored_dyson.ensemble.estimates import Estimate
from monitored_dyson.shards import Averaged, Plan, plan_simulation
from monitored_dyson.support.arguments import Array

# The smallest eigenvalues need a finer step than the entropy does. With dt = STEP/fastest_rate,
# the sum rules are off by STEP²/6 relative at large n, and by under three times that at n = 2.
STEP = 0.15
STEP_ERROR = STEP**2 / 2
FORGOTTEN = 6  # a burn-in leaves exp(-6) of the start, relative, which is under STEP_ERROR/4


def plan_stationary(
    n: int,
    x: float,
    ntraj: int,
    burn_in: float,
    snapshots: int,
    method: str = "spectrum",
    dt: float | None = None,
    beta: int = 2,
) -> Plan:
    """Trajectories from I/n, seen every half relaxation time after `burn_in` relaxation times."""
    # Dephasing relaxes the state at the rate x. If that is slow, purification does, at 4γ/Γ = 4/n.
    times = (burn_in + np.arange(snapshots) / 2) / max(x, 4 / n)
    dt = dt or min(STEP / fastest_rate(x), default_step(method, n, x, beta))
    return plan_simulation(ntraj, n=n, times=times, x=x, method=method, dt=dt, beta=beta)


def enough_burn_in(burn_in: float, n: int, x: float) -> float:
    """The given burn-in, or a longer one if that is too short to reach the stationary state."""
    # Under weak dephasing the mean impurity falls as exp(-4γt), to a stationary one of order nx.
    to_purify = FORGOTTEN - math.log(n * x)
    # Under strong dephasing the slowest rate is 2x, so each relaxation time counts twice.
    to_dephase = FORGOTTEN / 2
    # Rounding keeps a shard's seed, which follows from its times, the same on every processor.
    return max(burn_in, round(to_purify, 1), to_dephase)


def mean_entropy(run: Ensemble) -> Array:
    """S₁, averaged over all snapshots of each trajectory."""
    return run.entropy().mean(axis=1)


def check_entropy(label: str, simulated: Estimate, exact: Array) -> Check:
    if np.isnan(exact):
        return skip(f"{label}: ⟨S₁⟩", "the theory does not cover this case")
    return compare(f"{label}: ⟨S₁⟩", simulated, exact, DEFAULT_BIAS)


def sum_rules(run: Ensemble) -> Array:
    """Both sides of Itô's balance of log det ρ and of tr ρ², of shape (ntraj, rule, side)."""
    n, x, beta = (run.parameters[key] for key in ("n", "x", "beta"))
    eigenvalues = run.eigenvalues  # each rule below is a pair: (dephasing, measurement)
    inverse, P2, P3 = ((eigenvalues**k).sum(axis=-1) for k in (-1, 2, 3))  # tr ρ^k
    log_det = x * (inverse - n**2), 2 * n * (n - 1) + 4 / beta * (n - 2 + n * P2)
    purity = x * (n * P2 - 1), 2 * (1 - P2) + 4 / beta * (P2 - 2 * P3 + P2**2)
    return np.moveaxis(np.mean([log_det, purity], axis=-1), -1, 0)


def check_sum_rules(label: str, ensemble: Averaged) -> Iterator[Check]:
    def with_difference(run: Ensemble) -> Array:
        sides = sum_rules(run)
        return np.concatenate([sides, np.diff(sides)], axis=-1)

    mean = ensemble.mean(with_difference)
    for rule, name in enumerate(["x(tr ρ⁻¹ - n²)", "x(n tr ρ² - 1)"]):
        left, right, _ = mean.value[rule]
        # The two sides are correlated, so the error is that of their difference.
        estimate = Estimate(left, mean.stderr[rule, 2], mean.ntraj)  # 2 is the difference
        yield compare(f"{label}: sum rule for {name}", estimate, right, STEP_ERROR * right)
