"""How small ε must be for `theory.purification_time`, from the exact matrix process."""

import numpy as np

from monitored_dyson.dynamics.exact import source
from monitored_dyson.dynamics.linalg import diagonal, gaussian_matrices, log_normalise
from monitored_dyson.theory.first_passage import unchecked_purification_time

from common import DETAILS, use_one_core, write

EPSILONS = np.array([1e-2, 1e-3, 1e-4, 1e-6])
SHORTEST = 4e-3  # step in T. Looking only that often is like a barrier 0.5826 √(2 dT) higher.


def passage_times(n, ntraj, epsilons, seed=1):
    """Γt at each barrier, and a martingale there of mean zero. Steps shrink near a barrier."""
    rng, drift = np.random.default_rng(seed), source(n, born=True)
    W, T, depth = np.zeros((ntraj, n, n), complex), np.zeros(ntraj), np.zeros(ntraj)
    for barrier in -np.log(epsilons) - 0.5826 * np.sqrt(2 * SHORTEST):
        while (alive := np.flatnonzero(depth < barrier)).size:
            dT = np.clip((barrier - depth[alive]) ** 2 / 40, SHORTEST, 0.2)
            step = gaussian_matrices(rng, alive.size, n, 1) * np.sqrt(dT)[:, None, None]
            diagonal(step)[:] += dT[:, None] * drift
            W[alive] += step
            T[alive] += dT
            depth[alive] = -np.log(-np.expm1(log_normalise(np.linalg.eigvalsh(W[alive]))[:, -1]))
        yield n * T / 4, (W[:, -1, -1] - W[:, -2, -2]).real - 2 * T


def errors(n, ntraj):
    means, variances = {"n": n}, {"n": n}
    for epsilon, (t, noise) in zip(EPSILONS, passage_times(n, ntraj, EPSILONS), strict=True):
        formula = unchecked_purification_time(n, epsilon)
        steadier = t - noise * np.cov(t, noise)[0, 1] / noise.var()
        for row, value, sample in [
            (means, formula.mean, steadier),
            (variances, formula.variance, (t - t.mean()) ** 2),
        ]:
            error, bar = value / sample.mean() - 1, sample.std() / sample.mean() / ntraj**0.5
            row[f"ε = {epsilon:g}"] = f"{100 * error:+.1f} ± {100 * bar:.1f}"
    return means, variances


if __name__ == "__main__":
    use_one_core()
    rows = [errors(*case) for case in [(2, 30_000), (3, 30_000), (8, 12_000), (24, 3000)]]
    headings = ["The error of the mean, in per cent", "The error of the variance, in per cent"]
    write(
        "purification_time",
        dict(zip(headings, zip(*rows, strict=True), strict=True)),
        page=DETAILS,
    )
