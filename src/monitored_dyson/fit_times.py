"""The times of a run that `fit_rate` uses, and its refusals of runs whose times say too little."""

import numpy as np

from monitored_dyson.dynamics.round_off import ACCEPTED_ERROR
from monitored_dyson.ensemble import Ensemble
from monitored_dyson.support.arguments import Array, Refusal
from monitored_dyson.theory.entropy_and_purity import entropy

FEWEST_TIMES = 3
MOST_TIMES = 40  # more add little, and make the p-value sensitive to a skewed sample
ON_A_PLATEAU = 0.2  # the share of the times that is spread evenly, so that a plateau is seen too
CLEAR_FALL = 3  # standard errors

TOO_EARLY = (
    "These times say too little about the rate, because the entropy has hardly begun to fall by "
    "then. Give later times."
)
TOO_LATE = (
    "These times say too little about the rate, because the entropy has stopped falling by then. "
    "Give earlier times, and check the value of x."
)


def usable_times(run: Ensemble, mean: Array) -> tuple[Array, dict[str, int]]:
    """The positions of the usable times, and the number of others for each reason.

    `mean` is the run's mean entropy at each time.
    """
    n, average, beta = (run.parameters[key] for key in ("n", "average", "beta"))
    spectra = run.eigenvalues
    spread = np.ptp(spectra, axis=0).max(axis=-1)  # between trajectories, at each time
    differ = spread > 10 * ACCEPTED_ERROR * spectra.max(axis=(0, 2))  # well above round-off
    if not differ.any():
        if np.isclose(mean[-1], np.log(n)):
            raise Refusal(TOO_EARLY)
        raise Refusal(
            "All trajectories have the same spectrum at every time. They may be copies of one, or "
            "have started from a pure state, where the theory starts from I/n."
        )

    # A mean needs about 100 exp(4γt) trajectories, though a few dozen serve up to γt = 0.5. The
    # rate is not known yet, so the entropy itself tells when it is too late. Γt is nγt.
    latest_gamma_t = max(0.5, np.log(len(run) / 100) / 4)
    least = entropy(n, n * latest_gamma_t, average=average, beta=beta)
    too_late = np.logical_or.accumulate(mean < least)  # from the first such time on

    usable = np.flatnonzero(differ & ~too_late)
    left_out = {
        "at which all trajectories agree": int(np.sum(~differ & ~too_late)),
        f"at which the entropy is below {least:.2g} and rests on rare trajectories": too_late.sum(),
    }
    if len(usable) < FEWEST_TIMES:
        raise Refusal(
            f"The fit needs {FEWEST_TIMES} usable times, and this run has {len(usable)}. "
            + what_is_left_out(left_out)
        )
    return usable, left_out


def what_is_left_out(counts: dict[str, int]) -> str:
    phrases = [f"{count} {reason}" for reason, count in counts.items() if count]
    return f"Of the times, it leaves out {', and '.join(phrases) or 'none'}."


def require_a_fall(entropies: Array) -> None:
    """Refuse entropies that do not clearly fall. On a plateau, a wrong x would set the rate."""
    later_half = entropies[:, entropies.shape[1] // 2 :]
    falls = entropies[:, 0] - later_half.mean(axis=1)
    stderr = falls.std(ddof=1) / np.sqrt(len(falls))
    if not falls.mean() > CLEAR_FALL * stderr:
        raise Refusal(
            "These times say too little about the rate, because the mean entropy does not clearly "
            "fall between them. Give times that span its decay, or more trajectories."
        )


def spread_over_the_fall(expected: Array, count: int) -> Array:
    """The positions of up to `count` times, in equal steps of the entropy that is `expected`.

    The data's own means would favour the times at which chance has made them low.
    """
    fallen = np.maximum.accumulate(expected[0] - expected)  # how far, by each time
    share_fallen = fallen / fallen[-1] if fallen[-1] > 0 else fallen
    share_passed = np.linspace(0, 1, len(expected))
    progress = (1 - ON_A_PLATEAU) * share_fallen + ON_A_PLATEAU * share_passed
    positions = np.interp(np.linspace(0, progress[-1], count), progress, np.arange(len(expected)))
    return np.unique(positions.round().astype(int))
