"""Takes a scope, and gives what generated code may assume about each name that it reads from there.

A name is reached by a path: the functions through whose scopes it goes, and then the name itself. Code is reused for
any scope in which each of its paths has the same description.
"""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Protocol

from ...grammar import syntax as ast
from ..binding.domains import Domain
from ..evaluation.environment import FUNCTIONS, Decision, Deferred, Form, Function, Scope
from ..runtime.values import Value
from ..typecheck.ghosts import Ghosts
from . import representations as r
from .boxing import Survey
from .decision_writer import DecisionWriter
from .variable_cells import cell_of

Path = tuple[str, ...]
ITSELF = "$scope"  # As the end of a path: the scope, rather than a name in it.
FILE = "$file"  # As the start of a path: the scope of a file's functions.


class Host(Protocol):
    """The run of an algorithm, as its compiled steps see it."""

    def writer(self, decision: str) -> DecisionWriter: ...
    def release(self) -> list[Value]: ...
    def step(self, step: ast.Node, scope: Scope) -> None: ...
    def settle(self) -> None: ...
    def trace(self, line: str) -> None: ...


@dataclass
class Context:
    """With `checks`, ghost steps run too. With `traces`, each round and each change is reported to the host."""

    survey: Survey = field(default_factory=Survey)
    checks: bool = False
    traces: bool = False
    host: Host | None = None


class Subroutine:
    """A `function` of an algorithm, with the scope in which it was declared. A scope holds it in a `Form`."""

    def __init__(self, node: ast.Function, scope: Scope, ghosts: Ghosts) -> None:
        self.node, self.scope, self.ghosts = node, scope, ghosts

    def forget(self) -> None:
        """Drops what earlier calls have left: their results, indexes and heaps."""
        raise NotImplementedError


def subroutine_of(meaning: object) -> Subroutine | None:
    return meaning.evaluate if isinstance(meaning, Form) and isinstance(meaning.evaluate, Subroutine) else None


def resolve(path: Path, scope: Scope) -> object:
    """The meaning at the end of a path, or None. A name with `()` after it means a registered Python function."""
    for name in path[:-1]:
        if name == FILE:
            scope = {FUNCTIONS: scope[FUNCTIONS]} if FUNCTIONS in scope else {}
        elif isinstance(inner := subroutine_of(scope.get(name)) or scope.get(name), Function | Subroutine):
            scope = inner.scope
        else:
            return None
    if path[-1].endswith("()"):
        return scope[FUNCTIONS](path[-1][:-2]) if FUNCTIONS in scope else None
    return scope if path[-1] == ITSELF else scope.get(path[-1])


def description(meaning: object, context: Context) -> Hashable:
    if cell := cell_of(meaning):
        return context.survey.rep(cell()), cell.variable
    if isinstance(meaning, Decision) and context.host is not None:
        return meaning.name, subset_rep(context.host.writer(meaning.name).domain, context.survey)
    if isinstance(meaning, Function):
        return meaning.body
    if subroutine := subroutine_of(meaning):
        return subroutine.node
    if meaning is None or callable(meaning) or isinstance(meaning, dict | Decision | Deferred | Form):
        return type(meaning).__name__
    return context.survey.rep(meaning)  # type: ignore[arg-type]


def subset_rep(domain: Domain, survey: Survey) -> r.Rep:
    """Of the pool of a subset without axes. VALUE for any other decision."""
    return survey.rep(domain.pool_list[0]) if domain.kind == "subset" and domain.keys is None else r.VALUE
