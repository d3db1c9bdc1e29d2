from math import prod
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from monitored_dyson.experiments import fields as f

MAX_GRID = 2000  # ensembles of one study
AXES = ("n", "x", "beta", "average", "method", "dt")  # each combination is one ensemble


class Theory(f.Section):
    n: f.Grid[f.Size]
    times: f.Times
    x: f.Grid[Annotated[f.Real, Field(ge=0)]] = Field(default=[0.0])
    average: f.Grid[f.Word[Literal["born", "unbiased"]]] = Field(default=["born"])
    beta: f.Grid[Annotated[f.Whole, Field(ge=1, le=2)]] = Field(default=[2])
    k: f.Panels[Annotated[float, Field(gt=0)]] = Field(default=[1.0])  # may be inf
    initial: f.Maybe[list[f.Real]] = None

    @property
    def entropies(self) -> dict[str, float]:
        """The column of each Rényi index. S₁ is always there."""
        return {"entropy": 1} | {f"entropy_{k:.15g}": k for k in self.k if k != 1}


class Study(Theory):
    """A grid of calls of `simulate`. What is left out has the default that it has there."""

    ntraj: f.Trajectories = 1000
    seed: f.Maybe[f.Seed] = None
    method: f.Grid[f.Word[Literal["auto", "exact", "spectrum", "matrix", "protocol"]]] = Field(
        default=["auto"]
    )
    dt: f.Grid[f.Maybe[f.Positive]] = Field(default=[None])
    hamiltonian: Annotated[f.Real, Field(ge=0)] = 0.0

    @model_validator(mode="after")
    def _bounded_grid(self) -> Self:
        if prod(len(getattr(self, axis)) for axis in AXES) > MAX_GRID:
            raise ValueError(f"{', '.join(AXES)} should make at most {MAX_GRID} grid points")
        return self


class Settings(Study):
    title: str  # the study's name in the config
