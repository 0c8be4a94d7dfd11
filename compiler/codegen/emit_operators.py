"""Writes operators, displays and subscripts, given the code of their operands.

Python's own operator is used where the representations make it mean what the language's does. Anything else calls the
evaluator's operation on boxed values, so it has the same result and the same error.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...grammar import syntax as ast
from ..evaluation.evaluator import DISPLAYS
from ..runtime import operators as ops
from . import representations as r
from .boxing import MISSING
from .emitter import Code, Emitter
from .representations import Rep, Tag

_WORD = 1 << 62  # A product below this is far from the limit on digits.


def common_number(out: Emitter, codes: Sequence[Code]) -> list[Code]:
    """Numbers that Python can add and compare with each other."""
    rep = r.join_all(r.INT if code.rep.is_whole else code.rep for code in codes)
    return list(codes) if rep == r.INT else [out.convert(code, rep) for code in codes]


def binary(out: Emitter, node: ast.Node, op: str, left: Code, right: Code) -> Code:
    if op == "..":
        return _range(out, node, left, right)
    found = None
    if left.rep.is_number and right.rep.is_number:
        found = _arithmetic(out, node, op, left, right)
    elif op == "+" and left.rep.tag is right.rep.tag is Tag.LIST:
        rep = r.join(left.rep, right.rep)
        parts = [out.convert(_with_stable_items(out, code), rep).text for code in (left, right)]
        found = Code(out.at(node, f"joined({parts[0]}, {parts[1]})"), rep, fresh=1) if rep.tag is Tag.LIST else None
    elif op in "|&-" and left.rep.is_iterable and right.rep.is_iterable:
        found = _set_operation(out, op, left, right)
    return found or out.generic(ops.BINARY[op], node, [left, right], _result(op, left.rep, right.rep))


def _result(op: str, left: Rep, right: Rep) -> Rep:
    if op in "&-" and left.is_iterable:
        return r.set_of(left.item)
    if op in "|&" or (op in "+-" and not left.is_number and not (op == "+" and right.is_number)):
        return r.VALUE
    if not (left.is_rational and right.is_rational):
        return r.NUMBER
    if op == "^":
        is_natural = left.is_whole and right.tag is Tag.INT and right.least is not None
        return r.INT if is_natural else Rep(Tag.RATIONAL if right.is_whole else Tag.NUMBER)
    return r.INT if op == "div" else r.RATIONAL


def _with_stable_items(out: Emitter, code: Code) -> Code:
    return out.owned(code) if code.shared > 1 else replace(code, shared=0, fresh=1)


def _arithmetic(out: Emitter, node: ast.Node, op: str, left: Code, right: Code) -> Code | None:
    if max(left.rep.tag, right.rep.tag) > Tag.SCALED or op == "^":
        return None
    if op == "*":
        return None if left.rep == right.rep == r.SCALED else _product(out, node, left, right)
    left, right = common_number(out, [left, right])
    rep = r.SCALED if left.rep == r.SCALED else r.whole(_least(op, left, right))
    if op == "/":
        return Code(out.at(node, f"divide(+{left.text}, +{right.text})"), r.RATIONAL)
    if op in "+-":
        return Code(f"({left.text} {op} {right.text})", rep)
    text = out.at(node, f"{left.text} {'//' if op == 'div' else '%'} {right.text}")
    return Code(text, r.INT if op == "div" and rep == r.SCALED else rep)


def _least(op: str, left: Code, right: Code) -> int | None:
    one, other = (0 if code.rep == r.BOOL else code.rep.least for code in (left, right))
    if op == "mod":
        return None if other is None else 0
    if one is None or other is None:
        return None
    if op == "-":
        return one - int(right.text) if right.text.isdigit() else None
    return {"+": one + other, "*": one * other}.get(op, 0)


def _product(out: Emitter, node: ast.Node, left: Code, right: Code) -> Code:
    rep = r.SCALED if r.SCALED in (left.rep, right.rep) else r.whole(_least("*", left, right))
    text = f"({left.text} * {right.text})"
    if left.text.isdigit() or right.text.isdigit():
        return Code(text, rep)
    first, product = out.named(Code(text, rep))
    return Code(f"({product.text} if {first} < {_WORD} else {out.at(node, f'multiply({product.text}, 1)')})", rep)


def _range(out: Emitter, node: ast.Node, low: Code, high: Code) -> Code:
    start = int(low.text) if low.text.isdigit() else None
    rep = Rep(Tag.RANGE, (r.whole(low.rep.least if low.rep.tag is Tag.INT else None),), start)
    if low.rep.is_whole and high.rep.is_whole:
        return Code(out.at(node, f"span({low.text}, {high.text})"), rep)
    return out.generic(ops.BINARY[".."], node, [low, high], rep)


def _set_operation(out: Emitter, op: str, left: Code, right: Code) -> Code | None:
    item = r.join(left.rep.item, right.rep.item)
    rep = r.set_of(item if op == "|" else left.rep.item)
    if not item.is_key or rep == r.VALUE:
        return None
    if op != "|" and not r.needs_no_conversion(left.rep.item, item):
        return None
    one, other = (items_as(out, code, item) for code in (left, right))
    return Code(f"{({'|': 'union', '&': 'intersection', '-': 'difference'})[op]}({one}, {other})", rep, fresh=1)


def items_as(out: Emitter, collection: Code, item: Rep) -> str:
    """A `list`, a `dict` or a `range` of the same items, in another representation."""
    if r.needs_no_conversion(collection.rep.item, item):
        return collection.text
    return out.convert(collection, r.list_of(item)).text


def comparison(out: Emitter, node: ast.Node, op: str, left: Code, right: Code) -> str:
    if op in ("in", "not in"):
        test = _membership(out, node, left, right)
        return test if op == "in" else f"(not {test})"
    if left.rep.is_number and right.rep.is_number:
        left, right = common_number(out, [left, right])
        return f"({left.text} {op} {right.text})"
    if op in ("==", "!=") and right.text == "[]" and left.rep.tag is Tag.LIST:
        return f"(len({left.text}) {op} 0)"
    rep = r.join(left.rep, right.rep)
    if rep.tag is not Tag.VALUE and (op in ("==", "!=") or rep.is_ordered):
        one, other = (out.convert(out.readable(code), rep).text for code in (left, right))
        return f"({one} {op} {other})"
    if rep.is_set and op == "<=":
        return f"is_subset({items_as(out, left, rep.item)}, {items_as(out, right, rep.item)})"
    if op in ("==", "!=") and right.text == "{}" and left.rep == r.VALUE:
        return f"({'not ' * (op == '!=')}is_empty({left.text}))"
    return _boxed(out, node, op, left, right)


def _boxed(out: Emitter, node: ast.Node, op: str, left: Code, right: Code) -> str:
    return out.generic(ops.comparison(op), node, [left, right]).text


def as_key(out: Emitter, code: Code, rep: Rep) -> Code | None:
    """The value as a key of this representation, if it is known beforehand to be one or to equal none."""
    if not code.rep.is_key:
        return None
    if r.needs_no_conversion(code.rep, rep):
        return code
    return (
        out.convert(code, rep)
        if r.needs_no_conversion(r.join(code.rep, rep), rep) and rep.is_key and r.join(code.rep, rep).is_key
        else None
    )


def _membership(out: Emitter, node: ast.Node, item: Code, collection: Code) -> str:
    rep = collection.rep
    if rep == r.VALUE:
        return out.at(node, f"has({out.box(item)}, {collection.text})")
    if rep.tag is Tag.MAP and len(rep.axes) == 1:
        collection = keys_of(collection)
    elif not rep.is_iterable or not rep.item.is_key:
        return _boxed(out, node, "in", item, collection)
    key = as_key(out, item, collection.rep.item)
    if key is not None and (collection.rep.tag is not Tag.RANGE or key.rep.tag in (Tag.INT, Tag.ROW)):
        return f"({key.text} in {collection.text})"
    return f"bool(codec.keys_like({out.box(item)}, {collection.text}, {out.constant(collection.rep.item)}))"


def keys_of(table: Code) -> Code:
    """Of a map with one axis."""
    axis = table.rep.axes[0]
    if axis.least is None:
        return Code(table.text, r.list_of(axis.item)._replace(tag=Tag.SET), min(table.shared, 1))
    return Code(f"range({axis.least}, {axis.least} + len({table.text}))", axis)


def assigned(out: Emitter, node: ast.Node, code: Code) -> Code:
    """A value that may stand in a collection."""
    code = out.owned(code)
    return Code(out.at(node, f"assigned({code.text})"), r.VALUE) if code.rep == r.VALUE else code


def display(out: Emitter, node: ast.Display, items: Sequence[Code]) -> Code:
    parts = [assigned(out, node, item) for item in items]
    only = parts[0] if len(parts) == 1 and node.kind != "tuple" else None
    item = r.join_all(part.rep for part in parts)
    rep = {"tuple": r.tuple_of(part.rep for part in parts), "list": r.list_of(item), "set": r.set_of(item)}[node.kind]
    if rep == r.VALUE:
        return replace(out.generic(lambda *values: DISPLAYS[node.kind](values), node, parts), only=only)
    if node.kind == "tuple":
        return Code("(" + "".join(f"{part.text}, " for part in parts) + ")", rep)
    texts = [out.convert(part, item).text for part in parts]
    text = f"[{', '.join(texts)}]" if node.kind == "list" else "{" + ", ".join(f"{each}: None" for each in texts) + "}"
    return Code(text, rep, fresh=1, only=only)


@dataclass(frozen=True)
class Entry:
    """`code` can also be assigned to. It is `levels` deep, and `rest` are the indices that it has not used."""

    code: Code
    levels: int
    rest: Sequence[Code]


def entry_of(out: Emitter, node: ast.Node, target: Code, keys: Sequence[Code]) -> Entry | None:
    """Of a list or a map, by Python's subscript. None if that cannot say it."""
    rep = target.rep
    if rep.tag is Tag.LIST:
        place = keys[0] if keys[0].rep.tag is Tag.INT else out.generic(ops.whole, node, keys[:1], r.INT)
        text = out.at(node, f"{target.text}[{_offset(out, place, 1)}]", keys[:1])
        return Entry(Code(text, rep.item, max(target.shared - 1, 0)), 1, keys[1:])
    indices = _for_axes(out, keys, len(rep.axes)) if rep.tag is Tag.MAP else ()
    if not indices:
        return None
    text = target.text
    for axis, key in zip(rep.axes, indices):
        text = _level(out, text, axis, key)
    code = Code(out.at(node, text, keys), rep.item, max(target.shared - len(rep.axes), 0))
    return Entry(code, len(rep.axes), ())


