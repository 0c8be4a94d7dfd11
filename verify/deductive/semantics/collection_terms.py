"""Rows, indices, and the operators on sets and lists, for an instance of any size."""

from collections.abc import Sequence
from dataclasses import replace

from ....grammar import syntax as ast
from ....grammar.quoting import one_line
from ..logic import logic_terms as terms
from ..logic.binders import for_all, substitute, unused
from ..logic.logic_terms import INT, ONE, ZERO, Term, Unsupported, all_of, implies
from ..semantics import abstract_values as values
from ..semantics.abstract_values import Collection, Mapped, Partial, Value
from ..semantics.obligations import Obligations


def _is_row(log: Obligations, value: Value) -> bool:
    return isinstance(value, Term) and value.sort in log.columns


def field(log: Obligations, row: Value, name: str) -> Value:
    if not isinstance(row, Term) or row.sort not in log.columns or name not in log.columns[row.sort][1]:
        raise Unsupported(f"this need not be a row with a column `{name}`")
    variable, columns = log.columns[row.sort]
    return values.replaced(columns[name], {variable: row})


def cells(log: Obligations, value: Value) -> Value:
    """A row as a tuple, and anything else as it is."""
    if isinstance(value, Term) and value.sort in log.columns:
        return tuple(field(log, value, name) for name in log.columns[value.sort][1])
    return value


def equal(log: Obligations, left: Value, right: Value) -> Term:
    if _is_row(log, left) != _is_row(log, right) and not isinstance(left, Partial) and not isinstance(right, Partial):
        left, right = cells(log, left), cells(log, right)
    return values.equal(left, right)


def contains(log: Obligations, collection: Value, value: Value) -> Term:
    items = elements(log, collection)
    if isinstance(value, tuple) and _is_row(log, items.item):
        items = replace(items, item=cells(log, items.item))
    return values.contains(items, value)


def elements(log: Obligations, value: Value) -> Collection:
    """What `for` runs over."""
    value = cells(log, value)
    if isinstance(value, tuple):
        return values.written_list(value)
    if isinstance(value, Mapped):
        place = value.value if value.is_permutation else value.keys.key
        if isinstance(place, Partial):
            raise Unsupported("a permutation may not be assigned yet")
        orders = () if value.is_permutation else value.keys.orders
        return replace(value.keys, is_set=False, key=place if isinstance(place, Term) else None, orders=orders)
    if not isinstance(value, Collection):
        raise Unsupported("this need not be a collection")
    return value


def combinations(sources: Sequence[Collection], condition: Term) -> Collection:
    """The list of each combination of the sources' items that meets the condition."""
    if len(sources) == 1:
        length = sources[0].length if condition is terms.TRUE else None
        return replace(sources[0], guard=sources[0].guard & condition, is_set=False, length=length)
    return Collection(
        tuple(x for source in sources for x in source.variables),
        all_of([condition, *(source.guard for source in sources)]),
        tuple(source.item for source in sources),
        False,
        tuple(order for source in sources for order in source.orders) if all(s.orders for s in sources) else (),
    )


def place_function(log: Obligations, items: Collection) -> tuple[Term, tuple[Term, ...], Term]:
    """The place of each item, from 1; and each variable's value at a place, with the variable for that place."""
    place = unused(INT, [*items.variables, *log.parameters])
    name = values.opened(replace(items, item=(), is_set=False), ())
    outer = sorted(values.free_in(name), key=terms.rank)
    if name not in log.enumerations or not items.orders:
        outer = outer if items.orders else list(log.parameters)
        log.enumerations[name] = log.symbol("place", INT), *(log.symbol("item", x.sort) for x in items.variables)
    first, *others = log.enumerations[name]
    there = tuple(terms.apply(symbol, *outer, place) for symbol in others)
    position, at_place = terms.apply(first, *outer, *items.variables), dict(zip(items.variables, there))
    length, label = values.size(items), "each item of a list has one place"
    back = all_of(terms.equal(substitute(each, {place: position}), x) for x, each in at_place.items())
    log.assume(for_all(items.variables, implies(items.guard, back & (position >= ONE) & (position <= length))), label)
    found = substitute(items.guard, at_place) & terms.equal(substitute(position, at_place), place)
    log.assume(for_all([place], implies((place >= ONE) & (place <= length), found)), label)
    if items.key is not None:
        other = dict(
            zip(items.variables, values.new_variables((x.sort for x in items.variables), [*at_place, *log.parameters]))
        )
        earlier = items.guard & substitute(items.guard, other) & (position <= substitute(position, other))
        log.assume(
            for_all([*other, *other.values()], implies(earlier, items.key <= substitute(items.key, other))), label
        )
    return position, there, place


