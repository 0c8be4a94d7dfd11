"""Takes an expression and a scope, and gives its static type, bottom up. Errors are recorded in the scope."""

from collections.abc import Sequence
from dataclasses import replace
from functools import singledispatch

from ...grammar import syntax as s
from ...grammar.errors import suggest
from . import name_lookup as names
from . import operator_types as operators
from .operator_types import counted
from .signatures import BUILTINS, Builtin
from .static_scope import DECISIONS, OUTSIDE_PROBLEMS, Binding, Scope
from .static_types import COLLECTION, NAMED, NUMBER, TEXT, TRUTH, UNKNOWN, StaticType, join

_TAKE_DEFAULT = ("min", "max", "argmin", "argmax", "first")


@singledispatch
def infer(node: s.Expr, scope: Scope) -> StaticType:
    raise TypeError(f"no rule for {node!r}")


infer.register(names.value)


@infer.register
def _constant(node: s.Constant, scope: Scope) -> StaticType:
    return {bool: TRUTH, str: TEXT}.get(type(node.value), NUMBER)


@infer.register
def _display(node: s.Display, scope: Scope) -> StaticType:
    items = tuple([infer(item, scope) for item in node.items])
    return StaticType("tuple", parts=items) if node.kind == "tuple" else StaticType(node.kind, join(items))


@infer.register
def _map(node: s.MapDisplay, scope: Scope) -> StaticType:
    for part in (*node.keys, *node.values):
        infer(part, scope)
    return StaticType("map")


@infer.register
def _comprehension(node: s.Comprehension, scope: Scope) -> StaticType:
    return replace(_generator(node.generator, scope), shape=node.kind)


@infer.register
def _index(node: s.Index, scope: Scope) -> StaticType:
    return operators.index(node, infer(node.target, scope), [infer(index, scope) for index in node.indices], scope)


@infer.register
def _unary(node: s.Unary, scope: Scope) -> StaticType:
    return check(node.operand, TRUTH if node.op == "not" else NUMBER, scope, f"`{node.op}`")


@infer.register
def _binary(node: s.Binary, scope: Scope) -> StaticType:
    if node.op != "..":
        return operators.binary(node, infer(node.left, scope), infer(node.right, scope), scope)
    ends = scope.child(used=set())
    for end in (node.left, node.right):
        check(end, NUMBER, ends, "`..`")
    scope.used |= ends.used
    return StaticType("set", NUMBER, varies=DECISIONS in ends.used)


@infer.register
def _logic(node: s.Logic, scope: Scope) -> StaticType:
    for operand in node.operands:
        check(operand, TRUTH, scope, f"`{node.op}`")
    return TRUTH


@infer.register
def _compare(node: s.Compare, scope: Scope) -> StaticType:
    operators.compare(node, [infer(operand, scope) for operand in node.operands], scope)
    return TRUTH


@infer.register
def _if_else(node: s.IfElse, scope: Scope) -> StaticType:
    check(node.condition, TRUTH, scope, "`if`")
    return join([infer(node.then, scope), infer(node.otherwise, scope)])


def check(node: s.Expr, wanted: StaticType, scope: Scope, user: str) -> StaticType:
    scope.expect(infer(node, scope), wanted, node, user)
    return wanted


def collection(node: s.Expr, scope: Scope, user: str) -> StaticType:
    kind = infer(node, scope)
    scope.expect(kind, COLLECTION, node, user)
    return kind


def enter(binders: Sequence[s.Binder], scope: Scope, user: str) -> tuple[Scope, list[StaticType]]:
    """The scope inside these binders, and the type of each one's source."""
    sources = []
    for binder in binders:
        sources.append(collection(binder.source, scope, user))
        scope = scope.child()
        operators.bind(binder.pattern, sources[-1].item, scope)
    return scope, sources


@infer.register
def _generator(node: s.Generator, scope: Scope, function: str = "") -> StaticType:
    inner, sources = enter(node.binders, scope, "`for`")
    varies = any(source.varies for source in sources)
    if node.condition is not None:
        watched = inner.child(used=set())
        check(node.condition, TRUTH, watched, "`if`")
        varies = varies or DECISIONS in watched.used
        scope.used |= watched.used
    item = infer(node.body, inner)
    if node.default is not None:
        default = infer(node.default, scope)
        if function not in _TAKE_DEFAULT:
            scope.fail("only `first`, `min`, `max`, `argmin` and `argmax` take a `default`", node.default, "remove it")
        return StaticType("list", join([item, default]))
    return StaticType("list", item, varies=varies)


@infer.register
def _field(node: s.Field, scope: Scope) -> StaticType:
    if names.is_source(node.target, scope):
        return names.of_source(node, scope)
    if names.is_optimum(node.target, scope):
        binding = names.of_optimum(node, node.name, scope)
        return binding.kind if binding else UNKNOWN
    target = infer(node.target, scope)
    if node.name in target.columns:
        return target.parts[target.columns.index(node.name)]
    if target.shape == "row":
        fix = suggest(node.name, target.columns) or f"its columns are {', '.join(target.columns)}"
        scope.fail(f"this row has no column `{node.name}`", node, fix)
    elif target.is_known:
        fixes = {"tuple": "take it apart in the `for`, or index it from 1", "list": "pick a row first, with `for`"}
        scope.fail(f"only a row of a table has columns, but this is {target}", node, fixes.get(target.shape))
    return UNKNOWN


