"""The code that a job runs, so that editing it reruns that job and no other."""

import ast
from collections.abc import Iterator
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
# The folder with the Snakefile: inside a wheel, or at the top of a checkout.
ROOT = PACKAGE / "_project" if (PACKAGE / "_project").is_dir() else PACKAGE.parents[1]


def module_path(name: str) -> Path | None:
    """The file of a module of this package, or None for any other name."""
    top, *parts = name.split(".")
    base = PACKAGE.joinpath(*parts)
    candidates = [base / "__init__.py", base.with_suffix(".py")] if top == PACKAGE.name else []
    return next((path for path in candidates if path.is_file()), None)


@cache
def imported(path: Path) -> frozenset[Path]:
    """The files of this package that a file imports when it runs."""
    return frozenset(filter(None, _imports(ast.parse(path.read_bytes(), path), path)))


def _imports(node: ast.AST, path: Path) -> Iterator[Path | None]:
    if isinstance(node, ast.Import):
        yield from (module_path(alias.name) for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        base = path.parents[node.level - 1].relative_to(PACKAGE.parent).parts if node.level else ()
        module = ".".join(filter(None, [*base, node.module]))
        for alias in node.names:
            yield module_path(f"{module}.{alias.name}") or module_path(module)
    elif isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
        for child in node.orelse:
            yield from _imports(child, path)
    elif not isinstance(node, ast.expr):
        for part in ast.iter_child_nodes(node):
            yield from _imports(part, path)


def sources(*files: Path) -> set[Path]:
    """Some files, and all that they import from this package, directly or not."""
    seen, todo = set(), set(files)
    while todo:
        seen |= todo
        todo = {found for path in todo for found in imported(path)} - seen
    return seen
