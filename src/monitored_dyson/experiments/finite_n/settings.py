from typing import Annotated

from pydantic import Field

from monitored_dyson.experiments import fields as f


class Theory(f.Section):
    n: f.Panels[f.Size]
    nx: f.Grid[f.Dephasing]
    relaxation_x: f.Dephasing
    convergence_x: f.Panels[Annotated[f.Real, Field(ge=0.5, le=8)]]


class Settings(Theory, f.Sampled):
    burn_in: f.BurnIn
    seconds: f.Positive
    relaxation_ntraj: f.Trajectories
    sharp_ntraj: f.Trajectories
