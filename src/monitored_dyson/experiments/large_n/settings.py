from typing import Annotated

from pydantic import Field

from monitored_dyson.experiments import fields as f


class Theory(f.Section):
    x: Annotated[f.Real, Field(ge=1, le=8)]
    times: f.Panels[Annotated[f.Real, Field(ge=0.01, le=100)]]
    small_n: f.Panels[Annotated[f.Size, Field(le=15)]]
    n: Annotated[f.Size, Field(ge=16, le=64)]


class Settings(Theory, f.Stationary): ...
