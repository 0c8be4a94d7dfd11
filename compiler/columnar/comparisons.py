"""Comparisons and membership. Each takes two columns of any kind, and gives a literal for each row."""

from collections.abc import Sequence

import numpy as np

from ..ir.circuit import Circuit
from ..ir.gates import Before, Options
from ..ir.linear_exprs import FALSE, TRUE, Lits
from ..runtime import operators as ops
from ..runtime.values import Row, Set, Subset
from ..runtime.vectors import Array, Column, Picked, Same, Tuples, Vec
from . import coercion
from . import constant_columns as data
from . import graph_constraints as measures
from . import positions as places
from .decision_columns import Bag, Cases, Indexed, Measure, Order, Place, Runs

_MIRROR = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}


def relate(circuit: Circuit, op: str, left: Column, right: Column) -> Array:
    if not len(left):
        return np.zeros(0, np.int64)
    if op in ("in", "not in"):
        return contains(circuit, left, right, op == "not in")
    if op in ("==", "!="):
        return _equal(circuit, left, right, op == "!=")
    return _less(circuit, op, left, right) if op[0] == "<" else _less(circuit, _MIRROR[op], right, left)


def _split(circuit: Circuit, op: str, sides: Sequence[Column], place: int, tight: bool = False) -> Array:
    found = coercion.by_cases(circuit, sides, place, lambda each: Lits(relate(circuit, op, *each)), tight)
    return coercion.truth(circuit, found)


def _same_order(left: Column, right: Column) -> bool:
    if not (isinstance(left, Place) and isinstance(right, Place)):
        return False
    return bool(((left.order.first == right.order.first) & (left.order.sizes == right.order.sizes)).all())


def _two_decisions(left: Column, right: Column) -> bool:
    return isinstance(left, Cases) and isinstance(right, Cases) and left.decided and right.decided


def _two_plain_decisions(left: Column, right: Column) -> bool:
    return all(isinstance(side, Cases) and side.decided and not side.relabelled for side in (left, right))


def _equal(circuit: Circuit, left: Column, right: Column, negated: bool) -> Array:
    if left.known and right.known:
        return data.equal(left, right) ^ negated
    for side, other in ((left, right), (right, left)):
        if isinstance(side, Lits) and not side.known and other.known and coercion.are_truths(other):
            return side.codes ^ data.truths(other) ^ negated
    if isinstance(right, Cases) and not isinstance(left, Cases):
        left, right = right, left
    if isinstance(left, Cases) and right.known:
        return _among(circuit, right, left) ^ negated
    if isinstance(left, Place) and isinstance(right, Place) and _same_order(left, right):
        return Lits.of((left.element == right.element) != negated).codes
    return _equal_values(circuit, left, right, negated)


def _equal_values(circuit: Circuit, left: Column, right: Column, negated: bool) -> Array:
    op = "!=" if negated else "=="
    for place, side in enumerate((left, right)):
        if isinstance(side, Measure) and coercion.is_numeric(other := (right, left)[place]) and other.known:
            return circuit.both(relate(circuit, "<=", side, other), relate(circuit, ">=", side, other)) ^ negated
        if isinstance(side, Measure) or (isinstance(side, Cases) and not coercion.is_numeric(side)):
            return _split(circuit, op, [left, right], place, _two_plain_decisions(left, right))
    if isinstance(right, Cases):
        return _split(circuit, op, [left, right], 0, _two_plain_decisions(left, right))
    if coercion.is_numeric(left) and coercion.is_numeric(right):
        return places.is_zero(circuit, coercion.number(circuit, left) - coercion.number(circuit, right)) ^ negated
    return _equal_collections(circuit, left, right) ^ negated


def _equal_collections(circuit: Circuit, left: Column, right: Column) -> Array:
    if any(not side.known and coercion.is_numeric(side) for side in (left, right)):
        return _split(circuit, "==", [left, right], int(left.known))
    if isinstance(left, Indexed | Order) or isinstance(right, Indexed | Order):
        raise coercion.unsupported("comparing whole maps of decisions")
    if any(isinstance(side, Tuples) and any(isinstance(x, Bag | Tuples) for x in side.parts) for side in (left, right)):
        return _equal_tuples(circuit, left, right)
    one, other = coercion.bag(circuit, left), coercion.bag(circuit, right)
    _require_comparable(circuit, one, other)
    if one.is_set != other.is_set:
        return np.full(len(left), FALSE)
    if one.is_set:
        return circuit.both(_within(circuit, one, other), _within(circuit, other, one))
    if one.literals.any() or other.literals.any():
        raise coercion.unsupported("comparing lists whose lengths depend on decisions")
    result, rows = np.full(len(left), FALSE), np.flatnonzero(one.counts == other.counts)
    alike = relate(circuit, "==", one.take(rows).flat()[1], other.take(rows).flat()[1])
    result[rows] = circuit.all_of(one.counts[rows], alike)
    return result


def _equal_tuples(circuit: Circuit, left: Column, right: Column) -> Array:
    """Part by part, since parts of several kinds do not go into one column."""
    length = next(len(side.parts) for side in (left, right) if isinstance(side, Tuples))
    pairs = list(zip(*(coercion.unpack(circuit, side, length) for side in (left, right))))
    if any(bool(_rows_in(one)) != bool(_rows_in(other)) for one, other in pairs):
        raise coercion.unsupported("comparing a row with a tuple inside a tuple")
    return circuit.both(*(relate(circuit, "==", *pair) for pair in pairs))


def _rows_in(column: Column) -> set[Row]:
    items = column.items if isinstance(column, Cases) else column
    return {value for value in data.distinct(items)[0] if type(value) is Row} if items.known else set()


