"""What an ensemble remembers of its making, beyond its parameters."""

from collections.abc import Sequence
from typing import NamedTuple

BIASED = (
    "are biased: an earlier release took too long a step for this Hamiltonian. The spectra are "
    "right. The same seed now gives another sample."
)


class Past(NamedTuple):  # released pickles name this class and its module
    extensions: tuple[tuple[float, int], ...] = ()  # the starting time and seed of each `extend`
    biased: bool = False  # whether its states are those that BIASED speaks of
    resolution: float | None = None  # of one's own states: a smaller eigenvalue may be round-off


NO_PAST = Past()


def merged(pasts: Sequence[Past]) -> Past:
    extensions = {extension for past in pasts for extension in past.extensions}
    biased = any(past.biased for past in pasts)
    known = [past.resolution for past in pasts if past.resolution is not None]
    resolution = max(known) if len(known) == len(pasts) else None  # None if any part lacks one
    return Past(tuple(sorted(extensions)), biased, resolution)
