"""A word of warning before a long build."""

LONG = 600  # CPU seconds


def cost_line(seconds: float) -> str | None:
    """About the shards that are still to be made, whose plans estimate this much work."""
    if seconds <= LONG:
        return None
    minutes = seconds / 60
    amount, unit = (minutes, "minutes") if minutes < 100 else (minutes / 60, "hours")
    rounded = float(f"{amount:.2g}")  # the estimate is only good to a factor of two
    return (
        f"The shards that are still to be made need about {rounded:,.10g} CPU {unit}. "
        "The theory's time is not in that estimate."
    )
