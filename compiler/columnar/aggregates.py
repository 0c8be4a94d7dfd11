"""The aggregates on columns.

Each takes a collection per row, whose items are guarded by literals, and gives a sum, a clause, a maximum gate or the
first best item.
"""

import numpy as np

from ...grammar.errors import SpecError
from ..ir.circuit import Circuit
from ..ir.gates import Maximum
from ..ir.linear_exprs import FALSE, TRUE, Lin, Lits
from ..runtime.builtins import by_rising_key, nothing_to_choose
from ..runtime.operators import out_of_range, whole
from ..runtime.values import Row, Set, Value
from ..runtime.vectors import Array, Column, Picked, Tuples, Vec, spread, starts_of
from . import coercion
from . import constant_columns as data
from .comparisons import relate
from .decision_columns import Bag, Cases, Measure


def fold(circuit: Circuit, name: str, source: Bag) -> Column:
    """`sum`, `count`, `all` or `any`."""
    if name == "count" and not source.literals.any():
        return Vec(source.counts)
    _, items, literals = source.flat()
    if name == "count":
        return Lin.of_literals(literals).sum_runs(source.counts)
    if name == "sum":
        return circuit.gated(literals, coercion.number(circuit, items)).sum_runs(source.counts)
    holds = coercion.truth(circuit, items)
    if name == "any":
        return Lits(circuit.any_of(source.counts, circuit.both(literals, holds)))
    return Lits(circuit.all_of(source.counts, circuit.either(literals ^ 1, holds)))


def emptiness(circuit: Circuit, source: Bag) -> Array:
    return circuit.any_of(source.counts, source.literals[spread(source.first, source.counts)[1]]) ^ 1


def require_items(circuit: Circuit, name: str, source: Bag) -> None:
    empty = emptiness(circuit, source)
    if (empty == TRUE).any():
        raise nothing_to_choose(name)
    if (empty != FALSE).any():
        raise SpecError(f"decisions could leave this `{name}` empty", fix="end the generator with `default VALUE`")


def extended(circuit: Circuit, source: Bag, rows: Array, extra: Column, literals: Array) -> Bag:
    """With one more item at the end of each of these rows."""
    owner, items, holds = source.flat()
    owner = np.concatenate([owner, rows])
    order = np.argsort(owner, kind="stable")
    items = coercion.concat(circuit, [items, extra]).take(order)
    return Bag.of(np.bincount(owner, minlength=len(source)), items, np.concatenate([holds, literals])[order])


def extreme(circuit: Circuit, name: str, source: Bag) -> Column:
    """`min` or `max` of collections that are never empty."""
    _, items, literals = source.flat()
    unbounded = isinstance(items, Measure) or not coercion.is_numeric(items)
    if unbounded or (isinstance(items, Cases) and (source.counts == 1).all()):
        return coercion.choose(circuit, source.counts, winners(circuit, name, source), items)
    values = coercion.number(circuit, items)
    if values.known and not literals.any():
        return values.const.reduce_runs(np.maximum if name == "max" else np.minimum, source.counts)
    greatest = Lin.of_nodes(circuit.add(Maximum(source.counts, literals, values if name == "max" else -values)))
    return greatest if name == "max" else -greatest


def _has_sets(keys: Column) -> bool:
    """Inclusion is no total order, so the best of sets is not the one that none beats."""
    if isinstance(keys, Tuples):
        return any(map(_has_sets, keys.parts))
    if isinstance(keys, Bag | Cases):
        return (isinstance(keys, Bag) and keys.is_set) or _has_sets(keys.items)
    return keys.known and not coercion.is_numeric(keys) and any(map(_is_or_holds_set, data.distinct(keys)[0]))


def _is_or_holds_set(value: Value) -> bool:
    return isinstance(value, Set) or (isinstance(value, tuple | Row) and any(map(_is_or_holds_set, value)))


def _beaten_by(circuit: Circuit, name: str, keys: Bag) -> tuple[Array, Array]:
    """For each item, and each item of its row: how many there are, and whether the latter is there and goes first."""
    owner, items, literals = keys.flat()
    if _has_sets(items):
        raise coercion.unsupported("a best of sets that depend on decisions")
    counts = keys.counts[owner]
    mine, rival = spread(starts_of(keys.counts)[owner], counts)
    op = ">" if name.endswith("max") else "<"
    ahead = np.full(len(mine), FALSE)
    for pairs, test in ((np.flatnonzero(rival < mine), op + "="), (np.flatnonzero(rival > mine), op)):
        ahead[pairs] = relate(circuit, test, items.take(rival[pairs]), items.take(mine[pairs]))
    return counts, circuit.both(literals[rival], ahead)


def winners(circuit: Circuit, name: str, keys: Bag) -> Array:
    """For each item, whether it is the first with the best key."""
    return circuit.both(keys.flat()[2], circuit.any_of(*_beaten_by(circuit, name, keys)) ^ 1)


def sorted_by(circuit: Circuit, keys: Bag, items: Column) -> Bag:
    owner, values, literals = keys.flat()
    if values.known:
        order = np.array(by_rising_key(zip(zip(owner.tolist(), values.tolist()), range(len(owner)))), np.int64)
        return Bag.of(keys.counts, items.take(order), literals[order])
    counts, ahead = _beaten_by(circuit, "min", keys)
    ranks, first = Lin.of_literals(ahead).sum_runs(counts), starts_of(keys.counts)[owner]
    slot, candidate = spread(first, counts)
    there = circuit.compare(ranks.take(candidate).shifted(Vec(first[slot] - slot)), "==")
    if literals.any():
        return Bag.of(keys.counts**2, items.take(candidate), circuit.both(there, literals[candidate]))
    return Bag.of(keys.counts, coercion.choose(circuit, counts, there, items.take(candidate)))


def item_at(circuit: Circuit, source: Bag, places: Column) -> Column:
    """Indexing, from 1, by known places."""
    if source.literals.any():
        raise coercion.unsupported("an index into a list whose length depends on decisions")
    values, codes = data.distinct(places)
    offsets = np.array([min(max(whole(value), 0), 1 << 40) for value in values], np.int64)[codes] - 1
    wrong = np.flatnonzero((offsets < 0) | (offsets >= source.counts))
    if len(wrong):
        raise out_of_range([Picked(values, codes).at(int(wrong[0]))])
    return source.items.take(source.first + offsets)
