"""The language's collections: lists, sets, tables with their rows, and maps."""

from __future__ import annotations

import itertools
import json
import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, SupportsIndex

import numpy as np

from ...grammar.errors import SpecError, suggest
from ...grammar.limits import enforce
from .irrational import Irrational
from .numbers import INFINITY, Infinity, Number, Scalar, decimal_text
from .vectors import Array, Column, Picked, Vec


class Unassigned:
    def __reduce__(self) -> str:
        return "UNASSIGNED"


UNASSIGNED = Unassigned()


class List(tuple["Value", ...]):
    """A list. A plain tuple is the language's tuple."""

    __slots__ = ()


class Set:
    """Distinct values in order of first mention. Python's `[]` counts from 0."""

    def __init__(self, values: Iterable[Value] = ()) -> None:
        self.items: Sequence[Value] = values if isinstance(values, range) else tuple(dict.fromkeys(values))

    def __len__(self) -> int:
        return len(self.items)

    def __iter__(self) -> Iterator[Value]:
        return iter(self.items)

    def __getitem__(self, position: int) -> Value:
        return self.items[position]

    def __contains__(self, value: Value) -> bool:
        return self.position(value) >= 0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Set) and len(self) == len(other) and all(item in other for item in self)

    def __hash__(self) -> int:
        return hash(frozenset(self))

    def __repr__(self) -> str:
        return text_of(self)

    def __getstate__(self) -> dict[str, Any]:
        """Caches are left out of the pickle."""
        spare = {"_positions", "_by_start", "records", *(["items"] if isinstance(self, Table | Subset) else [])}
        return {name: value for name, value in vars(self).items() if name not in spare}

    @cached_property
    def _positions(self) -> dict[Value, int]:
        return {item: position for position, item in enumerate(self.items)}

    @cached_property
    def has_rows(self) -> bool:
        return not isinstance(self.items, range) and any(type(item) is Row for item in self.items)

    @cached_property
    def integers(self) -> Array | None:
        """The members as an array, if all are integers that fit in one."""
        items = self.items
        if isinstance(items, range) and max(abs(items.start), abs(items.stop)) < 1 << 62:
            return np.arange(items.start, items.stop)
        fits = all(type(item) is int and abs(item) < 1 << 62 for item in items)
        return np.array(items, np.int64) if fits else None

    def position(self, value: Value) -> int:
        """Where the value stands, or -1. A tuple matches a row with the same cells."""
        if type(value) is int and isinstance(self.items, range):
            return value - self.items.start if value in self.items else -1
        if isinstance(value, tuple) and self.has_rows:
            return next(iter(self.rows_like(value)), -1)
        found = self._positions.get(value, -1)
        if found < 0 and type(value) is Row and not self.has_rows:
            return next((i for i, item in enumerate(self.items) if isinstance(item, tuple) and item == value.cells), -1)
        return found

    def rows_like(self, cells: tuple[Value, ...]) -> list[int]:
        """The positions of the rows with these cells."""
        return [position for position, row in self._by_start.get(cells[:1], ()) if tuple(row) == cells]

    @cached_property
    def _by_start(self) -> dict[Value, list[tuple[int, Items]]]:
        found: dict[Value, list[tuple[int, Items]]] = {}
        for position, item in enumerate(self.items):
            if isinstance(item, Row | tuple):
                found.setdefault(tuple(item)[:1], []).append((position, item))
        return found

    def positions(self, values: Column) -> Array:
        """`position` for a whole column."""
        if isinstance(values, Picked):
            if values.pool is self:
                return values.codes
            if isinstance(values.pool, Set) and not values.pool.has_rows and values.pool.integers is not None:
                return self.positions(Vec(values.pool.integers[values.codes]))
            if len(values.pool) <= len(values):
                return np.array([self.position(item) for item in values.pool], np.int64)[values.codes]
        if (
            isinstance(values, Vec)
            and values.packed
            and values.denominator == 1
            and len(self)
            and len(values) > 32  # For fewer, numpy costs more than it saves.
            and self.integers is not None
        ):
            return _find_integers(self.integers, values.numerators)
        return np.array([self.position(value) for value in values.tolist()], np.int64)


def _find_integers(members: Array, wanted: Array) -> Array:
    low, high = int(members.min()), int(members.max())
    if high - low < 4 * (len(members) + len(wanted)):
        table = np.full(high - low + 2, -1)
        table[members - low] = np.arange(len(members))
        return np.asarray(table[np.clip(wanted, low - 1, high + 1) - low])
    order = np.argsort(members)
    near = order[np.minimum(np.searchsorted(members, wanted, sorter=order), len(members) - 1)]
    return np.where(members[near] == wanted, near, -1)


class _ComparedSet(Set):
    """Its members are told apart by comparison, since the verifier's numbers have no hash."""

    def __init__(self, values: Iterable[Value]) -> None:
        self.items = ()
        for value in values:
            self.items = self.items if value in self else (*self.items, value)

    def position(self, value: Value) -> int:
        return next((position for position, item in enumerate(self.items) if item == value), -1)


