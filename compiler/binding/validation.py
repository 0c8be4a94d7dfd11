"""Takes raw columns and a declared type, and gives the value, or an error that names the entry and its place."""

from collections.abc import Callable, Sequence
from typing import NoReturn

import numpy as np

from ...grammar import syntax as ast
from ...grammar.errors import SpecError
from ..columnar import coercion as algebra
from ..columnar import constant_columns as data
from ..evaluation.environment import Scope
from ..evaluation.evaluator import evaluate
from ..ir.circuit import Circuit
from ..runtime import operators as ops
from ..runtime.numbers import NUMBER_TYPES, Scalar
from ..runtime.values import UNASSIGNED, Keys, List, Map, Permutation, Row, Set, Subset, Table, Value, brief
from ..runtime.vectors import Array, Column, Picked, Same, Vec
from .axes import BULK, Entries, entry_name
from .raw_columns import Nth, RawColumns, Where, from_value, is_collection

Each = Callable[[ast.Expr], Column]
Fail = Callable[[int, str], NoReturn]


def validated(member: ast.Given | ast.Find, raw: RawColumns | None, entries: Entries, notes: list[str]) -> Value:
    """The value of a given or a decision."""
    kind, default = member.type, member.default if isinstance(member, ast.Given) else None
    decision = isinstance(member, ast.Find)
    if entries.keys is not None:
        values, fail = _by_entry(member, raw, entries, default)
        return Map(entries.keys, _column(kind, values, entries.each, entries.scope, fail, decision))
    if raw is None:
        assert default is not None
        raw = from_value(0, kind, evaluate(default, entries.scope), default.span)
    if isinstance(kind, ast.TableType):
        return _table(member.name, kind, raw, entries.scope, notes)
    values, locate = raw.columns[0] or Same(UNASSIGNED, 0), raw.locate

    def fail_at(row: int, wanted: str) -> NoReturn:
        verb = "has the member" if is_collection(kind) else "is"
        raise SpecError(f"`{member.name}` {verb} {brief(values.at(row))}, which {wanted}", locate(row, 0))

    if not is_collection(kind):
        scalar: Value = _column(kind, values, entries.each, entries.scope, fail_at, decision).at(0)
        return scalar
    pool = ops.as_set(entries.each(kind.source).at(0)) if isinstance(kind, ast.DomainType) else None
    try:
        return _collection(kind, values, pool, fail_at, decision)
    except SpecError as error:
        raise error.at(locate(0, 0) if len(values) else member.span) from None


def validated_cell(
    member: ast.Find, entries: Entries, entry: int, value: Value, where: Where, known: dict[int, Column]
) -> Value:
    """The value of one entry of a decision. `known` keeps the type's bounds and sets, for the next entry."""

    def fail(_: int, wanted: str) -> NoReturn:
        raise SpecError(f"`{entry_name(member.name, entries.keys, entry)}` is {brief(value)}, which {wanted}", where)

    def here(node: ast.Expr) -> Column:
        if id(node) not in known:
            known[id(node)] = entries.each(node)
        return Same(known[id(node)].at(entry), 1)

    cell: Value = _column(member.type, Same(value, 1), here, entries.scope, fail, True).at(0)
    return cell


def _gaps(column: Column) -> Array:
    if isinstance(column, Vec) or (isinstance(column, Picked) and isinstance(column.pool, Set)):
        return np.zeros(len(column), bool)
    values, codes = data.distinct(column)
    return np.array([value is UNASSIGNED for value in values], bool)[codes]


def _filled(column: Column, rows: Array, gaps: Array, defaults: Column) -> Column:
    """The column's `rows`, with the defaults, in turn, at the gaps."""
    if gaps.all():
        return defaults
    rows = rows.copy()
    rows[gaps] = len(column) + np.arange(len(defaults))
    return algebra.concat(Circuit(), [column, defaults]).take(rows)


def _by_entry(
    member: ast.Given | ast.Find, raw: RawColumns | None, entries: Entries, default: ast.Expr | None
) -> tuple[Column, Fail]:
    keys, index = entries.keys, len(member.axes)
    assert keys is not None
    rows = np.full(keys.size, -1)
    values = (raw.columns[index] if raw else None) or Same(UNASSIGNED, 0)
    if raw and len(values):
        positions = _key_positions(member, raw, keys)
        rows[positions] = np.arange(len(positions))
        if len(twice := np.flatnonzero(rows[positions] != np.arange(len(positions)))):
            cause = f"`{entry_name(member.name, keys, int(positions[twice[0]]))}` is given twice"
            raise SpecError(cause, raw.locate(int(rows[positions[twice[0]]]), 0))

    def where(entry: int) -> Where:
        if raw and len(values) and (rows[entry] >= 0 or default is None):
            return raw.locate(max(int(rows[entry]), 0), index)
        return (default or member).span

    gaps = np.append(_gaps(values), True)[rows]
    if gaps.any() and default is None:
        entry = int(gaps.argmax())
        raise SpecError(f"`{entry_name(member.name, keys, entry)}` has no value", where(entry))
    missing = None if gaps.all() else np.flatnonzero(gaps).tolist()
    result = (
        _filled(values, rows, gaps, entries.each(default, missing)) if default and gaps.any() else values.take(rows)
    )

    def fail(entry: int, wanted: str) -> NoReturn:
        name = entry_name(member.name, keys, entry)
        raise SpecError(f"`{name}` is {brief(result.at(entry))}, which {wanted}", where(entry))

    return result, fail