def _require_comparable(circuit: Circuit, one: Bag, other: Bag) -> None:
    """A row equals the tuple of its cells; but not inside a list, and two such rows count twice in a set."""
    if circuit.mixes_sets_and_lists and not (one.is_set and other.is_set):
        raise coercion.unsupported("comparing what may be either a set or a list")
    mine, theirs = _rows_in(one.items), _rows_in(other.items)
    if bool(mine) != bool(theirs) and len(one.items) and len(other.items):
        rows = mine | theirs
        if not (one.is_set and other.is_set) or len({row.cells for row in rows}) < len(rows):
            raise coercion.unsupported("comparing these rows with tuples")


def _within(circuit: Circuit, small: Bag, large: Bag) -> Array:
    owner, items, literals = small.flat()
    return circuit.all_of(small.counts, circuit.either(literals ^ 1, relate(circuit, "in", items, large.take(owner))))


def _less(circuit: Circuit, op: str, left: Column, right: Column) -> Array:
    strict = op == "<"
    if not (coercion.is_numeric(left) and coercion.is_numeric(right)):
        return _less_than_other(circuit, op, left, right)
    if left.known and right.known:
        return Lits.of(data.numbers(left).compare(ops.ORDERS[op], data.numbers(right))).codes
    if isinstance(left, Place) and isinstance(right, Place) and _same_order(left, right):
        before = left.order.before
        return before(left.element, right.element) if strict else before(right.element, left.element) ^ 1
    if isinstance(left, Measure) and right.known:
        return measures.at_least(circuit, left, data.numbers(right).tolist(), not strict) ^ 1
    if isinstance(right, Measure) and left.known:
        return measures.at_least(circuit, right, data.numbers(left).tolist(), strict)
    for place, (side, other) in enumerate(((left, right), (right, left))):
        if isinstance(side, Measure) or (isinstance(side, Cases) and other.known):
            return _split(circuit, op, [left, right], place)
    if isinstance(left, Cases) and isinstance(right, Cases) and _two_decisions(left, right):
        one_decision = left.literals[left.first] == right.literals[right.first]
        same, apart = np.flatnonzero(one_decision), np.flatnonzero(~one_decision)
        (_, mine, literals), theirs = left.take(same).flat(), right.take(same).flat()[1]
        result, holds = np.full(len(left), FALSE), relate(circuit, op, mine, theirs) == TRUE
        result[same] = circuit.any_of(left.counts[same], np.where(holds, literals, FALSE))
        result[apart] = 2 * circuit.add(Before(_options(left.take(apart)), _options(right.take(apart)), strict))
        return result
    return circuit.compare(coercion.number(circuit, left) - coercion.number(circuit, right), op)


def _options(column: Cases) -> Options:
    _, items, literals = column.flat()
    return Options(column.counts, literals, data.numbers(items))


def _less_than_other(circuit: Circuit, op: str, left: Column, right: Column) -> Array:
    """Sets by inclusion, tuples by their first difference, and text."""
    sides = (left, right)
    if any(isinstance(side, Bag) and side.is_set and not side.known for side in sides):
        small, large = coercion.bag(circuit, left), coercion.bag(circuit, right)
        if op == "<":
            _require_comparable(circuit, small, large)
        within = _within(circuit, small, large)
        return circuit.both(within, _within(circuit, large, small) ^ 1) if op == "<" else within
    if lengths := [len(side.parts) for side in sides if isinstance(side, Tuples) and not side.known]:
        result = np.full(len(left), FALSE if op == "<" else TRUE)
        for one, other in reversed(list(zip(*(coercion.unpack(circuit, side, lengths[0]) for side in sides)))):
            tied = circuit.both(relate(circuit, "<=", one, other), result)
            result = circuit.either(relate(circuit, "<", one, other), tied)
        return result
    return coercion.truth(circuit, coercion.lift(circuit, ops.comparison(op), sides, len(left)))


def contains(circuit: Circuit, items: Column, collections: Column, negated: bool) -> Array:
    if items.known and collections.known:
        return data.contains(items, collections) ^ negated
    if isinstance(items, Cases | Measure):
        return _split(circuit, "not in" if negated else "in", [items, collections], 0)
    whole = collections.value if isinstance(collections, Same) else None
    if isinstance(whole, Set) and not isinstance(whole, Subset) and isinstance(whole.items, range) and len(whole) > 2:
        return _in_range(circuit, items, whole.items) ^ negated
    return _among(circuit, items, coercion.bag(circuit, collections)) ^ negated


def _in_range(circuit: Circuit, items: Column, span: range) -> Array:
    value = coercion.number(circuit, items)
    tests = [circuit.compare(-value.shifted(-span[0]), "<="), circuit.compare(value.shifted(-span[-1]), "<=")]
    if not circuit.ranges().as_node(value).integral.all():
        tests.append(circuit.compare(value - circuit.floor(value), "<="))
    return circuit.both(*tests)


def _among(circuit: Circuit, items: Column, runs: Runs) -> Array:
    """Whether an item whose literal holds equals the row's item."""
    if runs.pool is not None and items.known and _is_plain(items, runs.pool):
        positions = runs.pool.positions(items)
        if not len(runs.pool):
            return np.full(len(items), FALSE)
        return np.where(positions < 0, FALSE, runs.literals[runs.first + np.maximum(positions, 0)])
    owner, members, literals = runs.flat()
    return circuit.any_of(runs.counts, circuit.both(literals, relate(circuit, "==", items.take(owner), members)))


def _is_plain(items: Column, pool: Set) -> bool:
    """Whether each item can match at most one member, and can be looked up."""
    if isinstance(items, Picked) and items.pool is pool:
        return True
    if pool.has_rows:
        return all(type(value) is Row for value in data.distinct(items)[0])
    return not isinstance(items, Vec) or items.rational
