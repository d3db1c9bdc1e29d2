from collections.abc import Mapping
from math import prod
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, TypeAdapter, model_validator

from monitored_dyson.experiments import fields as f

MAX_GRID = 2000  # ensembles of one study
AXES = ("n", "x", "beta", "average", "method", "dt")  # each combination is one ensemble


Rates = f.Grid[Annotated[f.Real, Field(ge=0)]]


def _validated_initial(value: Any) -> Any:
    if str(value).lower() == "pure":
        return "pure"
    if isinstance(f.blank(value), str):
        raise ValueError("should be pure, or a list of n eigenvalues")
    return TypeAdapter(f.Maybe[list[f.Real]]).validate_python(value)


def grid_points(study: Mapping[str, Any]) -> int:
    values = {**study, "x": study["x"] or study["nx"]}
    return prod(len(values[axis]) for axis in AXES)


class Theory(f.Section):
    n: f.Grid[f.Size]
    times: f.Maybe[f.Times] = None
    x: f.Maybe[Rates] = None
    average: f.Grid[f.Word[Literal["born", "unbiased"]]] = Field(default=["born"])
    beta: f.Grid[Annotated[f.Whole, Field(ge=1, le=2)]] = Field(default=[2])
    k: f.Panels[Annotated[float, Field(gt=0)]] = Field(default=[1.0])  # may be inf
    initial: Annotated[Any, PlainValidator(_validated_initial)] = None
    nx: f.Maybe[Rates] = None  # in place of x
    gamma_t: f.Maybe[f.Times] = None  # in place of times

    @model_validator(mode="after")
    def _one_of_each_pair(self) -> Self:
        if self.x and self.nx:
            raise ValueError("x and nx both set the dephasing rate, so give only one of them")
        if self.times and self.gamma_t:
            raise ValueError("times and gamma_t both set the times, so give only one of them")
        if not (self.times or self.gamma_t):
            raise ValueError("times is missing, and so is gamma_t, which may stand for it")
        if not (self.x or self.nx):
            self.x = [0.0]
        return self

    def x_at(self, n: int) -> list[float]:
        return self.x or [nx / n for nx in self.nx or []]

    def times_at(self, n: int) -> list[float]:
        return self.times or [n * gamma_t for gamma_t in self.gamma_t or []]

    def initial_at(self, n: int) -> list[float] | None:
        return [0.0] * (n - 1) + [1.0] if self.initial == "pure" else self.initial

    @property
    def horizontal_column(self) -> str:
        """The picture's horizontal axis: the time if it varies, or else the rate or n."""
        time, times = ("gamma_t", self.gamma_t) if self.gamma_t else ("t", self.times or [])
        rate, rates = ("nx", self.nx) if self.nx else ("x", self.x or [])
        if len(times) > 1 or len(rates) == len(self.n) == 1:
            return time
        return rate if len(rates) >= len(self.n) else "n"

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
        if grid_points(dict(self)) > MAX_GRID:
            raise ValueError(f"{', '.join(AXES)} should make at most {MAX_GRID} grid points")
        return self


class Settings(Study):
    title: str  # the study's name in the config
