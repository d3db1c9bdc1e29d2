"""The keys of config.yaml, with their types and ranges. Their values are in that file alone."""

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from monitored_dyson.pipeline.fields import (
    Bins,
    BurnIn,
    Dephasing,
    Grid,
    Maybe,
    Panels,
    Positive,
    Real,
    ScaledTimes,
    Section,
    Seed,
    Size,
    SolvedSize,
    Times,
    Trajectories,
    Whole,
    Word,
    blank,
)
from monitored_dyson.theory import kernel, ordered

MAX_GRID = 2000  # ensembles of one study


class Stationary(Section):
    ntraj: Trajectories
    burn_in: BurnIn
    snapshots: Annotated[Whole, Field(ge=1, le=10_000)]


class Fig1(Stationary):
    n: Size
    x: Panels[Dephasing]
    method: Word[Literal["spectrum", "matrix", "protocol"]]
    dt: Maybe[Positive]
    bins: Bins


class Fig2(Section):
    n: Panels[Annotated[Size, Field(le=kernel.MAX_N)]]
    tau: Panels[Annotated[Real, Field(ge=1e-4, le=1e4)]]
    crossover_tau: Panels[Annotated[Real, Field(ge=1e-4, le=1e4)]]
    ntraj: Trajectories
    bins: Bins


class Fig3(Section):
    n: Annotated[Size, Field(le=ordered.MAX_N)]
    gamma_t: Times
    ntraj: Trajectories

    @model_validator(mode="after")
    def _within_doubles(self) -> Self:
        latest = 160 / (self.n - 1)
        if not 0 < self.gamma_t[-1] <= latest:
            raise ValueError(
                f"gamma_t should end above 0 and by {latest:.4g}, where ⟨λ₁⟩ underflows at this n"
            )
        return self


class Purification(Section):
    n: Panels[SolvedSize]
    gamma_t: ScaledTimes
    ntraj: Trajectories
    points: Bins


class Qubit(Section):
    x: Panels[Dephasing]
    times: Grid[Annotated[Real, Field(ge=1e-4, le=100)]]
    density_times: Panels[Annotated[Real, Field(ge=1e-4, le=100)]]
    ntraj: Trajectories
    bins: Bins


class FiniteN(Section):
    n: Panels[Size]
    nx: Grid[Dephasing]
    ntraj: Trajectories
    burn_in: BurnIn
    seconds: Positive
    relaxation_x: Dephasing
    relaxation_ntraj: Trajectories


class RealMeasurements(Stationary):
    n: Panels[SolvedSize]
    gamma_t: ScaledTimes
    x: Dephasing
    protocol_dt: Positive


def _file_name(name: str) -> str:
    reserved = re.match(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)", name)
    if reserved or not re.fullmatch(r"[A-Za-z0-9]([\w.-]{0,62}\w)?", name, re.ASCII):
        raise ValueError(
            "should be a safe file name: up to 64 ASCII letters and digits, with _ . - inside"
        )
    return name


def _distinct_files(studies: dict) -> dict:
    if len({name.lower() for name in studies}) < len(studies):
        raise ValueError("names should differ by more than case, which some disks ignore")
    return studies


class Study(Section):
    """A grid of calls of `simulate`. What is left out has the default that it has there."""

    n: Grid[Size]
    times: Times
    x: Grid[Annotated[Real, Field(ge=0)]] = Field(default=[0.0])
    ntraj: Trajectories = 1000
    seed: Maybe[Seed] = None
    method: Word[Literal["auto", "exact", "spectrum", "matrix", "protocol"]] = "auto"
    dt: Maybe[Positive] = None
    average: Word[Literal["born", "unbiased"]] = "born"
    initial: Maybe[list[Real]] = None
    beta: Annotated[Whole, Field(ge=1, le=2)] = 2
    hamiltonian: Annotated[Real, Field(ge=0)] = 0.0

    @model_validator(mode="after")
    def _bounded_grid(self) -> Self:
        if len(self.n) * len(self.x) > MAX_GRID:
            raise ValueError(f"n and x should make at most {MAX_GRID} grid points")
        return self


class Config(Section):
    seed: Seed
    checksums: Annotated[str, Field(min_length=1)]
    fig1: Fig1
    fig2: Fig2
    fig3: Fig3
    purification: Purification
    qubit: Qubit
    finite_n: FiniteN
    real: RealMeasurements
    rare_events: Fig3
    studies: Annotated[
        dict[Annotated[str, AfterValidator(_file_name)], Study],
        BeforeValidator(lambda studies: blank(studies) or {}),
        AfterValidator(_distinct_files),
    ] = Field(default={})