def _for_axes(out: Emitter, keys: Sequence[Code], count: int) -> Sequence[Code]:
    """One index for each axis, or none. Several indices may stand for one tuple, and a tuple or a row for several."""
    if count == 1:
        return [as_one_key(out, keys)]
    if len(keys) == 1 and keys[0].rep.tag in (Tag.TUPLE, Tag.ROW) and len(keys[0].rep.parts) == count:
        first, later = out.named(keys[0])
        return [part_of(out, later if at else Code(first, later.rep), at) for at in range(count)]
    return keys if len(keys) == count else ()


def as_one_key(out: Emitter, keys: Sequence[Code]) -> Code:
    if len(keys) == 1:
        return keys[0]
    rep = r.tuple_of(key.rep for key in keys)
    texts = [out.box(key) if rep == r.VALUE else out.owned(key).text for key in keys]
    return Code(f"({', '.join(texts)})", rep)


def _level(out: Emitter, text: str, axis: Rep, index: Code) -> str:
    key = as_key(out, index, axis.item)
    if key is not None and axis.least is None:
        return f"{text}[{key.text}]"
    if key is not None and axis.least is not None and key.rep.tag in (Tag.INT, Tag.ROW):
        return f"{text}[{_offset(out, key, axis.least)}]"
    first, level = out.named(Code(text, r.VALUE))
    return f"{first}[codec.subscript({out.box(index)}, {level.text}, {out.constant(axis)})]"


