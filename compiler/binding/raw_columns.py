"""Takes a file's part or a value for a given, and gives unvalidated columns, with the place of each cell."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ...formats.common import schema as parts
from ...grammar import syntax as ast
from ...grammar.errors import Location, Span, SpecError, suggest
from ..columnar.constant_columns import column_of, numbers
from ..runtime import operators as ops
from ..runtime.python_values import from_python
from ..runtime.values import UNASSIGNED, List, Map, Row, Set, Table, Value, brief, integer_set
from ..runtime.vectors import Array, Column, Picked, Same, Vec
from .axes import key_columns

Where = Span | Location | None


@dataclass(frozen=True)
class RawColumns:
    """A table's columns; or each axis, then the values; or a set's elements. An empty cell is UNASSIGNED."""

    columns: tuple[Column | None, ...]
    size: int
    locate: Callable[[int, int], Where]
    from_file: bool = False


@dataclass(frozen=True)
class Nth:
    """A key that a nested list gives by its position."""

    position: int
    length: int


def is_collection(kind: ast.Type) -> bool:
    return isinstance(kind, ast.SetType) or (isinstance(kind, ast.DomainType) and kind.kind != "element")


def from_part(part: parts.Part) -> RawColumns:
    def column(cells: parts.Column | None) -> Column | None:
        if isinstance(cells, parts.Scaled):
            return Vec(cells.numerators, cells.denominator)
        if not isinstance(cells, list):
            return None if cells is None else Vec(cells)
        return column_of(cells if set(map(type, cells)) <= {int, str, Fraction} else [from_python(x) for x in cells])

    columns = tuple(map(column, part.columns))
    return RawColumns(columns, max((len(each) for each in columns if each is not None), default=0), part.locate, True)


def from_value(axes: int, kind: ast.Type, value: Value, where: Where) -> RawColumns:
    try:
        if axes == 1 and isinstance(kind, ast.NumberType) and _is_pairs(value):
            columns: Sequence[Column | None] = [
                column_of(side) for side in zip(*map(ops.elements, ops.elements(value)))
            ]
        else:
            columns = _indexed(value, axes) if axes else _unindexed(kind, value)
    except SpecError as error:
        raise error.at(where) from None
    return RawColumns(
        tuple(columns), max((len(each) for each in columns if each is not None), default=0), lambda *_: where
    )


def _is_pairs(value: Value) -> bool:
    """Rows of a key and a value, as `read` gives them."""
    return isinstance(value, List) and len(value) > 0 and all(type(row) is tuple and len(row) == 2 for row in value)


def _unindexed(kind: ast.Type, value: Value) -> Sequence[Column | None]:
    if isinstance(kind, ast.TableType):
        return _table([column.name for column in kind.columns], value)
    if not is_collection(kind):
        return [Same(value, 1)]
    items = ops.elements(value)
    return [Picked.of(items) if isinstance(items, Set) else column_of(tuple(items))]


def _table(names: Sequence[str], value: Value) -> Sequence[Column | None]:
    if isinstance(value, Table) and len(value.names) <= len(names):
        return [*value.columns, *[None] * (len(names) - len(value.names))]
    rows: list[Sequence[Value]] = []
    for row in ops.elements(value):
        if isinstance(row, Map):
            cells = dict(row.entries())
            if unknown := [key for key in cells if key not in names]:
                raise SpecError(f"the table has no column {brief(unknown[0])}", fix=suggest(str(unknown[0]), names))
            rows.append([cells.get(name, UNASSIGNED) for name in names])
        else:
            rows.append(tuple(row) if isinstance(row, tuple | Row) else (row,))
        if len(rows[-1]) > len(names):
            raise SpecError(f"the row {brief(row)} has more cells than the table has columns ({', '.join(names)})")
    width = max(map(len, rows), default=len(names))
    filled = [column_of([row[at] if at < len(row) else UNASSIGNED for row in rows]) for at in range(width)]
    return [*filled, *[None] * (len(names) - width)]


def _indexed(value: Value, axes: int) -> Sequence[Column]:
    if isinstance(value, Map) and value.keys.arity == axes and (axes > 1 or len(value)):
        return [*key_columns(value.keys), value.column]
    entries: list[tuple[Any, ...]] = list(_entries(value, axes))  # A column of keys may hold `Nth`s.
    return [column_of([entry[at] for entry in entries]) for at in range(axes + 1)]


def _entries(value: Value, axes: int) -> Iterator[tuple[Value | Nth, ...]]:
    if not axes:
        yield (value,)
    elif isinstance(value, Map):
        for key, cell in value.entries():
            # A key that is a tuple covers as many axes, unless what it maps to is nested in turn.
            if isinstance(key, tuple) and len(key) == axes > 1 and not isinstance(cell, Map):
                yield (*key, cell)
            else:
                yield from ((key, *rest) for rest in _entries(cell, axes - 1))
    elif isinstance(value, List | tuple) or (isinstance(value, Set) and not len(value)):
        for position, cell in enumerate(value):
            yield from ((Nth(position, len(value)), *rest) for rest in _entries(cell, axes - 1))
    else:
        raise ops.wrong_kind(value, "a map, or a list in the order of the axis")


def mentions(name: str, given: ast.Given, raw: RawColumns) -> list[Column]:
    """The columns that name members of the set `name`, by the declaration of the given."""

    def is_it(source: ast.Expr) -> bool:
        return isinstance(source, ast.Name) and source.id == name

    if isinstance(given.type, ast.TableType) and not given.axes:
        kinds: list[ast.Type | None] = [column.type for column in given.type.columns]
    else:
        kinds = [*[None] * len(given.axes), given.type]
    found: list[Column] = []
    for at, (kind, column) in enumerate(zip(kinds, raw.columns)):
        declared = given.axes[at] if kind is None else kind
        if column is None or not (isinstance(declared, ast.Binder | ast.DomainType) and is_it(declared.source)):
            continue
        if kind is not None and is_collection(kind) and len(kinds) > 1:
            cells = [cell for cell in column.tolist() if isinstance(cell, Set | tuple)]
            column = column_of([member for cell in cells for member in cell])
        found.append(column)
    return found


def _as_integers(column: Column) -> Column:
    is_plain = isinstance(column, Picked) and isinstance(column.pool, Set) and column.pool.integers is not None
    return numbers(column) if is_plain else column


def first_mentions(groups: Sequence[Sequence[Column]]) -> Set:
    """The set of what the columns hold. The columns of a group are read row by row."""
    runs: list[list[Column]] = []
    for group in ([_as_integers(column) for column in group] for group in groups):
        runs += [list(group)] if len({len(column) for column in group}) == 1 else [[column] for column in group]
    columns = [column for run in runs for column in run]
    if sum(map(len, columns)) > 1000 and all(isinstance(c, Vec) and c.packed and c.denominator == 1 for c in columns):
        interleaved = [np.stack([c.numerators for c in run if isinstance(c, Vec)], axis=1).ravel() for run in runs]
        return integer_set(_in_first_order(np.concatenate(interleaved)))
    values = [value for run in runs for row in zip(*(column.tolist() for column in run)) for value in row]
    labels = Set(value for value in values if value is not UNASSIGNED and not isinstance(value, Nth))
    lengths = [value.length for value in values if isinstance(value, Nth)]
    return Set(range(1, lengths[0] + 1)) if lengths and not labels else labels


def _in_first_order(values: Array) -> Array:
    low, high = int(values.min()), int(values.max())
    if high - low > 4 * len(values):
        return values.take(np.sort(np.unique(values, return_index=True)[1]))
    first = np.full(high - low + 1, len(values))
    np.minimum.at(first, values - low, np.arange(len(values)))
    return values.take(np.sort(first[first < len(values)]))
