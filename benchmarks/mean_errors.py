"""How often the error of `theory.mean` is exceeded, in cases that are hard for it.

An answer counts as off only by what three standard errors of its reference cannot explain.
"""

from unittest.mock import patch

import numpy as np
import pandas as pd

from monitored_dyson import theory
from monitored_dyson.theory.solver import any_mean

from common import DETAILS, write
from mean_cases import NAMES, observables, references, sample_case

CASES = 42


def compare(case, seed):
    cuts, truth, stderr = references(seed=seed, **case)
    # One call serves all observables, so each gets the verdict that it would get alone.
    with patch.object(any_mean, "_refuse_if_useless") as judge:
        value, error = theory.mean(lambda spectrum: observables(spectrum, cuts), **case)
    judged_error, usual_range, _ = judge.call_args.args
    return pd.DataFrame(
        {
            "kind": [kind for kind, _ in NAMES],
            "refused": judged_error > any_mean.USELESS * usual_range,
            "relative": error / usual_range,
            "sharp": stderr < error / 3,
            "excess": np.maximum(np.abs(value - truth) - 3 * stderr, 0) / error,
        }
    )


def tally(kind, rows):
    answered = rows[~rows["refused"]]
    return {
        "observable": kind,
        "calls": len(rows),
        "refused": rows["refused"].sum(),
        "median error / range of f": answered["relative"].median(),
        "with a sharp reference": answered["sharp"].sum(),
        "exceeded": (answered["excess"] > 1).sum(),
        "largest deviation / error": answered["excess"].max(),
    }


if __name__ == "__main__":
    rng = np.random.default_rng(4)  # the method and its factors were chosen on the seeds 1 to 3
    table = pd.concat(compare(sample_case(number, rng), seed=number) for number in range(CASES))
    rows = [tally(*group) for group in table.groupby("kind", sort=False)]
    write("mean_errors", {f"`theory.mean` in {CASES} random cases": rows}, page=DETAILS)
