"""Operations that take and give columns of known values.

Each is vectorised where it can be, and else calls the scalar operator once for each distinct input.
"""

import operator
from collections.abc import Callable, Sequence

import numpy as np

from ...grammar.limits import enforce
from ..ir.linear_exprs import TRUE, Lin, Lits
from ..runtime import operators as ops
from ..runtime.numbers import NUMBER_TYPES
from ..runtime.values import Items, Row, Set, Subset, Table, Value
from ..runtime.vectors import Array, Column, Picked, Same, Tuples, Vec, starts_of
from .decision_columns import Bag

View = Callable[[Value], Items | list[Value]]  # What the items of a collection are.


def column_of(values: Sequence[Value]) -> Column:
    kinds = set(map(type, values))
    rows = [value for value in values if type(value) is Row] if kinds == {Row} else []
    if len({id(row.table) for row in rows}) == 1:
        return Picked(rows[0].table, np.array([row.number for row in rows], np.int64))
    if bool not in kinds and all(issubclass(kind, NUMBER_TYPES) for kind in kinds):
        return Vec.of(values)
    return Picked.of(values)


def distinct(column: Column) -> tuple[list[Value], Array]:
    """Values that the column really holds, with few repeats, and which of them each row has."""
    if isinstance(column, Same):
        return [column.value][: len(column)], np.zeros(len(column), np.int64)
    codes = column.codes if isinstance(column, Picked | Lits) else None
    codes = column.numerators if isinstance(column, Vec) and column.packed else codes
    if codes is None or len(column) < 16:
        return column.tolist(), np.arange(len(column))
    _, rows, inverse = np.unique(codes, return_index=True, return_inverse=True)
    return column.take(rows).tolist(), inverse


def apply(function: Callable[..., Value], columns: Sequence[Column], size: int) -> Column:
    key = np.zeros(size, np.int64)
    found = [distinct(column) for column in columns]
    for values, codes in found:
        if len(values) > 1:
            key = np.unique(key * len(values) + codes, return_inverse=True)[1]
    _, rows, inverse = np.unique(key, return_index=True, return_inverse=True)
    arguments = [[values[code] for code in codes[rows].tolist()] for values, codes in found]
    results = [function(*each) for each in zip(*arguments)] if columns else [function()]
    return Same(results[0], size) if len(results) == 1 else column_of(results).take(inverse)


def as_numbers(column: Column) -> Vec | None:
    """The column as numbers, if that is all it holds."""
    if isinstance(column, Vec):
        return column
    if isinstance(column, Lin):
        return column.const
    if isinstance(column, Lits):
        return Vec((column.codes == TRUE).astype(np.int64))
    if isinstance(column, Same) and len(column):
        return Vec.full(column.value, len(column)) if isinstance(column.value, NUMBER_TYPES) else None
    if isinstance(column, Picked) and isinstance(column.pool, Set) and column.pool.integers is not None:
        return Vec(column.pool.integers[column.codes])
    if isinstance(column, Tuples | Bag) or (len(column) and not isinstance(column.at(0), NUMBER_TYPES)):
        return None
    values, codes = distinct(column)
    return Vec.of(values).take(codes) if all(isinstance(value, NUMBER_TYPES) for value in values) else None


def numbers(column: Column) -> Vec:
    found = as_numbers(column)
    return Vec.of([ops.number(value) for value in column.tolist()]) if found is None else found


def truths(column: Column) -> Array:
    if isinstance(column, Lits):
        return column.codes
    values, codes = distinct(column)
    return Lits.of(np.array([ops.truth(value) for value in values], bool)).codes[codes]


def _table_rows(column: Column) -> Picked | None:
    if not (isinstance(column, Picked) and isinstance(column.pool, Table)):
        values, codes = distinct(column)
        column = column_of(values).take(codes)
    return column if isinstance(column, Picked) and isinstance(column.pool, Table) else None


def field(column: Column, name: str) -> Column | None:
    rows = _table_rows(column)
    return None if rows is None else rows.pool.columns[rows.pool.column_number(name)].take(rows.codes)


def unpack(column: Column, length: int) -> Sequence[Column]:
    rows = _table_rows(column)
    if rows is not None and len(rows.pool.columns) == length:
        return [part.take(rows.codes) for part in rows.pool.columns]
    values, codes = distinct(column)
    cells = [ops.unpack(value, length) for value in values]
    return [column_of([each[place] for each in cells]).take(codes) for place in range(length)]


def equal(left: Column, right: Column) -> Array:
    for one, other in ((left, right), (right, left)):
        if isinstance(one, Picked) and isinstance(other, Picked) and one.pool is other.pool is not None:
            if isinstance(one.pool, Set):
                return Lits.of(one.codes == other.codes).codes
        elif isinstance(one, Picked) and type(one.pool) is Set and not one.pool.has_rows and len(one) > 1000:
            return Lits.of(one.pool.positions(other) == one.codes).codes
    first, second = as_numbers(left), as_numbers(right)
    if first is not None and second is not None:
        return Lits.of(first.compare(operator.eq, second)).codes
    return truths(apply(ops.equal, [left, right], len(left)))


def contains(items: Column, collections: Column) -> Array:
    if isinstance(collections, Same) and isinstance(collections.value, Set) and len(items) > 16:
        members = collections.value
        pool = members.pool if isinstance(members, Subset) else members
        if (isinstance(items, Picked) and items.pool is pool) or not pool.has_rows:
            positions = pool.positions(items)
            flags = members.flags() if isinstance(members, Subset) else np.ones(len(pool), bool)
            return Lits.of(np.append(flags, False)[positions]).codes
    if len(items) > 1000 and (found := _labels_in_sets(items, collections)) is not None:
        return Lits.of(found).codes
    return truths(apply(ops.contains, [items, collections], len(items)))


def _labels_in_sets(items: Column, collections: Column) -> Array | None:
    """For a few sets that are each asked about many labels, as in `u in neighbors(edges, v)`."""
    (labels, label_codes), (values, set_codes) = distinct(items), distinct(collections)
    sets = [each for each in values if type(each) is Set]
    if not set(map(type, labels)) <= {int, str} or len(sets) < len(values) or sum(map(len, sets)) > len(items):
        return None
    asked = Set(labels)
    members = asked.positions(Picked.of([member for each in sets for member in each]))
    keys = np.arange(len(sets)).repeat([len(each) for each in sets]) * len(asked) + members
    return np.isin(set_codes * len(asked) + asked.positions(Picked(labels, label_codes)), keys[members >= 0])


def bag(column: Column, view: View = ops.elements) -> Bag:
    """Known collections, item by item."""
    values, codes = distinct(column)
    collections = [view(value) for value in values]
    counts = np.array([len(collection) for collection in collections], np.int64)
    is_set = all(isinstance(collection, Set) for collection in collections)
    items: Column
    if len(values) == 1 and isinstance(collections[0], Subset):
        items = Picked(collections[0].pool, np.flatnonzero(collections[0].flags()))
    elif len(values) == 1 and is_set:
        items = Picked.of(collections[0])
    else:
        enforce("model", int(counts.sum()))
        items = column_of([item for collection in collections for item in collection])
    return Bag(starts_of(counts)[codes], counts[codes], items, np.full(len(items), TRUE), None, is_set)
