"""The small sample that Figures 2 and 3 integrate, beside their samples of the exact law.

The method "spectrum" integrates Eq. (22), and knows nothing of its solution, Eq. (85).
"""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from monitored_dyson.shards import Plans, Shards, plan_simulation

KEY = "integrated"  # of this sample among a figure's ensembles
MAX_SECONDS = 20  # by the plan's estimate, which can be half of the true time


def plan_integration(ntraj: int, times: Sequence[float], **arguments: Any) -> Plans:
    """The plan for as many of the first `times` as MAX_SECONDS pay for. It may be empty."""
    for count in range(len(times), 0, -1):
        plan = plan_simulation(ntraj, times=times[:count], method="spectrum", **arguments)
        if plan.ntraj * plan.seconds_each <= MAX_SECONDS:
            return {KEY: plan}
    return {}


def times_of(ensemble: Shards | None) -> Sequence[float]:
    """The times Γt that the integration reached."""
    return ensemble.shards[0].arguments["times"] if ensemble else ()


def as_simulated(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows with the integrated series in the columns that the common checks read."""
    return rows.assign(simulated=rows["integrated"], stderr=rows["integrated_stderr"])
