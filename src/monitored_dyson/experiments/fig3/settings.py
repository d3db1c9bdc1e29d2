from typing import Annotated, Self

from pydantic import Field, model_validator

from monitored_dyson.experiments import fields as f
from monitored_dyson.theory.sizes import MAX_ORDERED_N


class Theory(f.Section):
    n: Annotated[f.Size, Field(le=MAX_ORDERED_N)]
    gamma_t: f.Times

    @model_validator(mode="after")
    def _within_doubles(self) -> Self:
        latest = 160 / (self.n - 1)  # ⟨λ₁⟩ goes as exp(-4γt(n - 1)), and exp(-640) is 1e-278
        if not 0 < self.gamma_t[-1] <= latest:
            raise ValueError(
                f"gamma_t should end above 0 and by {latest:.4g}, where ⟨λ₁⟩ underflows at this n"
            )
        return self


class Settings(Theory, f.Sampled): ...