def written_set(values: Sequence[Value]) -> Set:
    """A set that is written out, or made by a generator."""
    kinds = set(map(type, values))
    may_be_symbolic = any(issubclass(kind, Scalar) for kind in kinds) or (tuple in kinds and len(values) < 100)
    is_compared = may_be_symbolic and Row not in kinds and any(map(is_symbolic, values))
    return _ComparedSet(values) if is_compared else Set(values)


def is_symbolic(value: Value) -> bool:
    """Whether it is one of the verifier's numbers, which have no hash, or a tuple that holds one."""
    if type(value) is tuple:
        return any(map(is_symbolic, value))
    return isinstance(value, Scalar) and not isinstance(value, Irrational)


def integer_set(members: Array) -> Set:
    """A set of these distinct integers."""
    result = Set()
    result.items, result.integers, result.has_rows = members.tolist(), members, False
    return result


def integer_range(low: int, high: int) -> Set:
    enforce("items", high - low + 1)
    return Set(range(low, high + 1))


class Subset(Set):
    """The value of a subset decision. It iterates in its pool's order, as the lowered model does.

    `chosen` holds positions in the pool, in the order in which they were added.
    """

    def __init__(self, pool: Set, chosen: Iterable[int] = ()) -> None:
        self.pool = pool
        self.chosen = dict.fromkeys(chosen)

    @cached_property
    def items(self) -> Sequence[Value]:  # type: ignore[override]
        pool = self.pool if isinstance(self.pool, Table) else self.pool.items
        return list(map(pool.__getitem__, sorted(self.chosen)))

    def __len__(self) -> int:
        return len(self.chosen)

    def __contains__(self, value: Value) -> bool:
        if isinstance(value, tuple) and self.pool.has_rows:
            return any(position in self.chosen for position in self.pool.rows_like(value))
        return self.pool.position(value) in self.chosen

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        """Pickled as a plain set: the receiving process only prints it, and the pool may be far larger."""
        return super().__reduce_ex__(protocol) if isinstance(self.pool, Table) else (Set, (self.items,))

    def flags(self) -> Array:
        flags = np.zeros(len(self.pool), bool)
        flags[np.fromiter(self.chosen, np.int64, len(self.chosen))] = True
        return flags

    def put(self, position: int, member: bool) -> None:
        """Change it in place. Only its sole owner may."""
        if member:
            self.chosen[position] = None
        else:
            self.chosen.pop(position, None)
        self.__dict__ = {"pool": self.pool, "chosen": self.chosen}


class Row:
    """An element of a table. Two rows with equal cells are still two rows."""

    __slots__ = ("number", "table")

    def __init__(self, table: Table, number: int) -> None:
        self.table = table
        self.number = number

    @property
    def cells(self) -> tuple[Value, ...]:
        table = self.table
        if table.single_reads:
            table.single_reads -= 1
            return tuple(column.at(self.number) for column in table.columns)
        return table.records[self.number]

    def field(self, name: str) -> Value:
        return self.cells[self.table.column_number(name)]

    def __iter__(self) -> Iterator[Value]:
        return iter(self.cells)

    def __len__(self) -> int:
        return len(self.table.names)

    def __eq__(self, other: object) -> bool:
        return type(other) is Row and self.number == other.number and self.table is other.table

    def __hash__(self) -> int:
        return self.number

    def __repr__(self) -> str:
        return text_of(self)


class Table(Set):
    """A set of rows, kept by column."""

    def __init__(self, names: Sequence[str], columns: Sequence[Column]) -> None:
        self.names = tuple(names)
        self.columns = tuple(columns)
        self.has_rows, self.integers = True, None
        self.single_reads = len(self) // 100  # Rows to read one by one, before it pays to list them all.

    @cached_property
    def items(self) -> Sequence[Value]:  # type: ignore[override]
        return [Row(self, number) for number in range(len(self))]

    @cached_property
    def records(self) -> list[tuple[Value, ...]]:
        return list(zip(*(column.tolist() for column in self.columns)))

    def __len__(self) -> int:
        return len(self.columns[0])

    def __getitem__(self, position: int) -> Row:
        return Row(self, position)

    def column_number(self, name: str) -> int:
        if name not in self.names:
            raise SpecError(f"this row has no column `{name}`", fix=suggest(name, self.names))
        return self.names.index(name)

    def position(self, value: Value) -> int:
        if type(value) is Row:
            return value.number if value.table is self else -1
        return next(iter(self.rows_like(value)), -1) if isinstance(value, tuple) else -1


def _as_tuple(key: Value) -> tuple[Value, ...]:
    assert isinstance(key, tuple)
    return key


