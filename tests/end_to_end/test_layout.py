"""What the import linter's contracts, in pyproject.toml, cannot hold."""

import ast
import graphlib
import re
import tomllib
from collections import Counter
from pathlib import Path

import approxspec

ROOT = Path(__file__).parents[2]
FOLDERS = ["grammar", "timeouts", "formats", "compiler", "certificates", "backends", "verify", "specs", "api", "cli"]
SOURCE = sorted(path for folder in FOLDERS for path in (ROOT / folder).rglob("*.py"))
TREES = {path: ast.parse(path.read_text(encoding="utf-8")) for path in SOURCE}


def module_at(stem):
    return next((path for path in (stem.with_suffix(".py"), stem / "__init__.py") if path in TREES), None)


def imported(path):
    """The package's own modules that a file imports anywhere: in a function too, or only for types."""
    for node in ast.walk(TREES[path]):
        if isinstance(node, ast.ImportFrom) and node.level:
            stem = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            yield from filter(None, (module_at(stem / name.name) or module_at(stem) for name in node.names))


def test_every_folder_is_installed():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = {path.parent.relative_to(ROOT).parts for path in SOURCE}
    assert sorted(listed) == sorted(".".join(("approxspec", *parts)) for parts in {(), *folders})


def test_there_is_no_import_circle():
    graph = {path: set(imported(path)) for path in SOURCE}
    assert ROOT / "api" / "dispatch.py" in graph[ROOT / "api" / "spec.py"]
    graphlib.TopologicalSorter(graph).prepare()


def test_no_file_name_is_used_twice():
    others = [path for folder in ("tests", "bench") for path in (ROOT / folder).rglob("*.py")]
    names = Counter(path.name for path in (*SOURCE, *others) if path.name != "__init__.py")
    assert not [name for name, count in names.items() if count > 1]


def test_a_folder_has_at_most_twenty_modules():
    sizes = Counter(path.parent for path in SOURCE if path.name != "__init__.py")
    assert not [folder for folder, size in sizes.items() if size > 20 and folder.name != "procedures"]


def test_no_type_is_an_alias_of_any():
    def is_alias(node):
        if isinstance(node, ast.alias):
            return node.name == "Any" and node.asname is not None
        if not isinstance(node, ast.Assign | ast.AnnAssign) or not isinstance(
            node.value, ast.Name | ast.Attribute | ast.BinOp
        ):
            return False
        return any(re.fullmatch(r"(\w+\.)?Any", member) for member in ast.unparse(node.value).split(" | "))

    assert all(is_alias(ast.parse(text).body[0]) for text in ("A = Any", "A: TypeAlias = int | typing.Any"))
    assert not [f"{path}:{node.lineno}" for path in SOURCE for node in ast.walk(TREES[path]) if is_alias(node)]


def test_every_module_says_what_it_is_for():
    assert not [path for path in SOURCE if not ast.get_docstring(TREES[path])]


def test_no_conditional_expression_is_nested():
    nested = [
        f"{path.relative_to(ROOT)}:{node.lineno}"
        for path in SOURCE
        for node in ast.walk(TREES[path])
        if isinstance(node, ast.IfExp) and path.parent.name != "procedures"
        if any(isinstance(part, ast.IfExp) for part in (node.test, node.body, node.orelse))
    ]
    assert not nested, "\n".join(nested)


def test_the_public_names_exist():
    assert all(callable(getattr(approxspec, name)) for name in approxspec.__all__)