def _key_positions(member: ast.Given | ast.Find, raw: RawColumns, keys: Keys) -> Array:
    columns: list[Column] = []
    for at, column in enumerate(raw.columns[: len(member.axes)]):
        column = column or Picked.of([Nth(row, raw.size) for row in range(raw.size)])
        if isinstance(column, Picked) and isinstance(column.pool, list) and Nth in set(map(type, column.pool)):
            column = _named(member, at, column, columns, keys, raw)
        columns.append(column)
    positions = keys.positions(columns)
    for row in np.flatnonzero(positions < 0).tolist():
        key = [_cells_if_row(column.at(row)) for column in columns]
        positions[row] = keys.position(key)
        if positions[row] < 0:
            axes = ", ".join(axis.source.span.text for axis in member.axes)
            cause = f"`{member.name}` has an entry for {', '.join(map(brief, key))}, which is not in `{axes}`"
            raise SpecError(cause, raw.locate(row, 0))
    return positions


def _named(
    member: ast.Given | ast.Find, at: int, column: Column, earlier: Sequence[Column], keys: Keys, raw: RawColumns
) -> Column:
    """The keys that positions in nested lists stand for."""
    axes: dict[Value, dict[Value, None]] = {}
    for key in keys if keys.arity != len(keys.axes) else ():
        axes.setdefault(key[:at], {})[key[at]] = None
    named = column.tolist()
    for row, key in enumerate(named):
        if isinstance(key, Nth):
            axis = list(axes.get(tuple(each.at(row) for each in earlier), ())) if axes else keys.axes[at]
            if key.length != len(axis) and (key.length > len(axis) or getattr(member, "default", None) is None):
                source = member.axes[at].source.span.text
                cause = f"`{member.name}` has a list of {key.length} values where `{source}` has {len(axis)} members"
                raise SpecError(cause, raw.locate(row, at))
            named[row] = axis[key.position]
    return data.column_of(named)


def _cells_if_row(value: Value) -> Value:
    """A row of another table stands for its cells."""
    return value.cells if isinstance(value, Row) else value


def _table(name: str, kind: ast.TableType, raw: RawColumns, scope: Scope, notes: list[str]) -> Table:
    size = raw.size

    def each(node: ast.Expr) -> Column:
        return Same(evaluate(node, scope) if size else None, size)

    def checked(index: int, column: ast.Given, cells: Column | None) -> Column:
        if cells is None and column.default is not None and raw.from_file and size:
            notes.append(f"`{name}` has no column `{column.name}`: every row takes {column.default.span.text}")
        values = cells or Same(UNASSIGNED, size)
        if (gaps := _gaps(values)).any():
            if column.default is None:
                row = int(gaps.argmax())
                where = raw.locate(row, 0 if cells is None else index)
                raise SpecError(f"row {row + 1} of `{name}` has no `{column.name}`", where)
            values = _filled(values, np.arange(size), gaps, Same(evaluate(column.default, scope), int(gaps.sum())))

        def fail(row: int, wanted: str) -> NoReturn:
            cause = f"`{column.name}` in row {row + 1} of `{name}` is {brief(values.at(row))}, which {wanted}"
            raise SpecError(cause, column.span if cells is None else raw.locate(row, index))

        return _column(column.type, values, each, scope, fail, False)

    columns = [checked(index, *pair) for index, pair in enumerate(zip(kind.columns, raw.columns))]
    return Table([column.name for column in kind.columns], columns)


def _require(holds: Array, fail: Fail, wanted: str) -> None:
    if not holds.all():
        fail(int(holds.argmin()), wanted)


def _column(kind: ast.Type, values: Column, each: Each, scope: Scope, fail: Fail, decision: bool) -> Column:
    if not len(values):
        return values
    if isinstance(kind, ast.NumberType):
        return _numbers(kind, values, each, fail)
    pools = each(kind.source) if isinstance(kind, ast.DomainType) else Same(None, len(values))
    if isinstance(kind, ast.DomainType) and kind.kind == "element" and isinstance(pools, Same):
        pool = ops.as_set(pools.value)
        return Picked(pool, _positions(pool, values, fail, kind))
    if not decision and isinstance(kind, ast.DomainType) and kind.kind == "subset" and isinstance(pools, Same):
        lists = values.tolist()
        if len(lists) >= BULK and _are_labels_in(lists, ops.as_set(pools.value)):
            return Picked.of(list(map(Set, lists)))
    sets: dict[int, Set] = {}
    cells = []
    for row, (value, source) in enumerate(zip(values.tolist(), pools.tolist())):
        if source is not None and id(source) not in sets:
            sets[id(source)] = ops.as_set(source)
        cells.append(_cell(kind, value, sets.get(id(source)), scope, fail, row, decision))
    return Picked.of(cells)


