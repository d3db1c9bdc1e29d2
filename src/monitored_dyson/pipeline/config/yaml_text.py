"""YAML as people save it, read into dicts, lists and plain text.

Scalars stay text, and the config's model converts them. YAML's own guesses would make "1e-3" a
word, "no" false and "010" eight. The section `extra` has no model, so extra.py reads its values.
"""

import json
import re
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

import yaml

from monitored_dyson.pipeline.config import extra

MAX_DEPTH = 6
MAX_BYTES = 250_000
MAX_VALUES = 200_000  # a few aliases can stand for very many


class ConfigError(ValueError):
    """A fault in the configuration, with a message that is fit to show on its own."""


def read_yaml(path: str | Path) -> dict[str, Any]:
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
        if len(data) > MAX_BYTES:
            raise ConfigError(f"{path}: a config may have at most {MAX_BYTES:,} bytes")
        # Bytes of another code page do no harm in a comment. In a value they are refused.
        text = data.decode(json.detect_encoding(data), errors="replace")
    except OSError as error:
        raise ConfigError(f"{path}: {error.strerror}") from None
    return parse_yaml(text, str(path))


def parse_override(entry: str) -> dict[str, Any]:
    """The layer of config that one KEY=VALUE of --config gives."""
    key, equals, value = entry.partition("=")
    if not equals:
        raise ConfigError(f"--config {entry}: expected KEY=VALUE; targets go before the flags")
    if not re.fullmatch(r"[A-Za-z_]\w+", key):
        raise ConfigError(f"--config {entry}: write a nested key as in 'fig1={{n: 30}}'")
    value = value.strip("'\" ")
    nested = value.startswith(("{", "["))
    return parse_yaml(f"{key}: {value}", "--config") if nested else {key: value or None}


def parse_yaml(text: str, origin: str) -> dict[str, Any]:
    # No-break spaces come from web pages, and control characters from old editors.
    text = re.sub("[\x7f-\xa0]", " ", re.sub("\r\n?", "\n", text)).rstrip("\x1a")
    try:
        node = yaml.compose(text, yaml.SafeLoader)
        content = _convert(node, text, count()) if node else None
    except yaml.MarkedYAMLError as error:
        raise ConfigError(f"{origin}, {_line_and_problem(error, text)}") from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise ConfigError(f"{origin}, line {line}: a character that is not text") from None
    except RecursionError:
        raise ConfigError(f"{origin}: the values are nested too deeply") from None
    if not isinstance(content, dict | None):
        raise ConfigError(f"{origin}, line 1: expected lines of the form 'key: value'")
    return content or {}


def _line_and_problem(error: yaml.MarkedYAMLError, text: str) -> str:
    mark, context, problem = error.problem_mark, error.context_mark, error.problem
    if text[mark.index :].startswith("\t"):
        problem = "a tab; use spaces"
    elif context and context.line < mark.line:
        problem = f"{problem} ({error.context} from line {context.line + 1})"
    return f"line {mark.line + 1}: {problem}"


def _error_at(problem: str, place: yaml.Node) -> yaml.MarkedYAMLError:
    return yaml.MarkedYAMLError(problem=problem, problem_mark=place.start_mark)


def _convert(node: yaml.Node, text: str, seen: Iterator[int], key: str = "", depth: int = 0) -> Any:
    """The value of a node of `text`. `key` is its dotted path, and `seen` counts all nodes."""
    if depth > MAX_DEPTH:
        raise _error_at(f"{key} is nested too deeply", node)
    if next(seen) > MAX_VALUES:
        raise _error_at(f"a config may have at most {MAX_VALUES:,} values", node)
    if isinstance(node, yaml.ScalarNode):
        return _convert_scalar(node, text, key)
    if isinstance(node, yaml.SequenceNode):
        _refuse_decimal_commas(node, text, key)
        return [_convert(item, text, seen, key, depth + 1) for item in node.value]
    return _convert_mapping(node, text, seen, key, depth)


def _convert_scalar(node: yaml.ScalarNode, text: str, key: str) -> Any:
    if "\N{REPLACEMENT CHARACTER}" in node.value:
        raise _error_at(f"{key} has letters of another encoding; save the file as UTF-8", node)
    if not key.startswith("extra."):
        return node.value.strip() or None
    try:
        return extra.value_of(node, text)
    except ValueError as error:
        raise _error_at(f"{key}: {error}", node) from None


def _convert_mapping(
    node: yaml.Node, text: str, seen: Iterator[int], key: str, depth: int
) -> dict[str, Any]:
    own: dict[str, Any] = {}
    inherited: dict[str, Any] = {}
    for name, value in node.value:
        if not isinstance(name, yaml.ScalarNode):
            raise _error_at("a key must be a plain word", name)
        path = f"{key}.{name.value}".lstrip(".")
        if name.value in own:
            raise _error_at(f"{path} is given twice", name)
        if name.value != "<<":
            own[name.value] = _convert(value, text, seen, path, depth + 1)
            continue
        # YAML's merge key: the mapping's own keys win, and then the earlier block's.
        blocks = value.value if isinstance(value, yaml.SequenceNode) else [value]
        for block in blocks:
            if not isinstance(block, yaml.MappingNode) or block is node:
                problem = f"{path} should name another block of keys, as in '<<: *name'"
                raise _error_at(problem, name)
            inherited = _convert(block, text, seen, key, depth) | inherited
    return inherited | own


def _refuse_decimal_commas(node: yaml.SequenceNode, text: str, key: str) -> None:
    is_flat = all(isinstance(item, yaml.ScalarNode) for item in node.value)
    has_whole_numbers = key.endswith(".n")  # a list of sizes, where [2,4, 8] is no decimal
    source = text[node.start_mark.index : node.end_mark.index]
    without_comments = re.sub("#.*", "", source)
    if is_flat and not has_whole_numbers and _has_comma_in_number(without_comments):
        raise _error_at(
            f"{key} seems to hold a decimal comma; write decimals with a point, "
            "and a space after every comma between items",
            node,
        )


def _has_comma_in_number(source: str) -> bool:
    """Whether a list seems to have a decimal comma, as [0,2, 5] has and [1,2,5, 10] has not."""
    if re.search(r"\d,0\d", source):  # as in 0,05: no item would start with 0 and a digit
        return True
    # A comma with a space separates items. A decimal has one comma between digits, and no point.
    items = re.split(r",\s", source)
    inner_commas = [len(re.findall(r"(?<=\d),(?=\d)", item)) for item in items]
    return len(items) > 1 and max(inner_commas) == 1 and "." not in source