class Keys:
    """The indices of a map: every combination of its axes, the last axis fastest.

    Axes that depend on one another are kept as one axis of tuples, and `arity` says how many they were.
    """

    def __init__(self, axes: Sequence[Set], arity: int | None = None) -> None:
        self.axes = tuple(axes)
        self.arity = len(axes) if arity is None else arity
        self.size = math.prod(len(axis) for axis in axes)

    def __iter__(self) -> Iterator[tuple[Value, ...]]:
        return map(_as_tuple, self.axes[0]) if self.arity != len(self.axes) else itertools.product(*self.axes)

    def key(self, position: int) -> tuple[Value, ...]:
        key: tuple[Value, ...] = ()
        for axis in reversed(self.axes):
            position, offset = divmod(position, len(axis))
            key = (axis[offset], *key)
        return _as_tuple(key[0]) if self.arity != len(self.axes) else key

    def position(self, key: Sequence[Value]) -> int:
        if len(self.axes) == 1:
            return self.axes[0].position(key[0] if len(key) == 1 else tuple(key))
        if len(key) == 1 and isinstance(key[0], tuple | Row):
            key = tuple(key[0])
        position = 0 if len(key) == len(self.axes) else -1
        for axis, index in zip(self.axes, key):
            offset = axis.position(index)
            if offset < 0 or position < 0:
                return -1
            position = position * len(axis) + offset
        return position

    def positions(self, key: Sequence[Column]) -> Array:
        if len(key) != len(self.axes):
            return np.array([self.position(each) for each in zip(*(column.tolist() for column in key))], np.int64)
        positions = self.axes[0].positions(key[0])
        for axis, column in zip(self.axes[1:], key[1:]):
            offsets = axis.positions(column)
            positions = np.where((offsets < 0) | (positions < 0), -1, positions * len(axis) + offsets)
        return positions


class Map:
    """An indexed given or decision, a permutation, or a map written out."""

    def __init__(self, keys: Keys, values: Column | list[Value]) -> None:
        self.keys = keys
        if isinstance(values, Column):
            self.column = values
        else:
            self.cells = values

    @staticmethod
    def of(entries: dict[Value, Value]) -> Map:
        return Map(Keys([Set(entries)]), list(entries.values()))

    @cached_property
    def cells(self) -> list[Value]:
        return self.column.tolist()

    @cached_property
    def column(self) -> Column:
        return Picked.of(self.cells)

    def __len__(self) -> int:
        return self.keys.size

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Map) and dict(self.entries()) == dict(other.entries())

    def __hash__(self) -> int:
        return hash(frozenset(self.entries()))

    def __repr__(self) -> str:
        return text_of(self)

    def entries(self) -> Iterator[tuple[Value, Value]]:
        """Each key, bare if there is one axis, with its value."""
        return zip(self.keys.axes[0] if len(self.keys.axes) == 1 else self.keys, self.cells)

    def put(self, position: int, value: Value) -> None:
        """Change it in place. Only its sole owner may."""
        self.cells[position] = value
        self.__dict__.pop("column", None)


class Permutation(Map):
    """Each element's position, from 1."""

    def __init__(self, pool: Set, order: Sequence[int]) -> None:
        places: list[Value] = [0] * len(order)
        for place, position in enumerate(order, 1):
            places[position] = place
        super().__init__(Keys([pool]), places)
        self.pool = pool
        self.order = list(order)


# A `bool` is an `int`, and a `List` is a `tuple`.
Value = Number | str | tuple["Value", ...] | Set | Map | Row | Infinity | Unassigned
Items = Set | tuple[Value, ...] | Row  # What has a length, and elements in order.


def text_of(value: Value, most: int | None = None) -> str:
    """A value as the language writes it. `most` shortens each collection to so many items."""

    def listed(items: Iterable[str]) -> str:
        shown = list(itertools.islice(items, None if most is None else most + 1))
        return ", ".join([*shown[:most], "…"] if most is not None and len(shown) > most else shown)

    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int | Fraction):
        return decimal_text(value)
    if isinstance(value, str):
        quoted = json.dumps(value, ensure_ascii=False)
        return "".join(c if c.isprintable() else json.dumps(c)[1:-1].replace("\x7f", "\\u007f") for c in quoted)
    if isinstance(value, Map):
        return "{" + listed(f"{text_of(key, most)}: {text_of(cell, most)}" for key, cell in value.entries()) + "}"
    if isinstance(value, Set | tuple | Row):
        brackets = "{}" if isinstance(value, Set) else "()"
        brackets = "[]" if isinstance(value, List | Table) else brackets
        lone = "," if brackets == "()" and len(value) == 1 else ""
        return brackets[0] + listed(text_of(item, most) for item in value) + lone + brackets[1]
    if value is UNASSIGNED:
        return "unassigned"
    return "infinity" if value is INFINITY else repr(value)


def brief(value: Value) -> str:
    """A value, short enough for an error message."""
    text = text_of(value, 6)
    return text if len(text) <= 100 else text[:99] + "…"
