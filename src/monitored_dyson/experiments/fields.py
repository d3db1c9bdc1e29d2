"""Types of config values, which accept what people type and say what is wrong with the rest."""

import re
from decimal import Decimal
from difflib import get_close_matches
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from monitored_dyson.arguments import MAX_N, MAX_SOLVED_N

Item = TypeVar("Item")
COMMA_ADVICE = "write a half as 0.5, and ten thousand as 10000"


def _number(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("should be a number")
    if isinstance(value, str) and re.fullmatch(r"[-+]?[\d.]*\d,\d[\d.,eE+-]*", value):
        raise ValueError(f"should have no comma: {COMMA_ADVICE}; a list goes in [brackets]")
    return value


def _whole(value: Any) -> Any:
    if isinstance(value, str) and re.fullmatch(r"\+?[1-9]\d{0,2}([.,' ]\d{3})+", value):
        digits = re.sub(r"\D", "", value)
        raise ValueError(f"should be a whole number with no separator, such as {digits}")
    # Decimal reads "1e4" and "3.0" without rounding a long seed.
    if isinstance(_number(value), str) and re.fullmatch(r"[-+]?\d+\.?\d*([eE][-+]?\d\d?)?", value):
        return Decimal(value)
    return value


def blank(value: Any) -> Any:
    return None if isinstance(value, str) and value.lower() in ("", "~", "null", "none") else value


def _lower(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple | range) else [value]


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
Seed = Annotated[Whole, Field(ge=0)]
BurnIn = Annotated[Real, Field(gt=0, le=1000)]
Maybe = Annotated[Item | None, BeforeValidator(blank)]
Word = Annotated[Item, BeforeValidator(_lower)]
Grid = Annotated[
    list[Item],
    Field(min_length=1, max_length=1000),
    BeforeValidator(_as_list),
    AfterValidator(_ascending),
]
Panels = Annotated[Grid[Item], Field(max_length=8)]
Times = Grid[Annotated[Real, Field(ge=0)]]
ScaledTimes = Grid[Annotated[Real, Field(ge=1e-4, le=20)]]
Dephasing = Annotated[Real, Field(ge=1e-4, le=1e6)]
SolvedSize = Annotated[Size, Field(le=MAX_SOLVED_N)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, content: Any) -> Any:
        if not isinstance(content, dict):
            raise ValueError("should be a block of 'key: value' lines")
        for key in content:
            if key not in cls.model_fields:
                typed = str(key).lower()
                if typed.isdigit():
                    raise ValueError(f"',{typed}' seems to be part of a number: {COMMA_ADVICE}")
                nearest = [name for name in cls.model_fields if typed and name.startswith(typed)]
                nearest += get_close_matches(typed, cls.model_fields, n=1, cutoff=0.5)
                known = f"the keys are {', '.join(cls.model_fields)}"
                hint = f"did you mean {nearest[0]!r}?" if nearest else known
                raise ValueError(f"unknown key {key!r}; {hint}")
        return content


class Sampled(Section):
    ntraj: Trajectories


class Stationary(Sampled):
    burn_in: BurnIn
    snapshots: Annotated[Whole, Field(ge=1, le=10_000)]
