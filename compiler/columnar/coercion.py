"""Takes a column of one kind, and gives it as numbers, truths, cases or collections.

A function with no rule of its own is applied by case splitting.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ...grammar.errors import SpecError
from ..ir.circuit import Circuit
from ..ir.gates import Select
from ..ir.linear_exprs import FALSE, TRUE, Lin, Lits
from ..runtime import operators as ops
from ..runtime.numbers import INFINITY
from ..runtime.values import Map, Set, Value
from ..runtime.vectors import Array, Column, Picked, Same, Tuples, Vec, spread, starts_of
from . import constant_columns as data
from . import graph_constraints as measures
from . import positions as places
from .decision_columns import NOTHING, Bag, Cases, Indexed, Measure, Order, Place
from .direct_encoding import levels


def unsupported(what: str) -> SpecError:
    return SpecError(f"{what} has no linear form")


def is_numeric(column: Column) -> bool:
    if column.known or isinstance(column, Cases):
        return data.as_numbers(column.items if isinstance(column, Cases) else column) is not None
    return isinstance(column, Lin | Lits | Place | Measure)


def may_exceed_all(column: Column) -> bool:
    items = column.items if isinstance(column, Cases) else None
    return isinstance(items, Picked | Same) and any(value is INFINITY for value in data.distinct(items)[0])


def _may_be_infinite(column: Column) -> bool:
    if isinstance(column, Measure):
        return measures.may_be_infinite(column)
    return any(value is INFINITY for value in data.distinct(column)[0]) if column.known else may_exceed_all(column)


def number(circuit: Circuit, column: Column) -> Lin:
    if isinstance(column, Lin):
        return column
    if isinstance(column, Lits):
        return Lin.of_literals(column.codes)
    if column.known or not len(column):
        return Lin.constant(data.numbers(column if len(column) else NOTHING))
    if isinstance(column, Cases):
        owner, items, literals = column.flat()
        if may_exceed_all(column):  # Arithmetic on infinity is an error, so that any number may stand for it.
            finite = np.array([value is not INFINITY for value in items.tolist()])
            values = data.numbers(data.apply(lambda value: 0 if value is INFINITY else value, [items], len(items)))
            large = values.take(finite).reduce_runs(np.maximum, np.bincount(owner[finite], minlength=len(column))) + 1
            items = values.where(finite, large.take(owner))
        return Lin.of_nodes(circuit.add(Select(column.counts, literals, Lin.constant(data.numbers(items)))))
    if isinstance(column, Place):
        return places.position(circuit, column)
    if isinstance(column, Measure):
        return measures.as_number(circuit, column)
    raise SpecError("expected a number")


def truth(circuit: Circuit, column: Column) -> Array:
    if isinstance(column, Lits) or column.known:
        return data.truths(column)
    return truth(circuit, by_cases(circuit, [column], 0, lambda known: Lits(data.truths(known[0]))))


def cases(circuit: Circuit, column: Column) -> Cases:
    """Each value that the column can take, with a literal."""
    size = len(column)
    if isinstance(column, Cases):
        return column
    if column.known:
        return Cases(np.arange(size), np.ones(size, np.int64), column, np.full(size, TRUE))
    if isinstance(column, Lits):
        literals = np.stack([column.codes ^ 1, column.codes], axis=1).ravel()
        return _possible(np.full(size, 2), Picked((False, True), np.arange(2 * size) % 2), literals)
    if isinstance(column, Measure):
        return _possible(*measures.as_cases(circuit, column))
    if isinstance(column, Tuples):
        owner, parts, literals = np.arange(size), list(column.parts), np.full(size, TRUE)
        for place in range(len(parts)):
            rows, known, holds = cases(circuit, parts[place]).flat()
            parts = [known if each == place else part.take(rows) for each, part in enumerate(parts)]
            owner, literals = owner[rows], circuit.both(literals[rows], holds)
        return _possible(np.bincount(owner, minlength=size), Tuples(parts), literals)
    if not isinstance(column, Lin | Place):
        raise unsupported("this use of a collection that depends on decisions")
    return _possible(*levels(circuit, number(circuit, column)))


def _possible(counts: Array, items: Column, literals: Array) -> Cases:
    kept = literals != FALSE
    start = starts_of(kept)[starts_of(counts)]
    return Cases(start[:-1], np.diff(start), items.take(np.flatnonzero(kept)), literals[kept])


def by_cases(
    circuit: Circuit,
    columns: Sequence[Column],
    place: int,
    function: Callable[[Sequence[Column]], Column],
    tight: bool = False,
) -> Column:
    """Call the function with each value that one of the columns can take, and choose among the results."""
    options = cases(circuit, columns[place])
    owner, known, literals = options.flat()
    results = function([known if each == place else column.take(owner) for each, column in enumerate(columns)])
    chosen = choose(circuit, options.counts, literals, results, tight)
    if isinstance(chosen, Cases) and options.decided and results.known:
        return replace(chosen, decided=True, relabelled=True)
    return chosen


def lift(circuit: Circuit, function: Callable[..., Value], columns: Sequence[Column], size: int) -> Column:
    """Any scalar function, on columns of any kind."""
    for place, column in enumerate(columns):
        if not column.known:
            return by_cases(circuit, columns, place, lambda known: lift(circuit, function, known, len(known[0])))
    return data.apply(function, columns, size) if size else NOTHING


def choose(circuit: Circuit, counts: Array, literals: Array, values: Column, tight: bool = False) -> Column:
    """From each run of values, the one whose literal holds. Exactly one does."""
    owner = np.repeat(np.arange(len(counts)), counts)
    if (counts == 1).all():
        return values
    if isinstance(values, Lits) or (values.known and len(values) and are_truths(values)):
        holds = data.truths(values)
        if values.known:
            return Lits(circuit.any_of(counts, np.where(holds == TRUE, literals, FALSE)))
        return Lits(circuit.all_of(counts, circuit.either(literals ^ 1, holds), tight))
    if values.known:
        return _possible(counts, values, literals)
    if isinstance(values, Tuples):
        return Tuples([choose(circuit, counts, literals, part) for part in values.parts])
    if is_numeric(values) and not isinstance(values, Measure | Cases):
        return Lin.of_nodes(circuit.add(Select(counts, literals, number(circuit, values))))
    inner = values if isinstance(values, Bag) else cases(circuit, values)
    rows, items, holds = inner.flat()
    counts, holds = np.bincount(owner[rows], minlength=len(counts)), circuit.both(literals[rows], holds)
    return Bag.of(counts, items, holds, inner.is_set) if isinstance(inner, Bag) else _possible(counts, items, holds)


def are_truths(column: Column) -> bool:
    return type(column.at(0)) is bool and all(type(value) is bool for value in data.distinct(column)[0])


def bag(circuit: Circuit, column: Column, view: data.View = ops.elements) -> Bag:
    """Collections, item by item. `view` says what the items of a map are."""
    if isinstance(column, Bag):
        return column
    if column.known:
        return data.bag(column, view)
    size = len(column)
    if isinstance(column, Indexed):
        whole = column.value
        items = data.bag(Picked.of([Map(whole.keys, [0] * len(whole))])).items
        run = Bag.of(np.array([len(whole)]), items if view is ops.elements else whole.column)
        return run.take(np.zeros(size, np.int64))
    if isinstance(column, Order) and view is not ops.elements:
        owner, element = spread(np.zeros(size, np.int64), column.sizes)
        return Bag.of(column.sizes, Place(column.take(owner), element))
    if isinstance(column, Tuples):
        return listed(circuit, column.parts, size)
    if not isinstance(column, Cases):
        raise unsupported("running over this value")
    owner, collections, literals = column.flat()
    inner = data.bag(collections, view)
    rows, items, _ = inner.flat()
    return Bag.of(np.bincount(owner[rows], minlength=size), items, literals[rows], inner.is_set)


def listed(circuit: Circuit, parts: Sequence[Column], size: int) -> Bag:
    """For each row, the list of its value in each column."""
    order = np.arange(len(parts) * size).reshape(len(parts), size).T.ravel()
    return Bag.of(np.full(size, len(parts)), concat(circuit, parts).take(order))


def concat(circuit: Circuit, parts: Sequence[Column]) -> Column:
    parts = [part for part in parts if len(part)]
    if len(parts) < 2:
        return parts[0] if parts else NOTHING
    if all(isinstance(part, Lits) or (part.known and are_truths(part)) for part in parts):
        return Lits(np.concatenate([data.truths(part) for part in parts]))
    pools = {id(part.pool) if isinstance(part, Picked) else None for part in parts}
    if len(pools) == 1 and isinstance(parts[0], Picked):
        return Picked(parts[0].pool, np.concatenate([part.codes for part in parts if isinstance(part, Picked)]))
    discrete = all(part.known or isinstance(part, Cases | Measure) for part in parts)
    if all(part.known for part in parts):
        if all(is_numeric(part) and type(part.at(0)) is not bool for part in parts):
            return Vec.concat([data.numbers(part) for part in parts])
        return data.column_of([value for part in parts for value in part.tolist()])
    discrete = discrete or any(map(_may_be_infinite, parts))  # No number can stand for infinity in a comparison.
    if not discrete and all(is_numeric(part) for part in parts):
        return Lin.concat([number(circuit, part) for part in parts])
    if lengths := [len(part.parts) for part in parts if isinstance(part, Tuples)]:
        cells = zip(*(unpack(circuit, part, lengths[0]) for part in parts))
        return Tuples([concat(circuit, each) for each in cells])
    return _concat_runs(circuit, parts, discrete)


def may_be_map(column: Column) -> bool:
    items = column.items if isinstance(column, Cases) else column
    return isinstance(items, Indexed | Order) or (
        items.known and any(isinstance(x, Map) for x in data.distinct(items)[0])
    )


def _concat_runs(circuit: Circuit, parts: Sequence[Column], discrete: bool) -> Column:
    if not discrete and any(map(may_be_map, parts)):
        raise unsupported("a whole map of decisions in a list or an `if`")
    runs = [cases(circuit, part) if discrete else bag(circuit, part) for part in parts]
    flat = [run.flat() for run in runs]
    counts, items = np.concatenate([run.counts for run in runs]), concat(circuit, [each[1] for each in flat])
    literals = np.concatenate([each[2] for each in flat])
    if discrete:
        return _possible(counts, items, literals)
    are_sets = {isinstance(run, Bag) and run.is_set for run in runs}
    circuit.mixes_sets_and_lists |= len(are_sets) > 1
    return Bag.of(counts, items, literals, all(are_sets))


def unpack(circuit: Circuit, column: Column, length: int) -> Sequence[Column]:
    if not len(column):
        return [NOTHING] * length
    if isinstance(column, Tuples) and len(column.parts) == length:
        return column.parts
    if column.known:
        return data.unpack(column, length)
    if isinstance(column, Bag) and (column.counts == length).all() and not column.literals.any():
        return [column.items.take(column.first + place) for place in range(length)]
    return [lift(circuit, lambda x, at=at: ops.unpack(x, length)[at], [column], len(column)) for at in range(length)]


def with_known_items(circuit: Circuit, source: Bag) -> Bag:
    """The same collections, with each item that depends on decisions replaced by its cases."""
    if source.items.known:
        return source
    owner, items, literals = source.flat()
    rows, known, holds = cases(circuit, items).flat()
    counts = np.bincount(owner[rows], minlength=len(source))
    return Bag.of(counts, known, circuit.both(literals[rows], holds), source.is_set)


def as_set(circuit: Circuit, source: Bag, keep_order: bool) -> Bag:
    """Without repeats. Keeping the order of first mention costs a literal for each pair of equal items."""
    if source.is_set:
        return source
    owner, items, literals = with_known_items(circuit, source).flat()
    values, codes = data.distinct(items)
    members = Set(values)
    if members.has_rows and any(isinstance(value, tuple) for value in values):
        raise unsupported("a set of both rows and tuples that depends on decisions")
    key = owner * len(members) + members.positions(Picked(values, codes))
    order = np.argsort(key, kind="stable")
    _, heads, repeats = np.unique(key[order], return_index=True, return_counts=True)
    if keep_order:
        head = np.repeat(heads, repeats)
        earlier = np.arange(len(order)) - head
        seen = np.empty_like(literals)
        seen[order] = circuit.any_of(earlier, literals[order][spread(head, earlier)[1]])
        return Bag.of(np.bincount(owner, minlength=len(source)), items, circuit.both(literals, seen ^ 1), True)
    merged, mention = circuit.any_of(repeats, literals[order]), np.argsort(order[heads])
    kept = order[heads][mention]
    counts, items = np.bincount(owner[kept], minlength=len(source)), items.take(kept)
    pool = Set(items.tolist()) if len(source) == 1 else None
    return Bag(starts_of(counts)[:-1], counts, items, merged[mention], pool, True)
