"""The values in the config's section `extra`, which belongs to the user's own rules.

They are what YAML makes of them, as in any Snakemake workflow. The one exception is that text which
looks like a number, "true" or "false" becomes one, even in quotes. The tag !!str prevents that.
"""

import math
import re
import warnings
from decimal import Decimal
from typing import Any

import yaml

NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
TAGGED = re.compile(r"(&\S+\s+)?!")  # an anchor may stand before the tag
KEEP_AS_TEXT = "to keep it as text, write !!str before it"


class Text(str):
    """Text that was tagged as such."""


class Null:
    """A null that was written out. It replaces an earlier layer's block, and a blank does not."""


def value_of(node: yaml.ScalarNode, source: str) -> Any:
    """The value of one scalar in the YAML text `source`. `typed` may convert it later."""
    tagged = TAGGED.match(source, node.start_mark.index)
    if not tagged and NUMBER.fullmatch(node.value.strip()):
        return _parse_number(node.value.strip(), quoted=node.style is not None)
    try:
        value = yaml.SafeLoader("").construct_object(node)
    except (KeyError, AttributeError):  # PyYAML's answer to a value that does not fit its tag
        raise ValueError(f"{node.value!r} does not fit its tag") from None
    if value is None and node.value:
        return Null()
    return Text(value) if tagged and isinstance(value, str) else value


def typed(value: Any) -> Any:
    """The merged section, with text turned into numbers and booleans by its looks."""
    if isinstance(value, dict):
        return {key: typed(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(typed, value))
    if isinstance(value, Null):
        return None
    if isinstance(value, Text):
        return str(value)
    if not isinstance(value, str):
        return value
    if NUMBER.fullmatch(value):
        return _parse_number(value, quoted=True)
    return {"true": True, "false": False}.get(value.lower(), value)


def _parse_number(text: str, quoted: bool) -> int | float:
    digits = text.lstrip("+-")
    if digits.isdigit():
        # YAML reads 010 as eight, and "007" in quotes is a label that would lose its zeros.
        if re.match(r"0\d", digits) and (quoted or int(digits) > 9):  # 07 is 7 in octal too
            raise ValueError(f"{text} would become {int(text)}. Write that, or {KEEP_AS_TEXT}")
        return int(text)
    number = float(text)
    if math.isinf(number) or (number == 0 and Decimal(text) != 0):
        raise ValueError(f"{text} would become {number}; {KEEP_AS_TEXT}")
    if quoted and re.fullmatch(r"\d+\.\d+0", digits):  # such as the version "3.10"
        warnings.warn(f'Under extra, "{text}" becomes {number}; {KEEP_AS_TEXT}.', stacklevel=1)
    return number
