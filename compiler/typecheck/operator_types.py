"""Takes the static types of operands, and gives that of an operator, an index or the names in a pattern."""

from collections.abc import Sequence
from dataclasses import replace

from ...grammar import syntax as s
from .static_scope import Binding, Scope
from .static_types import COLLECTION, NUMBER, UNKNOWN, StaticType, advice, join


def binary(node: s.Binary, left: StaticType, right: StaticType, scope: Scope) -> StaticType:
    op, sides = node.op, ((left, node.left), (right, node.right))
    if op == "-" and (left.shape == "map" or (left.shape == "indexed" and not right.is_scalar and right != left)):
        scope.expect(right, COLLECTION, node.right, "`-` on a map")
        return StaticType("map")
    if op in "|&" or (op == "-" and not left.is_numeric and (left.is_collection or right.is_collection)):
        return _set_operation(node, left, right, scope)
    if op == "+" and left.shape == right.shape == "set":
        scope.fail("`+` is for numbers, not sets", node, "the union is written `|`")
        return left
    if op == "+" and left.shape == right.shape == "list":
        return join([left, right])
    if op in "+-" and not left.is_scalar and not right.is_scalar and "indexed" not in (left.shape, right.shape):
        return UNKNOWN
    for kind, side in sides:
        scope.expect(kind, NUMBER, side, f"`{op}`")
    return NUMBER


def _set_operation(node: s.Binary, left: StaticType, right: StaticType, scope: Scope) -> StaticType:
    op = node.op
    for kind, side in ((left, node.left), (right, node.right)):
        if kind.shape == "truth" and op != "-":
            scope.fail(f"`{op}` is for sets, not truth values", side, f"write `{'or' if op == '|' else 'and'}`")
        elif kind.is_numeric and op == "-":
            scope.expect(left, NUMBER, node.left, "`-` with a number")
        else:
            scope.expect(kind, COLLECTION, side, f"`{op}`")
    if op == "-" and not left.is_known:  # It may be a map, which stays one.
        return UNKNOWN
    varies = left.varies and right.varies if op == "|" else left.varies or right.varies
    return StaticType("collection", left.item if op == "-" else join([left.item, right.item]), varies=varies)


def compare(node: s.Compare, kinds: Sequence[StaticType], scope: Scope) -> None:
    for i, op in enumerate(node.ops):
        left, right = kinds[i : i + 2]
        if op.endswith("in"):
            scope.expect(right, COLLECTION, node.operands[i + 1], f"`{op}`")
        elif left.is_known and right.is_known and _incomparable(op, left, right):
            odd, other, side = (right, left, i + 1) if left.is_scalar else (left, right, i)
            fix = advice(odd, other, node.operands[side].span.text)
            scope.fail(f"`{op}` cannot compare {left} with {right}", node.operands[side], fix)


def _incomparable(op: str, left: StaticType, right: StaticType) -> bool:
    if left.is_scalar and right.is_scalar:
        return op not in ("==", "!=") and left.is_numeric != right.is_numeric
    return left.is_scalar != right.is_scalar


def index(node: s.Index, target: StaticType, indices: Sequence[StaticType], scope: Scope) -> StaticType:
    if target.is_scalar:
        scope.fail(f"this is {target}, so it takes no index", node.target)
    elif target.shape == "set" and target.varies and _is_decision(node.target, scope):
        fix = f"test an element with `{node.indices[0].span.text} in {node.target.span.text}`"
        scope.fail("a subset takes no index", node, fix)
    elif target.shape == "indexed":
        return _entry(node, target, indices, scope)
    elif target.shape == "list" and node.is_slice:
        return target
    elif len(indices) == 1 and target.shape in ("list", "tuple"):
        scope.expect(indices[0], NUMBER, node.indices[0], f"the index of {target}")
        return target.item if target.shape == "list" else _part(node.indices[0], target)
    return UNKNOWN


def _is_decision(node: s.Expr, scope: Scope) -> bool:
    while isinstance(node, s.Index):
        node = node.target
    binding = scope.find(node.id) if isinstance(node, s.Name) else None
    return binding is not None and binding.role == "decision"


def _part(position: s.Expr, target: StaticType) -> StaticType:
    if isinstance(position, s.Constant) and isinstance(position.value, int) and 0 < position.value <= len(target.parts):
        return target.parts[position.value - 1]
    return join(target.parts)


def _entry(node: s.Index, target: StaticType, indices: Sequence[StaticType], scope: Scope) -> StaticType:
    axes, entry = target.parts, target.inner or UNKNOWN
    if len(indices) == len(axes):
        return entry
    if len(indices) > len(axes) and all(kind.is_scalar for kind in (*axes, entry)):
        scope.fail(f"`{node.target.span.text}` takes {counted(len(axes), 'index')}, not {len(indices)}", node)
    elif len(indices) < len(axes) and all(kind.is_scalar for kind in indices):
        return replace(target, parts=axes[len(indices) :])
    return UNKNOWN


def counted(count: int, word: str) -> str:
    return f"{count} {word}" if count == 1 else f"{count} {'indices' if word == 'index' else word + 's'}"


def bind(pattern: s.Pattern, kind: StaticType, scope: Scope) -> None:
    """Declare the names of a pattern that takes apart a value of this type."""
    if pattern.name is not None:
        binding = Binding(pattern.name, "local", kind, pattern)
        scope.declare(binding)
        scope.mention(pattern.span, binding)
        return
    count = len(pattern.parts)
    parts = (kind.item,) * count
    if kind.is_scalar:
        scope.fail(f"each item is {kind}, which has no parts", pattern, "write one name")
    elif kind.shape in ("tuple", "row") and len(kind.parts) != count:
        columns = f" ({', '.join(kind.columns)})" if kind.columns else ""
        cause = f"this has {counted(count, 'part')}, but each {kind.shape} has {len(kind.parts)}{columns}"
        scope.fail(cause, pattern, "write `_` for a part that is not needed" if count < len(kind.parts) else None)
    elif kind.shape in ("tuple", "row"):
        parts = kind.parts
    for part, part_kind in zip(pattern.parts, parts):
        bind(part, part_kind, scope)
