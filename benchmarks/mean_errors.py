"""How often the error of `theory.mean` is exceeded, over its whole range.

A truth is exact where a formula exists, and otherwise a simulation at a quarter of the default
step. A comparison counts only if the truth's own standard error is under a third of that error.
"""

import numpy as np
import pandas as pd

import monitored_dyson as md
from monitored_dyson import theory
from monitored_dyson.dynamics.model import default_step
from monitored_dyson.shards import plan_simulation

from common import write

CASES, SECONDS = 60, 0.8  # the nominal cost of each simulation
KINDS = {
    "smooth": ["S_½", "purity"],
    "one eigenvalue": ["λ_n", "λ_1", "gap", "log λ_1"],
    "indicator": ["λ_n above its median", "λ_n in its top 2%", "λ_1 in its lowest 20%", "a bin"],
}
NAMES = [(kind, name) for kind, names in KINDS.items() for name in names]


def observables(s, cuts):
    """Of spectra along the last axis."""
    top, low = s[..., -1], s[..., 0]
    smooth = [2 * np.log(np.sqrt(s).sum(axis=-1)), (s**2).sum(axis=-1)]
    steps = [top > cuts[0], top > cuts[1], low < cuts[2], ((s > cuts[3]) & (s < cuts[4])).mean(-1)]
    return np.stack([*smooth, top, low, top - s[..., -2], np.log(low), *steps], axis=-1)


def draw_case(rng):
    """A random case for which some truth can be afforded."""

    def spread(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    n = int(rng.choice([2, 3, 4, 6, 8, 16, 32, 128], p=[0.33, *[0.11] * 5, 0.08, 0.04]))
    x = 0 if rng.random() < 0.35 else spread(0.1 / n, 1e4 if rng.random() < 0.3 else 10)
    latest = min(2 * n, 6 / x if x else 100)
    t = spread(1e-3 / (1 + x) if rng.random() < 0.3 else latest / 30, latest)
    usual = rng.random() < 0.6  # most exact results are for these
    beta, average = (2, "born") if usual else (rng.choice([1, 2]), rng.choice(["born", "unbiased"]))
    t = np.inf if x and rng.random() < 0.35 else t
    case = {"n": n, "t": t, "x": x, "beta": int(beta), "average": str(average)}
    return case if simulation(**case)["ntraj"] >= (20 if t == np.inf else 200) else draw_case(rng)


def simulation(n, t, x, **model):
    times = (8 + np.arange(30)) / max(x, 4 / n) if t == np.inf else t
    model |= {"n": n, "times": times, "x": x}
    model["dt"] = default_step("spectrum", n, x, model["beta"]) / 4
    most = 4e5 / n / np.size(times)
    return model | {"ntraj": int(min(SECONDS / plan_simulation(1, **model).seconds_each, most))}


def truths(n, t, x, seed, **model):
    """The cuts of the indicators, and each observable's mean with its standard error."""
    s = md.simulate(seed=seed, **simulation(n, t, x, **model)).eigenvalues
    cuts = [*np.quantile(s[..., -1], [0.5, 0.98]), np.quantile(s[..., 0], 0.2)]
    cuts += list(np.quantile(s, [0.6, 0.8]))
    sample = observables(s, cuts).mean(axis=1)
    value, stderr = sample.mean(axis=0), sample.std(axis=0, ddof=1) / len(s) ** 0.5
    if model["beta"] == 2 and x == 0:
        average = model["average"]
        value[:2] = theory.entropy(n, t, 0.5, average=average), theory.purity(n, t, average=average)
        stderr[:2] = 1e-8
        if average == "born" and n <= 16:
            means = theory.mean_eigenvalues(n, t)
            value[2:5], stderr[2:5] = (
                (means[-1], means[0], means[-1] - means[-2]),
                1e-10 * means[[-1, 0, -1]],
            )
    if (n, model["beta"], model["average"]) == (2, 2, "born"):
        law = theory.qubit_law(t, x)
        omega = law.ppf((np.arange(200_000) + 0.5) / 200_000)
        value[6:] = observables(1 / (1 + np.exp(np.outer(omega, [2, -2]))), cuts).mean(axis=0)[6:]
        for i in range(6):
            value[i] = law.expect(
                lambda w, i=i: observables(1 / (1 + np.exp([2 * w, -2 * w])), cuts)[i]
            )
        stderr[:6], stderr[6:] = 1e-9, 1e-5
    return cuts, value, stderr


def compare(case, seed):
    cuts, truth, stderr = truths(seed=seed, **case)

    def solved(which):
        try:
            return np.array(theory.mean(lambda s: observables(s, cuts)[which], **case))
        except ValueError:  # one refusal takes all the others with it
            halves = np.array_split(which, 2)
            return np.hstack([*map(solved, halves)]) if len(which) > 1 else np.full((2, 1), np.nan)

    value, error = solved(np.arange(len(NAMES)))
    for i, (kind, name) in enumerate(NAMES):
        numbers = {"deviation": value[i] - truth[i], "error": error[i], "stderr": stderr[i]}
        yield case | {"kind": kind, "observable": name} | numbers


def tally(kind, rows):
    counted = rows[rows["stderr"] < rows["error"] / 3]
    excess = counted["deviation"].abs() / counted["error"]
    return {
        "observable": kind,
        "calls": len(rows),
        "refused": rows["error"].isna().sum(),
        "median error": rows["error"].median(),
        "compared": len(counted),
        "exceeded": (excess > 1).sum(),
        "largest deviation / error": excess.max(),
    }


if __name__ == "__main__":
    rng = np.random.default_rng(3)  # the factors of the error were chosen on the seeds 1 and 2
    table = pd.DataFrame(row for seed in range(CASES) for row in compare(draw_case(rng), seed))
    rows = [tally(*group) for group in table.groupby("kind", sort=False)]
    write("mean_errors", {f"`theory.mean` in {CASES} random cases": rows}, page="methods.md")
