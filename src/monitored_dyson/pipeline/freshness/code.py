"""The code that a job runs, so that editing it reruns that job and no other.

Before a job runs, `planned_code` follows the import lines from its script. While it runs,
`watch_code` notes every file that it really loads, which covers what no import line shows.
"""

import ast
import hashlib
import os
import re
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from monitored_dyson.pipeline.paths import PACKAGE, ROOT

VERSION = PACKAGE / "_version.py"  # a new number alone changes no result

Code = dict[str, str | None]  # the hash of each file, by a name that is the same in any checkout


def content(path: str | Path) -> str | None:
    """The hash of a file's bytes, or None if it is missing."""
    try:
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except (FileNotFoundError, IsADirectoryError):
        return None


def code_name(path: Path) -> str:
    for folder, prefix in [(ROOT / "workflow", "workflow/"), (PACKAGE, f"{PACKAGE.name}/")]:
        if path.is_relative_to(folder):
            return prefix + path.relative_to(folder).as_posix()
    if path.is_relative_to(Path.cwd()):
        return f"./{path.relative_to(Path.cwd())}"
    return str(path)


def code_content(name: str) -> str | None:
    """The start of the hash of a named file of code, which is enough to tell an edit."""
    folders = {"workflow": ROOT, PACKAGE.name: PACKAGE.parent}
    top = name.split("/")[0]
    folder = folders.get(top, Path())  # a user's own module is named by its path
    found = content(folder / name)
    return found and found[:16]


@cache
def planned_code(*files: Path) -> Code:
    names = sorted(map(code_name, sources(*files) - {VERSION}))
    return {name: code_content(name) for name in names}


def forget_code() -> None:
    """Clear the caches, for a second build in one process through Snakemake's Python API."""
    planned_code.cache_clear()
    imported.cache_clear()


def sources(*files: Path) -> set[Path]:
    """Some files, and all that they import from this package, directly or not."""
    seen, todo = set(), set(files)
    while todo:
        seen |= todo
        todo = {found for path in todo for found in imported(path)} - seen
    return seen


@cache
def imported(path: Path) -> frozenset[Path]:
    """The files of this package that a file's import lines may load."""
    found = set()  # importing a.b.c runs the __init__.py of a and of a.b, and then c
    for module in _imports(ast.parse(path.read_bytes(), path), path):
        top, *parts = module.split(".")
        if top == PACKAGE.name:
            steps = [PACKAGE.joinpath(*parts[:depth]) for depth in range(len(parts) + 1)]
            found |= {step / "__init__.py" for step in steps}
            # A package that loads its names lazily may load any that its __init__.pyi lists.
            found |= {steps[-1].with_suffix(".py"), steps[-1] / "__init__.pyi"}
    return frozenset(file for file in found if file.is_file())


def _imports(node: ast.AST, path: Path) -> Iterator[str]:
    """The modules that a file can use. A plain `import a.b` gives it all of `a` too."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
        yield from (alias.name.split(".")[0] for alias in node.names if not alias.asname)
    elif isinstance(node, ast.ImportFrom):
        module = _absolute_name(node, path)
        if module.startswith(PACKAGE.name):
            for alias in node.names:
                inner = PACKAGE.parent.joinpath(*module.split("."), alias.name)
                is_module = inner.is_dir() or inner.with_name(f"{alias.name}.py").is_file()
                yield f"{module}.{alias.name}" if is_module else module
    elif not isinstance(node, ast.expr):
        for child in ast.iter_child_nodes(node):
            yield from _imports(child, path)  # an import may stand inside a function or an `if`


def _absolute_name(node: ast.ImportFrom, path: Path) -> str:
    """The full name of the module after `from`. Each leading dot goes one folder up."""
    parts = [node.module] if node.module else []
    if node.level:
        folder = path.parents[node.level - 1]
        parts = [*folder.parts[len(PACKAGE.parent.parts) :], *parts]
    return ".".join(parts)


def watch_code() -> Code:
    """The package's files and the user's own modules that this process loads, now and later."""
    loaded: Code = {}
    # Libraries, and the passing copy of the script that Snakemake runs.
    ignored = rf"^{re.escape(os.path.dirname(os.__file__))}|/(site|dist)-packages/|\.snakemake/"

    @cache
    def note(file: str) -> None:
        # The test on the text comes first, because resolving every path would be slow.
        in_package = f"/{PACKAGE.name}/" in file and Path(file).resolve().is_relative_to(PACKAGE)
        ours = in_package and "__pycache__" not in file
        the_users = file.endswith(".py") and not re.search(ignored, file)
        if not (ours or the_users):
            return
        path = Path(file).resolve()
        name = code_name(path)
        if name not in loaded and path.is_file() and path != VERSION:
            loaded[name] = None  # reading the file calls this function again
            loaded[name] = code_content(name)

    def hook(event: str, details: tuple[Any, ...]) -> None:
        if event in ("exec", "open"):  # details[0] is then a code object, or the file
            file = getattr(details[0], "co_filename", details[0])
            if isinstance(file, str | os.PathLike):
                note(str(file))

    # Python lists `site` after all that it loads at its start, such as a cluster's sitecustomize.
    # Those modules belong to the machine, and not to the job.
    modules = list(sys.modules.values())
    first = list(sys.modules).index("site") if "site" in sys.modules else 0
    for module in modules[first:]:
        note(getattr(module, "__file__", None) or "")
    sys.addaudithook(hook)
    return loaded
