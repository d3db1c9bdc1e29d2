from typing import Annotated, Self

from pydantic import Field, model_validator

from monitored_dyson.experiments import fields as f
from monitored_dyson.theory.sizes import MAX_ORDERED_N

LATEST_INTEGRATED = 0.25  # a γt. After it, rare trajectories begin to carry the small means.
MOST_INTEGRATED = 4  # times. More would crowd their panel.


class Theory(f.Section):
    n: Annotated[f.Size, Field(le=MAX_ORDERED_N)]
    gamma_t: f.Times

    @model_validator(mode="after")
    def _within_doubles(self) -> Self:
        latest = 160 / (self.n - 1)
        if not 0 < self.gamma_t[-1] <= latest:
            raise ValueError(
                f"gamma_t should end above 0 and by {latest:.4g}, where ⟨λ₁⟩ underflows at this n"
            )
        return self


class Settings(Theory, f.Sampled): ...


def early_times(s: Theory) -> list[float]:
    """The values of γt to integrate to."""
    early = [gamma_t for gamma_t in s.gamma_t if 0 < gamma_t <= LATEST_INTEGRATED]
    stride = len(early) // (MOST_INTEGRATED + 1) + 1
    return sorted(early[::-stride][:MOST_INTEGRATED])


def why_not_integrated(s: Theory) -> str:
    if early_times(s):
        return "it would take too long"
    return f"no γt is above 0 and at most {LATEST_INTEGRATED}"
