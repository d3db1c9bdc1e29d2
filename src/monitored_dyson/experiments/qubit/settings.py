from typing import Annotated

from pydantic import Field

from monitored_dyson.experiments import fields as f


class Theory(f.Section):
    x: f.Panels[f.Dephasing]
    times: f.Grid[Annotated[f.Real, Field(ge=1e-4, le=100)]]
    density_times: f.Panels[Annotated[f.Real, Field(ge=1e-4, le=100)]]
    bins: f.Bins


class Settings(Theory, f.Sampled): ...
