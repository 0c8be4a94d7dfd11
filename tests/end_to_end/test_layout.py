"""The package's folders, and the one way in which their imports run."""

import ast
import tomllib
from pathlib import Path

import approxspec

ROOT = Path(__file__).parents[2]
ORDER = ["grammar", "timeouts", "formats", "compiler", "certificates", "backends", "verify", "specs", "api", "cli"]
SOLVERS = {"pyscipopt", "highspy", "z3"}


def imports(path):
    """Each import as a path of names from the package's root, or of an outside module behind None."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from ((None, name.name.split(".")[0]) for name in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = path.relative_to(ROOT).parts[: -node.level] if node.level else (None,)
            yield from ((*start, *(node.module or name.name).split(".")) for name in node.names)


def test_every_folder_is_installed():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = {path.parent.relative_to(ROOT).parts for top in ORDER for path in (ROOT / top).rglob("*.py")}
    assert sorted(listed) == sorted(".".join(("approxspec", *parts)) for parts in {(), *folders})


def test_imports_run_one_way():
    for at, folder in enumerate(ORDER):
        for path in (ROOT / folder).rglob("*.py"):
            for first, *rest in imports(path):
                assert first in ORDER[: at + 1] or (first is None and rest[0] != "approxspec"), path


def test_the_compiler_and_the_checker_import_no_solver():
    for folder in ("grammar", "formats", "compiler", "certificates"):
        for path in (ROOT / folder).rglob("*.py"):
            assert not SOLVERS & {rest[0] for first, *rest in imports(path) if first is None}, path


def test_the_public_names_exist():
    assert all(callable(getattr(approxspec, name)) for name in approxspec.__all__)