@infer.register
def _method(node: s.Method, scope: Scope) -> StaticType:
    name = node.call.function
    if not names.is_optimum(node.target, scope):
        scope.fail("only `OPT` has functions after a `.`", node.call, f"a function is called as `{name}(…)`")
        return UNKNOWN
    binding = names.of_optimum(node, name, scope)
    return _call_of(replace(binding, needs=frozenset()), node.call, scope) if binding else UNKNOWN


def _call_of(function: Binding, node: s.Call, scope: Scope) -> StaticType:
    """A call of a `let` function or a `function`."""
    assert isinstance(function.node, s.Let | s.Function)
    name, parameters = function.name, function.node.parameters or ()
    for argument in node.arguments:
        infer(argument, scope)
    scope.mention(names.name_span(node, name), function)
    scope.demand(function.needs, f"`{name}`", node)
    if len(parameters) != len(node.arguments):
        cause = f"`{name}` takes {counted(len(parameters), 'argument')}, not {len(node.arguments)}"
        scope.fail(cause, node, f"write `{name}({', '.join(parameters)})`")
    return function.kind


@infer.register
def _call(node: s.Call, scope: Scope) -> StaticType:
    name = node.function
    may_be_python = OUTSIDE_PROBLEMS in scope.allows
    if defined := None if node.callee else scope.find(name, "function"):
        return _call_of(defined, node, scope)
    if defined := scope.file_function(node):
        node.callee, node.function = s.Ref(node.span, defined.name, (), defined.node), f"function {defined.name}"
        return _call_of(defined, node, scope if may_be_python else scope.on_data("a `function` in a problem"))
    if name in BUILTINS and not (may_be_python and name in scope.functions):
        return _builtin(node, BUILTINS[name], scope)
    for argument in node.arguments:
        infer(argument, scope)
    if name in scope.functions:
        scope.demand([OUTSIDE_PROBLEMS], f"the Python function `{name}`", node)
    else:
        names.missing_function(node, scope, may_be_python)
    return UNKNOWN


def _builtin(node: s.Call, builtin: Builtin, scope: Scope) -> StaticType:
    name, arguments = node.function, node.arguments
    scope.mention(names.name_span(node, name), builtin)
    if builtin.place != "anywhere":
        scope.demand([builtin.place], f"`{name}`", node)
    if not builtin.accepts(len(arguments)):
        scope.fail(f"`{name}` cannot take {counted(len(arguments), 'argument')}", node, f"write `{builtin.signature}`")
    elif builtin.takes[0] == "items":
        return _aggregate(node, builtin, scope)
    elif builtin.gives == "rows":
        for terminal in arguments[1:]:
            infer(terminal, scope)
        return StaticType("list", collection(arguments[0], scope, f"`{name}`").item)
    elif builtin.takes[0] == "row label":
        _row_label(arguments[0], scope)
    else:
        inner = in_relaxation(scope) if name == "frac" else scope
        for argument, wanted in zip(arguments, builtin.takes):
            check(argument, NAMED[wanted], inner, f"`{name}`")
    return NAMED[builtin.gives]


def in_relaxation(scope: Scope) -> Scope:
    """The scope of an expression on the relaxation's variables, which may be another problem's."""
    seen = {}
    for name, binding in scope.relaxations.items():
        ours = scope.find(name)
        if ours is None:
            seen[name] = binding
        elif ours.role in ("decision", "let", "function"):
            seen[name] = replace(binding, kind=join([ours.kind, binding.kind]))
    return scope.child(names=seen, allows=scope.allows | {DECISIONS}, used=set())


def _aggregate(node: s.Call, builtin: Builtin, scope: Scope) -> StaticType:
    name, first = node.function, node.arguments[0]
    if len(node.arguments) > 1:
        return join([infer(argument, scope) for argument in node.arguments])
    if isinstance(first, s.Generator):
        items, shown = _generator(first, scope, name), first.body
    else:
        items, shown = collection(first, scope, f"`{name}`"), first
    if name in ("sum", "all", "any"):
        scope.expect(items.item, NAMED[builtin.gives], shown, f"each item of `{name}`")
    if name not in ("min", "max", "first"):
        return NAMED[builtin.gives]
    if items.varies and OUTSIDE_PROBLEMS not in scope.allows:
        fix = f"say what it is then, as in `{name}(… for x in … default 0)`"
        scope.fail(f"decisions could leave this `{name}` with no items", node, fix)
    return items.item


def _row_label(node: s.Expr, scope: Scope) -> None:
    while isinstance(node, s.Index):
        for index in node.indices:
            infer(index, scope)
        node = node.target
    if not isinstance(node, s.Name):
        scope.fail("`dual` takes the label of a `require`", node, "write `dual(LABEL[index])`")
    elif node.id not in scope.labels:
        fix = suggest(node.id, scope.labels) or "label the rows, as in `require LABEL: all(…)`"
        scope.fail(f"no `require` has the label `{node.id}`", node, fix)
