"""A fingerprint of the code that a job runs, so that editing it reruns that job and no other."""

import ast
import hashlib
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]


def module_path(name: str) -> Path | None:
    """The file of a module of this package, or None for any other name."""
    top, *parts = name.split(".")
    base = PACKAGE.joinpath(*parts)
    candidates = [base / "__init__.py", base.with_suffix(".py")] if top == PACKAGE.name else []
    return next((path for path in candidates if path.is_file()), None)


@cache
def _imported(path: Path) -> frozenset[Path]:
    found = []
    for node in ast.walk(ast.parse(path.read_bytes(), path)):
        if isinstance(node, ast.Import):
            found += [module_path(alias.name) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            # Ruff bans relative imports, so every name is whole.
            found += [
                module_path(f"{node.module}.{alias.name}") or module_path(f"{node.module}")
                for alias in node.names
            ]
    return frozenset(filter(None, found))


def sources(script: Path, *modules: str) -> set[Path]:
    """A script, some modules, and all that they import from this package, directly or not."""
    seen, todo = set(), {script, *filter(None, map(module_path, modules))}
    while todo:
        seen |= todo
        todo = {found for path in todo for found in _imported(path)} - seen
    return seen


@cache
def fingerprint(script: Path, *modules: str) -> str:
    contents = sorted(path.read_bytes() for path in sources(script, *modules))
    return hashlib.sha256(b"\0".join(contents)).hexdigest()[:16]
