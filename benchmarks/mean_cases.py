"""Random cases and observables for `theory.mean`, with reference values that do not use it.

A reference is exact where a formula exists, and is otherwise simulated at a third of the default
step.
"""

import numpy as np
from scipy.special import entr

import monitored_dyson as md
from monitored_dyson import theory
from monitored_dyson.dynamics.model import default_step
from monitored_dyson.shards import plan_simulation
from monitored_dyson.theory.entropy_and_purity import error_of_purity

KINDS = {
    "smooth": ["S_½", "purity"],
    "one eigenvalue": ["λ_n", "λ_1", "log λ_1", "top gap"],
    "neighbouring gaps": ["gap ratio", "mean log gap", "least gap"],
    "window or tail": [
        *("S₁ in its middle 90%", "S₁ in its top 20%", "purity in its middle half"),
        *("λ_1 in its lowest 10%", "λ_n above its median", "a bin"),
        "λ_1 in its highest 10%",
    ],
    "kink or wave": ["distance of S₁ from its median", "cosine of that distance"],
    "of log det ρ": ["a Gaussian window", "its cosine", "its distance from its median"],
    "heavy tail": ["tr ρ⁻¹", "λ_n/λ_(n-1)"],
}
NAMES = [(kind, name) for kind, names in KINDS.items() for name in names]
SIZES = [3, 4, 8, 16, 16, 16, 24, 32, 32, 32, 48, 64, 64, 128]  # taken in turn


def observables(spectrum, cuts):
    """The observables of spectra that lie along the last axis, in the order of NAMES."""
    top, low = spectrum[..., -1], spectrum[..., 0]
    entropy, purity = entr(spectrum).sum(axis=-1), (spectrum**2).sum(axis=-1)
    gaps = np.diff(np.log(spectrum))
    lower, upper = gaps[..., :-1], gaps[..., 1:]
    ratios = np.minimum(lower, upper) / np.maximum(lower, upper)
    distance = np.abs(entropy - cuts["median entropy"]) / cuts["spread of the entropy"]
    log_det = (np.log(spectrum).sum(axis=-1) - cuts["median log det"]) / cuts["spread of log det"]

    def within(values, name):
        return (cuts[name][0] < values) & (values < cuts[name][1])

    values = [
        *(2 * np.log(np.sqrt(spectrum).sum(axis=-1)), purity),
        *(top, low, np.log(low), top - spectrum[..., -2]),
        *(ratios.mean(axis=-1), np.log(gaps).mean(axis=-1), gaps.min(axis=-1)),
        *(within(entropy, "entropy"), entropy > cuts["high entropy"], within(purity, "purity")),
        *(low < cuts["low"], top > cuts["top"], within(spectrum, "bin").mean(axis=-1)),
        low > cuts["highest low"],
        *(distance, np.cos(distance)),
        *(np.exp(-(log_det**2) / 2), np.cos(log_det), np.abs(log_det)),
        *((1 / spectrum).sum(axis=-1), top / spectrum[..., -2]),
    ]
    return np.stack(values, axis=-1)


def sample_case(number, rng):
    """A random case for which a simulation can be afforded."""

    def spread(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    n = SIZES[number % len(SIZES)]
    regime = rng.choice(["perfect", "late", "relaxing", "stationary"], p=[0.15, 0.15, 0.4, 0.3])
    x = 0 if regime == "perfect" else spread(0.3 / n, 30)
    t = np.inf if regime == "stationary" else spread(0.003 / (1 + x), 2 / (x + 4 / n))
    if regime == "late":  # the small eigenvalues are then far below the large ones
        x, t = 0, spread(2, min(2 * n, 40))
    beta, average = int(rng.choice([1, 2])), str(rng.choice(["born", "unbiased"]))
    case = {"n": n, "t": t, "x": x, "beta": beta, "average": average}
    enough = 8 if regime == "stationary" else 300
    return case if simulation(**case)["ntraj"] >= enough else sample_case(number, rng)


def simulation(n, t, x, **model):
    times = (4 + np.arange(40) / 2) / max(x, 4 / n) if t == np.inf else t
    model |= {"n": n, "times": times, "x": x}
    model["dt"] = default_step("spectrum", n, x, model["beta"]) / 3
    seconds = 1.5 + n**2 / 600  # nominal
    most = 40_000 / np.size(times)
    return model | {"ntraj": int(min(seconds / plan_simulation(1, **model).seconds_each, most))}


def references(n, t, x, seed, **model):
    """The cuts of the windows and tails, and each observable's mean with its standard error."""
    spectra = md.simulate(seed=seed, **simulation(n, t, x, **model)).eigenvalues
    entropy = entr(spectra).sum(axis=-1)
    log_det = np.log(spectra).sum(axis=-1)
    cuts = {
        "entropy": np.quantile(entropy, [0.05, 0.95]),
        "high entropy": np.quantile(entropy, 0.8),
        "median entropy": np.median(entropy),
        "spread of the entropy": entropy.std(),
        "median log det": np.median(log_det),
        "spread of log det": log_det.std(),
        "purity": np.quantile((spectra**2).sum(axis=-1), [0.25, 0.75]),
        "low": np.quantile(spectra[..., 0], 0.1),
        "highest low": np.quantile(spectra[..., 0], 0.9),
        "top": np.median(spectra[..., -1]),
        "bin": np.quantile(spectra, [0.6, 0.8]),
    }
    sample = observables(spectra, cuts)
    value = sample.mean(axis=(0, 1))
    stderr = sample.mean(axis=1).std(axis=0, ddof=1) / len(sample) ** 0.5
    if model["beta"] == 2 and x == 0:
        average = model["average"]
        value[:2] = (
            theory.entropy(n, t, k=0.5, average=average),
            theory.purity(n, t, average=average),
        )
        stderr[:2] = 1e-8
        if average == "born" and n <= 16:
            means = theory.mean_eigenvalues(n, t)
            value[[2, 3, 5]] = means[-1], means[0], means[-1] - means[-2]
            stderr[[2, 3, 5]] = 1e-10 * means[[-1, 0, -1]]
    if t == np.inf and model["average"] == "born":
        # A sample misses much of the tail of tr ρ⁻¹, and the sum rule needs only the purity.
        beta, inverse = model["beta"], NAMES.index(("heavy tail", "tr ρ⁻¹"))
        purity = theory.purity(n, t, x, beta=beta)
        value[inverse] = n**2 + (2 * n * (n - 1) + 4 / beta * (n - 2 + n * purity)) / x
        stderr[inverse] = 4 / beta * n * error_of_purity(n, x, "born", beta) / 3 / x
    return cuts, value, stderr