def _offset(out: Emitter, key: Code, start: int) -> str:
    """Python would count a negative offset from the end, so that is made to fail."""
    offset = Code(f"{key.text} - {start}" if start else key.text, r.INT)
    if key.rep.tag is Tag.ROW or (key.rep.least is not None and key.rep.least >= start):
        return offset.text
    first, later = out.named(offset)
    return f"{later.text} if {first} >= 0 else {MISSING}"


def index(out: Emitter, node: ast.Node, target: Code, keys: Sequence[Code]) -> Code:
    if not keys:
        return target
    rep, position = target.rep, int(keys[0].text) if keys[0].text.isdigit() else 0
    if entry := entry_of(out, node, target, keys):
        return index(out, node, entry.code, entry.rest)
    if rep.tag in (Tag.TUPLE, Tag.ROW) and 1 <= position <= len(rep.parts):
        return index(out, node, part_of(out, target, position - 1), keys[1:])
    if rep == r.VALUE and target.shared:
        return Code(out.at(node, f"peek({target.text}, {', '.join(map(out.box, keys))})"), r.VALUE, 1)
    return out.generic(ops.index, node, [target, *keys], _entry_rep(rep, len(keys)))


def _entry_rep(rep: Rep, count: int) -> Rep:
    if rep == r.EMPTY or rep.tag is Tag.MAP or (rep.is_set and count == 1):
        return rep.item
    return r.join_all(rep.parts) if rep.tag in (Tag.TUPLE, Tag.ROW) and count == 1 else r.VALUE


def part_of(out: Emitter, whole: Code, at: int) -> Code:
    """An item of a tuple, or a cell of a row."""
    if whole.rep.tag is Tag.TUPLE:
        return Code(f"{whole.text}[{at}]", whole.rep.parts[at])
    return Code(f"{out.once(f'codec.column({out.constant(whole.rep)}, {at})')}[{whole.text}]", whole.rep.parts[at])


def items_of(out: Emitter, node: ast.Node, source: Code) -> Code:
    """What `for` runs over, as a `list`, a `dict` or a `range`."""
    rep = source.rep
    if rep.is_iterable:
        return source
    if rep.tag is Tag.MAP and len(rep.axes) == 1:
        return keys_of(source)
    item = r.VALUE
    if rep.tag is Tag.MAP:
        item = r.tuple_of(axis.item for axis in rep.axes)
    elif rep.tag in (Tag.TUPLE, Tag.ROW, Tag.NEVER):
        item = r.join_all(rep.parts)
    item = item if r.list_of(item) != r.VALUE else r.VALUE
    boxed = out.generic(ops.elements, node, [source]).text
    return Code(f"{out.converter(r.VALUE, r.list_of(item))}({boxed})", r.list_of(item), fresh=1)
