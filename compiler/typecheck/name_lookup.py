"""Takes a name and a scope, and gives its static type, or records why it has no meaning there."""

import re
from collections.abc import Iterable

from ...grammar import syntax as s
from ...grammar.errors import Span, SpecError, suggest
from ...grammar.syntax_hints import hint_at
from .signatures import BUILTINS, STEPS
from .static_scope import DECISIONS, Binding, Scope
from .static_types import NUMBER, UNKNOWN, StaticType

VALUES = {
    "ALG": "The algorithm's value; its expectation if it is random.",
    "OPT": "The optimum.",
    "LP": "The optimum of the relaxation.",
}
_SYNONYMS = {"len": "count", "size": "count", "card": "count", "forall": "all", "exists": "any", "log": "ln"}
_SYNONYMS |= {"sorted": "argsort"}


def name_span(node: s.Node, name: str) -> Span:
    """Where a node that starts with a name has that name."""
    span = node.span
    start = span.source.text.find(name, span.start, span.end)
    return span if start < 0 else Span(span.source, start, start + len(name))


def value(node: s.Name, scope: Scope) -> StaticType:
    name = node.id
    binding = scope.find(name)
    if binding is None:
        if name not in VALUES:
            _missing_value(node, scope)
            return UNKNOWN
        scope.demand([name], f"`{name}`", node)
        if name == "ALG" and name in scope.allows:
            scope.demand([DECISIONS], "`ALG`", node)
        return NUMBER
    scope.mention(node.span, binding)
    if binding.role == "function":
        scope.fail(f"`{name}` is a function", node, f"call it, as in `{name}(…)`")
        return UNKNOWN
    if binding.role == "given" and name in scope.unfilled:
        scope.fail(f"`{name}` is read before it is filled", node, f"fill `{name}` first")
    scope.demand(binding.needs, f"`{name}`", node)
    return binding.kind


def is_source(node: s.Expr, scope: Scope) -> bool:
    """Whether this is the word `source` of a reduction. A target's given of that name does not hide it."""
    if scope.source is None or not isinstance(node, s.Name) or node.id != "source":
        return False
    return scope.find("source", "local") is None


def of_source(node: s.Field, scope: Scope) -> StaticType:
    names = scope.source or {}
    binding = names.get(node.name)
    if binding is None and node.name in ("OPT", "LP"):
        return NUMBER
    if binding is None:
        scope.fail(f"the source problem has no `{node.name}`", node, suggest(node.name, [*names, "OPT", "LP"]))
    elif DECISIONS in binding.needs:
        scope.fail(f"`source.{node.name}` depends on decisions, which a reduction cannot read", node)
    elif binding.role == "function":
        scope.fail(f"`source.{node.name}` is a function, which a reduction cannot call", node, "repeat its `let` here")
    else:
        scope.mention(node.span, binding)
        return binding.kind
    return UNKNOWN


def is_optimum(node: s.Expr, scope: Scope) -> bool:
    return isinstance(node, s.Name) and node.id == "OPT" and scope.find("OPT") is None


def of_optimum(node: s.Field | s.Method, name: str, scope: Scope) -> Binding | None:
    """What `OPT.name` means."""
    if scope.optimum is None:
        cause = f"`OPT.{name}` has a meaning only in the proof of an algorithm"
        scope.fail(cause, node, "use it in an `invariant` or a `show`")
        return None
    known = {name: binding for name, binding in scope.optimum.items() if binding.role != "given"}
    if name not in known:
        scope.fail(f"the problem has no decision or `let` called `{name}`", node, suggest(name, known))
        return None
    if (known[name].role == "function") != isinstance(node, s.Method):
        scope.fail(f"`{name}` is {'not ' * isinstance(node, s.Method)}a function", node)
        return None
    scope.mention(name_span(s.Node(Span(node.span.source, node.target.span.end, node.span.end)), name), known[name])
    return known[name]


def _missing_value(node: s.Name, scope: Scope) -> None:
    name = node.id
    if any(column.name == name for column in scope.columns):
        fix = f"say it after the table, as in `assume all(… row.{name} … for row in TABLE)`"
        scope.fail(f"a column's type and default cannot read the column `{name}`", node, fix)
        return
    if _comes_later(name, node, scope):
        return
    if name == "_":
        scope.fail("`_` binds nothing, so it has no value", node, "give that part a name")
    elif name == "done" and scope.optimum is not None:
        scope.fail("`done` is not declared", node, "it is the set of finished items only inside a `for` loop")
    elif name in scope.relaxations:
        scope.fail(f"`{name}` belongs to the problem that `relax` solves", node, f"read it with `frac({name}…)`")
    elif scope.source is not None and name in scope.source:
        scope.fail(f"`{name}` belongs to the source problem", node, f"write `source.{name}`")
    elif is_source(node, scope):
        scope.fail("`source` is not a value", node, "name one of its givens, as in `source.NAME`")
    elif name in BUILTINS:
        scope.fail(f"`{name}` is a function", node, f"call it, as in `{BUILTINS[name].signature}`")
    elif name in scope.labels:
        scope.fail(f"`{name}` labels rows, and is not a value", node, f"a row's multiplier is `dual({name}[index])`")
    else:
        known = [binding.name for binding in scope.bindings()] + [each for each in VALUES if each in scope.allows]
        scope.fail(f"`{name}` is not declared", node, hint_at(node.span) or suggest(name, [*known, "true", "false"]))


def missing_function(node: s.Call, scope: Scope, may_be_python: bool) -> None:
    name = node.function
    if binding := scope.find(name):
        fix = f"write `{name}[…]`" if binding.kind.shape in ("indexed", "list") else None
        scope.fail(f"`{name}` is {binding.kind}, not a function", node, fix)
    elif name in STEPS:
        scope.fail(f"`{name}` is a step of an algorithm, not a function", node)
    elif not _comes_later(name, node, scope):
        known = [*BUILTINS, *(each.name for each in scope.bindings() if each.role == "function")]
        if may_be_python and isinstance(scope.functions, Iterable):
            known += list(scope.functions)
        hint = hint_at(node.span)
        fix = hint or suggest(_SYNONYMS.get(name, name), known)
        if may_be_python and not hint:
            plugin = "a Python function comes through `--plugin FILE.py`"
            fix = f"{fix} If not: {plugin}" if fix else plugin
        error = SpecError(f"there is no function `{name}`", name_span(node, name), fix)
        scope.findings.errors.append(error)
        if may_be_python:
            scope.findings.unknown_functions.append(error)


def _comes_later(name: str, node: s.Node, scope: Scope) -> bool:
    """Report a name that the enclosing declaration has only further down, if this is one."""
    for member in scope.members:
        if isinstance(member, s.Given | s.Find | s.Let | s.Vary | s.Var | s.Function) and member.name == name:
            if member.span.start > node.span.start:
                cause = f"`{name}` is used before it is declared, on line {member.span.location.line}"
                scope.fail(cause, node, "move that line up")
                return True
            if member.span.end >= node.span.end:
                scope.fail(f"`{name}` is defined in terms of itself, and only a `function` has recursion", node)
                return True
    return False


def mention_member(node: s.Node, binding: Binding, scope: Scope) -> None:
    """Note that a member, such as `assign x = …`, names this binding after its keyword."""
    span = node.span
    keyword = re.match(r"(assign|given|find|let|any|var|function)\b(?!\s*[-+|=\[])", span.text)
    skipped = keyword.end() if keyword else 0
    scope.mention(name_span(s.Node(Span(span.source, span.start + skipped, span.end)), binding.name), binding)
