"""A word of warning before a long build."""

from collections.abc import Iterable

from monitored_dyson.experiments.experiment import has_part, part
from monitored_dyson.pipeline.setups import Setup
from monitored_dyson.shards import Shard

LONG = 600  # CPU seconds


def cost_line(shards: Iterable[Shard], predictions: list[Setup]) -> str | None:
    """The notice for the shards and the predictions that are still to be made, if they are slow."""
    counted = [setup for setup in predictions if has_part(setup.kind, "cost")]
    seconds = sum(shard.seconds for shard in shards)
    seconds += sum(part(setup.kind, "cost").seconds(setup.settings) for setup in counted)
    if seconds <= LONG:
        return None

    minutes = seconds / 60
    amount, unit = (minutes, "minutes") if minutes < 100 else (minutes / 60, "hours")
    rounded = float(f"{amount:.2g}")  # the estimate is only good to a factor of three
    uncounted = {setup.name.partition("/")[0] for setup in predictions if setup not in counted}
    left_out = f", and the theory of {', '.join(sorted(uncounted))}" if uncounted else ""
    return (
        f"The simulations and predictions that are still to be made need about {rounded:,.10g} "
        f"CPU {unit}. That leaves out the tables and the checks{left_out}."
    )
