"""Takes a statement, and says whether a checkpoint that the first release wrote for it still counts.

`released.json` describes that release. It has the hash of each file of procedures, as those named the checkpoints
then; for each procedure, its files and its `code_digest`; and a `text_digest` for each algorithm and reduction.
"""

import ast as python
import hashlib
import inspect
import json
import re
from functools import cache
from pathlib import Path
from typing import TypedDict

from ...compiler.evaluation.environment import free_names
from ...grammar import syntax as ast
from ..families.generation import has_numbers
from ..goals.dependency_order import overtaken
from ..goals.goal import Goal
from ..optimum.value_symmetry import symmetry_of
from .path_prover import Report

_LIBRARY = Path(__file__).parents[2] / "specs"
_SIBLING = re.compile(r"^ *from \.(\w+) import", re.MULTILINE)
_NAME = re.compile(r""""id": "'(\w+)'""")  # Of a variable, in the JSON text of `_code`.
_MEASURES = {"hops", "longest_path", "edge_connectivity", "node_connectivity"}
_WRONG_IN_CIRCUITS = {*_MEASURES, "mod", "argmin", "argmax", "argsort", "set"}
_WRONG_IN_ROWS = {"abs", "min", "max", "floor", "ceil", "div", "^"}


class _Release(TypedDict):
    hashes: dict[str, str]
    files: dict[str, list[str]]
    code: dict[str, str]
    texts: dict[str, str]


@cache
def _released() -> _Release:
    release: _Release = json.loads(Path(__file__).with_name("released.json").read_text())
    return release


def procedures_of(goal: Goal) -> dict[str, Path]:
    """The library's functions that the statement calls, with their files."""
    called = (name for name in goal.functions if name not in goal.plugins)
    return {name: Path(inspect.getfile(goal.functions[name].function)) for name in called}


def released_hashes(goal: Goal) -> set[str]:
    release = _released()
    return {release["hashes"][file] for name in procedures_of(goal) for file in release["files"].get(name, ())}


def with_siblings(file: Path) -> list[Path]:
    """The file, and those in its folder that it imports."""
    files = [file]
    for each in files:
        siblings = map(each.with_stem, dict.fromkeys(_SIBLING.findall(each.read_text(encoding="utf-8"))))
        files += [sibling for sibling in siblings if sibling not in files]
    return files


def _is_inert(statement: python.AST) -> bool:
    """An import or a docstring."""
    if isinstance(statement, python.Expr):
        return isinstance(statement.value, python.Constant)
    return isinstance(statement, python.Import | python.ImportFrom)


def _code(node: object) -> object:
    """A syntax tree as plain data, without positions, annotations, and the empty fields that Python keeps adding."""
    if isinstance(node, list):
        return [_code(each) for each in node if not _is_inert(each)]
    if isinstance(node, python.AnnAssign):
        node = python.Assign([node.target], node.value) if node.value else node.target
    if not isinstance(node, python.AST):
        return repr(node)
    fields = {name: part for name, part in python.iter_fields(node) if name not in ("annotation", "returns")}
    return [type(node).__name__, {name: _code(part) for name, part in fields.items() if part not in (None, [])}]


def code_digest(name: str, file: Path) -> str:
    """Of a function and the definitions that it reaches. Imports, annotations, comments and layout do not count."""
    definitions: dict[str, list[python.AST]] = {}
    for each in with_siblings(file):
        for node in python.parse(each.read_text(encoding="utf-8")).body:
            stored = (n.id for n in python.walk(node) if isinstance(n, python.Name) and type(n.ctx) is python.Store)
            for defined in [node.name] if isinstance(node, python.FunctionDef | python.ClassDef) else stored:
                definitions.setdefault(defined, []).append(node)
    names, code = [name], {}
    for reached in names:
        code[reached] = json.dumps(_code(definitions[reached]), sort_keys=True)
        names += sorted(set(_NAME.findall(code[reached])) & definitions.keys() - set(names))
    return hashlib.sha256(json.dumps(code, sort_keys=True).encode()).hexdigest()[:16]


def text_digest(declaration: ast.Node) -> str:
    return hashlib.sha256(declaration.span.text.encode()).hexdigest()[:8]


def library_name(declaration: ast.Node) -> str:
    return f"{Path(declaration.span.source.path or '').stem}.{getattr(declaration, 'name', '')}"


def rewritten(goal: Goal) -> str | None:
    """Says which part of the library that the statement uses is no longer as it was released."""
    for each in goal.declarations:
        path = each.span.source.path
        released = _released()["texts"].get(library_name(each))
        was_python = isinstance(each, ast.Function) and each.name in _released()["code"]
        differs = was_python or released not in (None, text_digest(each))
        if path and path.resolve().is_relative_to(_LIBRARY.resolve()) and differs:
            return f"the library's `{library_name(each).partition('.')[2]}` has been rewritten"
    for name, file in procedures_of(goal).items():
        if _released()["code"].get(name) != code_digest(name, file):
            return f"the library's Python function `{name}` has been rewritten"
    return None


def _words(node: ast.Node) -> set[object]:
    """The functions, operators and kinds of collection in it."""
    found: set[object] = set()
    for each in node.walk():
        found.update(getattr(each, "ops", ()), (getattr(each, name, None) for name in ("function", "op", "kind")))
    return found


def _lowering_fault(goal: Goal, problem: ast.Problem) -> str | None:
    nodes, relaxes = goal.nodes, goal.relaxes or "LP" in goal.names
    built_in = any(isinstance(node, ast.Invoke) and not node.call.linked for node in nodes)
    steps = built_in or any(isinstance(node, ast.Greedily | ast.Draw) for node in nodes)
    lowered: list[ast.Node] = [each for each in problem.members if isinstance(each, ast.Require | ast.Objective)]
    lowered += [node for node in nodes if isinstance(node, ast.Argument) and node.name == "subject_to"]
    for let in reversed(problem.all(ast.Let)):
        lowered += [let] if any(let.name in free_names(each) for each in lowered) else []
    words = set().union(*map(_words, lowered))
    faulty = (_WRONG_IN_CIRCUITS if relaxes or steps else set()) | (_WRONG_IN_ROWS if relaxes else set())
    if word := min(map(str, words & faulty), default=None):
        return f"that release could lower {'a set' if word == 'set' else f'`{word}`'} wrongly"
    if relaxes and has_numbers(goal.owner) and words & {"<", ">", "!=", "not", "implies"}:
        return "that release could give a strict comparison another `LP` on symbolic numbers"
    return None


def _symmetry_fault(problem: ast.Problem) -> str | None:
    symmetry = symmetry_of(problem)
    if symmetry is None:
        return None
    sets = {given.name for given in problem.all(ast.Given) if isinstance(given.type, ast.SetType | ast.TableType)}
    lets = {let.name: let.body for let in problem.all(ast.Let)}
    pool = lets.get(getattr(symmetry.pool, "id", ""), symmetry.pool)
    is_set = getattr(pool, "id", None) in sets or getattr(pool, "op", None) == ".." or getattr(pool, "kind", 0) == "set"
    return None if is_set and symmetry.total else f"that release took the options of `{symmetry.decision}` to be alike"


def corrected_fault(goal: Goal, report: Report) -> str | None:
    """Says which fault of that release may have made a structure hold."""
    if report.by_solver:
        return "that release took SCIP's word for an optimum"
    if overtaken(goal.owner):
        return "that release could read an `assume` before a line that it depends on"
    problems = [each for each in goal.declarations if isinstance(each, ast.Problem)]
    return next(filter(None, (_symmetry_fault(each) or _lowering_fault(goal, each) for each in problems)), None)