def _are_labels_in(lists: list[Value], pool: Set) -> bool:
    """A quick test for many lists of integers or texts. False settles nothing."""
    labels = [item for each in lists if isinstance(each, tuple | Set) for item in each]
    if not (set(map(type, lists)) <= {List, Set} and set(map(type, labels)) <= {int, str}):
        return False
    return set(map(type, pool)) <= {int, str} and set(labels) <= set(pool)


def _cell(kind: ast.Type, value: Value, pool: Set | None, scope: Scope, fail: Fail, row: int, decision: bool) -> Value:
    if isinstance(kind, ast.DomainType) and kind.kind == "element" and pool is not None:
        return pool[int(_positions(pool, Same(value, 1), lambda _, wanted: fail(row, wanted), kind)[0])]
    if not isinstance(value, Set | tuple | Permutation):
        fail(row, "is not a collection")
    if isinstance(kind, ast.TableType):
        return _table("this table", kind, from_value(0, kind, value, kind.span), scope, [])
    items = ops.elements(value)
    if type(kind) is ast.DomainType and kind.kind == "subset" and not decision and pool is not None:
        found = [pool.position(item) for item in items if not isinstance(item, Scalar)]
        if len(found) == len(items) and -1 not in found:
            return Set(pool[position] for position in found)
    members = Picked.of(items)
    try:
        return _collection(
            kind,
            members,
            pool,
            lambda at, wanted: fail(row, f"has {brief(members.at(at))}, and that {wanted}"),
            decision,
        )
    except SpecError as error:
        if error.location:
            raise
        fail(row, f"is wrong: {error.cause}")


def _numbers(kind: ast.NumberType, values: Column, each: Each, fail: Fail) -> Column:
    numbers = data.as_numbers(values)
    if numbers is None:
        wanted = "is neither true nor false" if kind.kind == "bool" else "is not a number"
        fail([isinstance(value, NUMBER_TYPES) for value in values.tolist()].index(False), wanted)
    if kind.kind != "real":
        whole = numbers.whole() if numbers.rational else numbers.compare(np.equal, numbers.floor())
        _require(whole, fail, "is not a whole number")
    for bound in kind.bounds:
        limits = each(bound.value)
        try:
            holds = numbers.compare(ops.ORDERS[bound.op], data.numbers(limits))
        except SpecError as error:
            raise error.at(bound.span) from None
        if not holds.all():
            fail(int(holds.argmin()), f"is not {bound.op} {brief(limits.at(int(holds.argmin())))}")
    if kind.kind != "bool":
        return numbers
    ones = numbers.compare(np.equal, 1)
    _require(ones | numbers.compare(np.equal, 0), fail, "is neither true nor false")
    return Picked((False, True), ones.astype(np.int64))


def _positions(pool: Set, values: Column, fail: Fail, kind: ast.DomainType) -> Array:
    numbers = data.as_numbers(values) if isinstance(values, Vec) or len(values) < 100 else None
    if numbers is not None and not numbers.rational:
        places = [next((at for at, item in enumerate(pool) if ops.equal(x, item)), -1) for x in numbers.tolist()]
        positions = np.array(places, np.int64)
    else:
        positions = pool.positions(values)
    for row in np.flatnonzero(positions < 0).tolist():
        positions = positions.copy()
        positions[row] = pool.position(_cells_if_row(values.at(row)))
        if positions[row] < 0:
            fail(row, f"is not in `{kind.source.span.text}`")
    return positions


def _collection(kind: ast.Type, members: Column, pool: Set | None, fail: Fail, decision: bool) -> Value:
    if not isinstance(kind, ast.DomainType) or pool is None:
        whole = members.pool if isinstance(members, Picked) and isinstance(members.pool, Set) else None
        result = whole if type(whole) is Set and len(whole) == len(members) else Set(members.tolist())
        _require(~_gaps(members), fail, "is empty")
        if isinstance(kind, ast.SetType) and kind.of_int:
            _require(np.array([type(value) is int for value in members.tolist()], bool), fail, "is not an integer")
        return result
    positions = _positions(pool, members, fail, kind).tolist() if len(members) else []
    if pool.has_rows:
        positions = _spread_over_equal_rows(pool, members, positions)
    if kind.kind == "subset":
        return Subset(pool, positions) if decision else Set(pool[position] for position in positions)
    if sorted(positions) != list(range(len(pool))):
        raise SpecError(f"a permutation lists each member of `{kind.source.span.text}` exactly once")
    return Permutation(pool, positions)


def _spread_over_equal_rows(pool: Set, members: Column, positions: list[int]) -> list[int]:
    """A tuple that is listed again stands for the next row with the same cells."""
    if len(set(positions)) == len(positions):
        return positions
    taken: dict[int, None] = {}
    for value, position in zip(members.tolist(), positions):
        equal = pool.rows_like(value) if isinstance(value, tuple) else []
        taken[next((row for row in equal if row not in taken), position)] = None
    return list(taken)
