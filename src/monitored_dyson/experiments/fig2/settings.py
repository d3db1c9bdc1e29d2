from typing import Annotated

from pydantic import Field

from monitored_dyson.experiments import fields as f
from monitored_dyson.theory.sizes import MAX_KERNEL_N


class Theory(f.Section):
    n: f.Panels[Annotated[f.Size, Field(le=MAX_KERNEL_N)]]
    tau: f.Panels[Annotated[f.Real, Field(ge=1e-4, le=1e4)]]
    crossover_tau: f.Panels[Annotated[f.Real, Field(ge=1e-4, le=1e4)]]
    bins: f.Bins


class Settings(Theory, f.Sampled): ...
