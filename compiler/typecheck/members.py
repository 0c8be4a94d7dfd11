"""Checks the members that several kinds of declaration share: givens, lets, assumptions and arguments."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from ...grammar import syntax as s
from ...grammar.errors import suggest
from .inference import check, collection, enter, infer
from .name_lookup import mention_member
from .operator_types import counted
from .static_scope import DECISIONS, Binding, Scope
from .static_types import NUMBER, TRUTH, UNKNOWN, StaticType


def declare(node: s.Given | s.Find | s.Let | s.Vary | s.Var | s.Function, binding: Binding, scope: Scope) -> None:
    scope.declare(binding)
    mention_member(node, binding, scope)


def given(node: s.Given, scope: Scope, role: str = "given") -> None:
    declare(node, Binding(node.name, role, _typed(node, scope.on_data(f"a {role}")), node), scope)


def find(node: s.Find, scope: Scope) -> None:
    if isinstance(node.type, s.SetType | s.TableType):
        scope.fail("`set` and `table` are for data only", node.type, "a decision can be a `subset of` a given")
    kind = _typed(node, scope.on_data("the type of a decision"))
    declare(node, Binding(node.name, "decision", kind, node, frozenset({DECISIONS})), scope)


def _typed(node: s.Given | s.Find, scope: Scope) -> StaticType:
    inner, axes = enter(node.axes, scope, "an axis")
    entry = _type_of(node.type, inner)
    if isinstance(node, s.Given) and node.default is not None:
        default = infer(node.default, inner)
        if default.is_scalar or not axes:
            expect_data(default, entry, node.default, node.name, scope)
    if isinstance(node, s.Find) and isinstance(node.type, s.DomainType) and node.type.kind == "subset":
        entry = replace(entry, varies=True)
    return indexed(axes, entry)


def indexed(axes: Sequence[StaticType], entry: StaticType) -> StaticType:
    return StaticType("indexed", entry, tuple(axis.item for axis in axes)) if axes else entry


def _type_of(node: s.Type, scope: Scope) -> StaticType:
    if isinstance(node, s.NumberType):
        for bound in node.bounds:
            check(bound.value, NUMBER, scope, "a bound")
        return TRUTH if node.kind == "bool" else NUMBER
    if isinstance(node, s.SetType):
        return StaticType("set", NUMBER if node.of_int else UNKNOWN)
    if isinstance(node, s.TableType):
        return StaticType("list", _row(node, scope))
    assert isinstance(node, s.DomainType)
    if _is_foreign_type(node.source, scope):
        return UNKNOWN
    source = collection(node.source, scope, "a type")
    if node.kind == "element":
        return source.item
    return StaticType("set", source.item) if node.kind == "subset" else indexed([source], NUMBER)


_FOREIGN_TYPES = {
    **dict.fromkeys(("integer", "nat", "natural"), "write `int`"),
    **dict.fromkeys(("float", "double", "number", "rational", "continuous"), "write `real`"),
    **dict.fromkeys(("boolean", "binary"), "write `bool`"),
    **{word: f"write `{word}`" for word in ("int", "real", "bool", "set")},
    **dict.fromkeys(("text", "string", "str"), "declare `given Names: set` before this, and write `Names` as the type"),
    **dict.fromkeys(("list", "array", "vector", "matrix", "dict", "map"), "give it axes, as in `cost[A, B]: real`"),
    **dict.fromkeys(("graph", "digraph"), "declare `given V: set` and `given edges: table(u: V, v: V)`"),
}


def _is_foreign_type(node: s.Expr, scope: Scope) -> bool:
    """Report a type as other languages spell it, if this is one."""
    if not isinstance(node, s.Name) or scope.find(node.id) or node.id.lower() not in _FOREIGN_TYPES:
        return False
    scope.fail(f"there is no type `{node.id}`", node, _FOREIGN_TYPES[node.id.lower()])
    return True


def _row(node: s.TableType, scope: Scope) -> StaticType:
    columns = scope.child()
    for column in node.columns:
        columns.declare(Binding(column.name, "local", _typed(column, scope.child(columns=node.columns)), column))
    names = tuple(column.name for column in node.columns)
    kinds = tuple(columns.names[name].kind if name in columns.names else UNKNOWN for name in names)
    return StaticType("row", parts=kinds, columns=names)


def expect_data(actual: StaticType, wanted: StaticType, node: s.Node, name: str, scope: Scope) -> None:
    """Data is converted as it is bound: 1 serves as true, and a lone value as a row of one column."""
    if wanted.is_numeric:
        if not actual.is_numeric:
            scope.expect(actual, wanted, node, f"`{name}`")
    elif wanted.is_collection:
        scope.expect(actual, wanted, node, f"`{name}`")


def expect_entries(node: s.Fill | s.Assign, binding: Binding, scope: Scope) -> None:
    """Check `name = value` or `name[i in S] = value`."""
    inner, axes = enter(node.binders, scope, "an axis")
    actual, wanted = infer(node.value, inner), binding.kind
    if not axes:
        expect_data(actual, wanted, node.value, binding.name, scope)
    elif wanted.is_scalar:
        scope.fail(f"`{binding.name}` has no axes", node.binders[0], f"write `{binding.name} = …`")
    elif wanted.shape == "indexed" and len(axes) == len(wanted.parts):
        expect_data(actual, wanted.inner or UNKNOWN, node.value, binding.name, scope)


def let(node: s.Let, scope: Scope, deferred: Iterable[str] = ()) -> None:
    """The body may use the `deferred` abilities; they are then demanded wherever the name is used."""
    later = frozenset(deferred)
    inner = scope.child(allows=scope.allows | later, used=set())
    if node.parameters is not None:
        inner.unfilled = ()
    for name in node.parameters or ():
        inner.declare(Binding(name, "local", UNKNOWN, node))
    kind = infer(node.body, inner)
    role = "let" if node.parameters is None else "function"
    declare(node, Binding(node.name, role, kind, node, later & inner.used), scope)


def assume(node: s.Assume, scope: Scope) -> None:
    check(node.condition, TRUTH, scope.on_data("an `assume`"), "`assume`")


def distinct_labels(members: Iterable[s.Node], scope: Scope) -> None:
    seen: dict[str, s.Node] = {}
    for member in members:
        if isinstance(member, s.Assume | s.Require) and member.label is not None:
            if member.label in seen:
                scope.repeated(f"the label `{member.label}` is already used", member, seen[member.label])
            seen[member.label] = member


def use_lemma(node: s.UseLemma, scope: Scope) -> None:
    """Beside an expression, an argument may be the name of a function, for an indexed given with as many axes."""
    lemma, passed = node.call.target, []
    axes = {member.name: len(member.axes) for member in reversed(lemma.members) if isinstance(member, s.Given | s.Vary)}
    for argument, parameter in zip_longest(node.call.arguments, lemma.parameters[: len(node.call.arguments)]):
        value, name = argument.value, argument.name or parameter
        function = scope.find(value.id) if isinstance(value, s.Name) else None
        if function and function.role == "function" and isinstance(function.node, s.Let):
            scope.mention(value.span, function)
            count = len(function.node.parameters or ())
            if axes.get(name, count) != count:
                cause = f"`{name}` takes {counted(axes[name], 'index')}, but this function takes {count}"
                scope.fail(cause, value)
            argument = replace(argument, value=s.Constant(value.span, 0))
        passed.append(argument)
    arguments(replace(node.call, arguments=tuple(passed)), dict.fromkeys(lemma.parameters, UNKNOWN), (), scope)


def arguments(ref: s.Ref[Any], takes: Mapping[str, StaticType], required: Iterable[str], scope: Scope) -> None:
    """Arguments without a name go to the parameters in order."""
    order, passed = list(takes), set()
    for position, argument in enumerate(ref.arguments):
        kind = infer(argument.value, scope)
        name = argument.name or (order[position] if position < len(order) else None)
        if name is None:
            scope.fail(f"`{ref.name}` takes {counted(len(order), 'argument')}, not {len(ref.arguments)}", argument)
        elif name not in takes:
            fix = suggest(name, order) or (f"it takes {', '.join(order)}" if order else "it takes none")
            scope.fail(f"`{ref.name}` has no parameter `{name}`", argument, fix)
        elif name in passed:
            scope.fail(f"`{name}` is passed twice", argument)
        else:
            passed.add(name)
            expect_data(kind, takes[name], argument.value, name, scope)
    for name in required:
        if name not in passed:
            scope.fail(f"`{ref.name}` needs a value for `{name}`", ref, f"write `{ref.name}({name} = …)`")
