"""What names stand for while an expression is evaluated.

A scope is a plain dict from names to values. Beside values it holds the kinds below.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

from ...grammar import syntax as ast

if TYPE_CHECKING:  # The type checker reads this module, and loads no numpy.
    from ..runtime.values import Value

Scope = dict[str, Any]

# Keys that no name can spell.
STATE = "$state"  # The decisions as they stand, by name.
FUNCTIONS = "$functions"  # Finds a registered Python function by its name, or gives None.
OPTIMAL = "$optimal"  # An `Optimal`, where a proof is checked.


@dataclass(frozen=True)
class Deferred:
    """A name whose value is worked out when it is read, from the scope that reads it, such as `OPT`."""

    read: Callable[[Scope], Value]


@dataclass(frozen=True)
class Decision:
    name: str


@dataclass(frozen=True)
class Function:
    """A `let` function. With `parameters` None it is a problem's constant that reads decisions."""

    parameters: tuple[str, ...] | None
    body: ast.Expr
    scope: Scope
    reads_decisions: bool


@dataclass(frozen=True)
class Form:
    """A built-in that a step provides, such as `frac`. It gets its call unevaluated."""

    evaluate: Callable[[ast.Call, Scope], Value]


@dataclass(frozen=True)
class Namespace:
    """`source` in a reduction: its fields are the names of another scope."""

    scope: Scope


@dataclass(frozen=True)
class Optimal:
    """`word` is the meaning of `OPT`. `scope` gives the problem's scope, with an optimal solution as its decisions."""

    word: Deferred
    scope: Callable[[], Scope]


@cache
def free_names(node: ast.Node) -> frozenset[str]:
    """The names that the node reads from outside itself, those of called functions included."""
    if isinstance(node, ast.Name):
        return frozenset([node.id])
    if isinstance(node, ast.Generator):
        names = free_names(node.body) | (free_names(node.condition) if node.condition else frozenset())
        for binder in reversed(node.binders):
            names = names.difference(binder.pattern.names()) | free_names(binder.source)
        return names | (free_names(node.default) if node.default else frozenset())
    called = [node.function] if isinstance(node, ast.Call) else []
    return frozenset(called).union(*map(free_names, node.children()))


def reads_decisions(names: frozenset[str], scope: Scope) -> bool:
    for name in names:
        meaning = scope.get(name)
        if type(meaning) is Decision or (type(meaning) is Function and meaning.reads_decisions):
            return True
    return False


def function_of(let: ast.Let, scope: Scope) -> Function:
    outer = free_names(let.body).difference(let.parameters or ())
    return Function(let.parameters, let.body, dict(scope), reads_decisions(outer, scope))
