"""The keys of config.yaml, with their types and ranges. Their values are in that file alone."""

import re
from decimal import Decimal
from difflib import get_close_matches
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from monitored_dyson.dynamics.model import MAX_N
from monitored_dyson.theory import kernel, ordered

Item = TypeVar("Item")


def _number(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("should be a number")
    if isinstance(value, str) and re.fullmatch(r"[-+]?[\d.]*\d,\d[\d.,eE+-]*", value):
        raise ValueError("should have a decimal point and no comma; a list goes in [brackets]")
    return value


def _whole(value: Any) -> Any:
    # Decimal reads "1e4" and "3.0" without rounding a long seed.
    if isinstance(_number(value), str) and re.fullmatch(r"[-+]?\d+\.?\d*([eE][-+]?\d\d?)?", value):
        return Decimal(value)
    return value


def _blank(value: Any) -> Any:
    return None if isinstance(value, str) and value.lower() in ("", "~", "null", "none") else value


def _lower(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _ascending(values: list) -> list:
    if len(set(values)) < len(values):
        raise ValueError("should not repeat a value")
    return sorted(values)


Real = Annotated[
    float, BeforeValidator(_number), Field(allow_inf_nan=False), AfterValidator(lambda v: v + 0.0)
]
Whole = Annotated[int, BeforeValidator(_whole)]
Positive = Annotated[Real, Field(gt=0)]
Size = Annotated[Whole, Field(ge=2, le=MAX_N)]
Trajectories = Annotated[Whole, Field(ge=2)]
Bins = Annotated[Whole, Field(ge=4, le=2000)]
Maybe = Annotated[Item | None, BeforeValidator(_blank)]
Word = Annotated[Item, BeforeValidator(_lower)]
Grid = Annotated[
    list[Item],
    Field(min_length=1, max_length=1000),
    BeforeValidator(_as_list),
    AfterValidator(_ascending),
]
Panels = Annotated[Grid[Item], Field(max_length=8)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, content: Any) -> Any:
        if not isinstance(content, dict):
            raise ValueError("should be a block of 'key: value' lines")
        for key in content:
            if key not in cls.model_fields:
                nearest = get_close_matches(str(key).lower(), cls.model_fields, n=1, cutoff=0.5)
                known = f"the keys are {', '.join(cls.model_fields)}"
                hint = f"did you mean {nearest[0]!r}?" if nearest else known
                raise ValueError(f"unknown key {key!r}; {hint}")
        return content


class Stationary(Section):
    ntraj: Trajectories
    burn_in: Annotated[Real, Field(gt=0, le=1000)]
    snapshots: Annotated[Whole, Field(ge=1, le=10_000)]


class Fig1(Stationary):
    n: Size
    x: Panels[Annotated[Real, Field(ge=1e-4, le=1e6)]]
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
    gamma_t: Grid[Annotated[Real, Field(ge=0)]]
    ntraj: Trajectories

    @model_validator(mode="after")
    def _within_doubles(self) -> Self:
        latest = 160 / (self.n - 1)
        if not 0 < self.gamma_t[-1] <= latest:
            raise ValueError(
                f"gamma_t should end above 0 and by {latest:.4g}, where ⟨λ₁⟩ underflows at this n"
            )
        return self


class Config(Section):
    seed: Annotated[Whole, Field(ge=0)]
    checksums: Annotated[str, Field(min_length=1)]
    fig1: Fig1
    fig2: Fig2
    fig3: Fig3
