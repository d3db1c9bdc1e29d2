"""Types of config values, which accept what people type and say what is wrong with the rest."""

import re
from decimal import Decimal
from difflib import get_close_matches
from typing import Annotated, Any, TypeVar

import numpy as np
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    TypeAdapter,
    ValidationError,
    model_validator,
)

from monitored_dyson.support.arguments import MAX_N
from monitored_dyson.theory.sizes import MAX_SOLVED_N

Item = TypeVar("Item")
COMMA_ADVICE = "write a half as 0.5, and ten thousand as 10000"


RANGE_HINT = "write a range as {from: 0.01, to: 10, count: 50}, with 'log: true' for equal ratios"


def _hint_at_range(value: Any) -> None:
    """Refuse a range in another language's spelling, such as linspace(...), 1:5 or 1 to 5."""
    spellings = r"(space|range|seq)\s*\(|\d\s*(:|\.\.+|…|to)\s*[-.\d]|\d\s*-\s*\d|^(\.\.\.|…)$"
    if isinstance(value, dict) or (isinstance(value, str) and re.search(spellings, value)):
        raise ValueError(RANGE_HINT)


def _no_boolean_or_comma(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("should be a number")
    if isinstance(value, str) and re.fullmatch(r"[-+]?[\d.]*\d,\d[\d.,eE+-]*", value):
        raise ValueError(f"should have no comma: {COMMA_ADVICE}; a list goes in [brackets]")
    return value


def _whole_number(value: Any) -> Any:
    if isinstance(value, str) and re.fullmatch(r"\+?[1-9]\d{0,2}([.,' ]\d{3})+", value):  # 10,000
        digits = re.sub(r"\D", "", value)
        raise ValueError(f"should be a whole number with no separator, such as {digits}")
    _no_boolean_or_comma(value)
    # Decimal reads "1e4" and "3.0" without rounding a long seed.
    if isinstance(value, str) and re.fullmatch(r"[-+]?\d+\.?\d*([eE][-+]?\d\d?)?", value):
        return Decimal(value)
    return value


def blank(value: Any) -> Any:
    return None if isinstance(value, str) and value.lower() in ("", "~", "null", "none") else value


def _lower_case(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _as_list(value: Any) -> Any:  # a range is expanded, and a lone value becomes a list
    if isinstance(value, dict):
        return _range_values(value)
    items = value if isinstance(value, list | tuple | range) else [value]
    for item in items[:1000]:  # Grid refuses a longer list anyway
        _hint_at_range(item)
    return items


def _range_values(keys: dict) -> list[float]:
    if not {"from", "to", "count"} <= keys.keys() <= {"from", "to", "count", "log"}:
        raise ValueError(RANGE_HINT)
    low, high = _range_key(keys, "from", Real), _range_key(keys, "to", Real)
    count, log = _range_key(keys, "count", RangeCount), _range_key(keys, "log", bool)
    if low >= high or (log and low <= 0):
        raise ValueError("a range should have 'from' below 'to', and above 0 if it is logarithmic")
    # Twelve digits make 0.1 and 8 come out as they would be typed.
    return [float(f"{v:.12g}") for v in (np.geomspace if log else np.linspace)(low, high, count)]


def _range_key(keys: dict, name: str, expected_type: Any) -> Any:
    try:
        return TypeAdapter(expected_type).validate_python(keys.get(name, False))
    except ValidationError as error:
        problem = error.errors()[0]["msg"].removeprefix("Value error, ").removeprefix("Input ")
        raise ValueError(f"the range's {name!r} {problem}, got {keys[name]!r}") from None


def _ascending(values: list) -> list:
    if len(set(values)) < len(values):
        raise ValueError("should not repeat a value")
    return sorted(values, key=lambda value: (value is not None, value))  # None comes first


Real = Annotated[
    float,
    BeforeValidator(_no_boolean_or_comma),
    Field(allow_inf_nan=False),
    AfterValidator(lambda v: v + 0.0),
]
Whole = Annotated[int, BeforeValidator(_whole_number)]
RangeCount = Annotated[Whole, Field(ge=2, le=1000)]
Positive = Annotated[Real, Field(gt=0)]
Size = Annotated[Whole, Field(ge=2, le=MAX_N)]
Trajectories = Annotated[Whole, Field(ge=2)]
Bins = Annotated[Whole, Field(ge=4, le=2000)]
Seed = Annotated[Whole, Field(ge=0)]
BurnIn = Annotated[Real, Field(gt=0, le=1000)]
Maybe = Annotated[Item | None, BeforeValidator(blank)]
Word = Annotated[Item, BeforeValidator(_lower_case)]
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
                given = str(key).lower()
                for value in content.values():  # in braces, YAML splits logspace(0, 1, 5) into keys
                    _hint_at_range(value if isinstance(value, str) and "(" in value else None)
                if given.isdigit():  # and it splits 10,000 at the comma too
                    raise ValueError(f"',{given}' seems to be part of a number: {COMMA_ADVICE}")
                nearest = [name for name in cls.model_fields if given and name.startswith(given)]
                nearest += get_close_matches(given, cls.model_fields, n=1, cutoff=0.5)
                known = f"the keys are {', '.join(cls.model_fields)}"
                hint = f"did you mean {nearest[0]!r}?" if nearest else known
                raise ValueError(f"unknown key {key!r}; {hint}")
        return content


class Sampled(Section):
    ntraj: Trajectories


class Stationary(Sampled):
    burn_in: BurnIn
    snapshots: Annotated[Whole, Field(ge=1, le=10_000)]