def by_place(log: Obligations, collection: Collection) -> Collection:
    """The same items, as a list that can be indexed."""
    if collection.length is not None or values.is_blank(collection):
        return replace(collection, is_set=False)
    items = values.opened(collection, log.parameters)
    _, there, place = place_function(log, items)
    return values.positional(values.size(items), place, values.replaced(items.item, dict(zip(items.variables, there))))


def key_of(log: Obligations, mapped: Mapped, indices: Sequence[Value]) -> Value:
    key = indices[0] if len(indices) == 1 else tuple(indices)
    return cells(log, key) if isinstance(mapped.keys.item, tuple) else key


def list_place(log: Obligations, items: Collection, place: Value, node: ast.Node) -> Term:
    if not isinstance(place, Term) or place.sort is not INT or values.is_blank(items):
        raise Unsupported("an index need not be a place in this list")
    inside = (place >= ONE) & (place <= values.size(items))
    log.require_defined(inside, node, f"the index of `{one_line(node)}` is in range", True)
    return place


def index(log: Obligations, target: Value, indices: Sequence[Value], node: ast.Node) -> Value:
    if isinstance(target, Mapped):
        key = key_of(log, target, indices)
        found = values.entry(target, key)
        log.require_defined(
            values.contains(target.keys, key), node, f"the index of `{one_line(node)}` is in range", True
        )
        return found
    target, place = cells(log, target), indices[0]
    constant = terms.constant_of(place) if isinstance(place, Term) else None
    if isinstance(target, tuple) and isinstance(constant, int) and 1 <= constant <= len(target):
        found = target[constant - 1]
    else:
        items = by_place(log, elements(log, target))
        found = values.item_at(items, list_place(log, items, place, node))
    return index(log, found, indices[1:], node) if indices[1:] else found


def sliced(log: Obligations, items: Collection, low: Term, high: Term, node: ast.Node) -> Collection:
    inside = (low > high) | ((low >= ONE) & (high <= values.size(items)))
    log.require_defined(inside, node, f"the slice `{one_line(node)}` is in range")
    if values.is_blank(items):
        return items
    items = by_place(log, items)
    place = unused(INT, values.free_in(items, low, high))
    length = terms.if_else(low <= high, high - low + ONE, ZERO)
    return values.positional(length, place, values.item_at(items, place + low - ONE))


def _joined(log: Obligations, left: Collection, right: Collection) -> Collection:
    if values.is_blank(left) or values.is_blank(right):
        return right if values.is_blank(left) else left
    left, right = by_place(log, left), by_place(log, right)
    place, middle = unused(INT, values.free_in(left, right)), values.size(left)
    item = values.choose(place <= middle, values.item_at(left, place), values.item_at(right, place - middle))
    if right.length is ONE:  # As an equation, which sums can single out.
        item = values.choose(terms.equal(place, middle + ONE), values.item_at(right, ONE), values.item_at(left, place))
    return values.positional(middle + values.size(right), place, item)


def operate(log: Obligations, op: str, left: Value, right: Value) -> Value:
    if isinstance(left, Mapped) and left.growing and op == "-":
        inner = values.opened_map(left, values.free_in(right))
        gone = values.contains(elements(log, right), inner.keys.item)
        values.aligned(inner.keys, elements(log, right))  # They are of one type.
        return replace(inner, keys=replace(inner.keys, guard=inner.keys.guard & ~gone))
    if isinstance(left, Mapped) and op in "+-":
        raise Unsupported(f"`{op}` on a map is not covered")
    one, other = elements(log, left), elements(log, right)
    if op == "+":
        if one.is_set or other.is_set or not isinstance(right, Collection):
            raise Unsupported("`+` joins lists only")
        return _joined(log, one, other)
    if op != "|":
        return log.ordered(values.restricted(one, other, op == "&"))
    both, in_one, in_other = values.aligned(one, other)
    return log.ordered(replace(both, guard=in_one | in_other))


def reverse(log: Obligations, items: Collection) -> Collection:
    if items.length is not None:
        place = items.variables[0]
        return values.positional(items.length, place, values.item_at(items, items.length + ONE - place))
    key = None if items.key is None else ZERO - items.key
    return log.ordered(replace(items, is_set=False, orders=(), key=key))
