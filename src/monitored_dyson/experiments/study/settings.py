from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from monitored_dyson.experiments import fields as f

MAX_GRID = 2000  # ensembles of one study


class Theory(f.Section):
    n: f.Grid[f.Size]
    times: f.Times
    x: f.Grid[Annotated[f.Real, Field(ge=0)]] = Field(default=[0.0])
    average: f.Word[Literal["born", "unbiased"]] = "born"
    initial: f.Maybe[list[f.Real]] = None
    beta: Annotated[f.Whole, Field(ge=1, le=2)] = 2

    @model_validator(mode="after")
    def _bounded_grid(self) -> Self:
        if len(self.n) * len(self.x) > MAX_GRID:
            raise ValueError(f"n and x should make at most {MAX_GRID} grid points")
        return self


class Study(Theory):
    """A grid of calls of `simulate`. What is left out has the default that it has there."""

    ntraj: f.Trajectories = 1000
    seed: f.Maybe[f.Seed] = None
    method: f.Word[Literal["auto", "exact", "spectrum", "matrix", "protocol"]] = "auto"
    dt: f.Maybe[f.Positive] = None
    hamiltonian: Annotated[f.Real, Field(ge=0)] = 0.0


class Settings(Study):
    title: str  # the study's name in the config
