"""Takes the evaluator's values, finds their representations, and converts between representations."""

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import partial
from itertools import chain
from typing import Any, Generic, TypeVar

from ..runtime import operators as ops
from ..runtime.numbers import Scalar, divide, is_rational
from ..runtime.values import Keys, List, Map, Row, Set, Subset, Table, Value
from ..runtime.vectors import Column, Picked, Same, Vec, object_array
from . import representations as r
from .representations import Rep, Tag

T = TypeVar("T")
Convert = Callable[[Any], Any]
MISSING = 1 << 62  # Beyond every list.
_LARGE = 32  # From this many items on, a conversion is worth remembering.
_MOST_SCALE = 1 << 200
_SCALARS = {int: r.INT, bool: r.BOOL, str: r.TEXT}
_ATOMS = frozenset({int, bool, str, Fraction})


class _Recent(Generic[T]):
    """Results for the most recently used objects, by identity. Each object is kept alive, so its `id` stays its own."""

    def __init__(self) -> None:
        self.entries: dict[tuple[int, object], tuple[object, T]] = {}

    def get(self, source: Any, variant: object, make: Callable[[Any], T]) -> T:
        key = (id(source), variant)
        self.entries[key] = found = self.entries.pop(key, None) or (source, make(source))
        if len(self.entries) > 64:
            del self.entries[next(iter(self.entries))]
        return found[1]


def _is_large(value: object) -> bool:
    return isinstance(value, Set | Map | tuple | list | dict) and len(value) >= _LARGE


class Survey:
    """Finds representations. It numbers the tables that it meets, and keeps a common denominator of all rationals.

    `scale` is that denominator, or 0 once it has grown too large to be of use.
    """

    def __init__(self) -> None:
        self.tables: list[Table] = []
        self.scale = 1
        self._rows: dict[int, Rep] = {}
        self._known: _Recent[Rep] = _Recent()
        self._codecs: dict[int, Codec] = {}

    @property
    def is_worth_keeping(self) -> bool:
        return bool(self._known.entries) and len(self.tables) < _LARGE

    def codec(self) -> "Codec":
        if self.scale not in self._codecs:
            self._codecs = {self.scale: Codec(self.tables, self.scale)}
        return self._codecs[self.scale]

    def fraction(self, denominator: int) -> Rep:
        if self.scale % denominator:
            self.scale = math.lcm(self.scale, denominator)
            if self.scale > _MOST_SCALE:
                self.scale, self._known, self._rows = 0, _Recent(), {}
        return r.SCALED if self.scale else r.RATIONAL

    def rep(self, value: Value) -> Rep:
        if type(value) in _SCALARS:
            return _SCALARS[type(value)]
        if isinstance(value, Fraction):
            return self.fraction(value.denominator)
        if isinstance(value, Scalar):
            return r.NUMBER
        if isinstance(value, Row):
            return self._row(value.table)
        if not isinstance(value, Set | Map | tuple) or type(value) not in (List, tuple, Table, Set, Subset, Map):
            return r.VALUE
        return self._known.get(value, not self.scale, self._collection) if _is_large(value) else self._collection(value)

    def _collection(self, value: Set | Map | tuple[Value, ...]) -> Rep:
        if isinstance(value, Map):
            entry = self._column(value.column) if "column" in vars(value) else self._items(value.cells)
            dependent = value.keys.arity != len(value.keys.axes)
            return r.VALUE if dependent else r.map_of([r.axis_of(self.rep(axis)) for axis in value.keys.axes], entry)
        if isinstance(value, tuple):
            return r.list_of(self._items(value)) if isinstance(value, List) else r.tuple_of(map(self.rep, value))
        if isinstance(value, Table):
            return Rep(Tag.RANGE, (self._row(value),), 0)
        if isinstance(value.items, range):
            start = value.items.start if value.items.start in (0, 1) else None
            return Rep(Tag.RANGE, (r.whole(start),), start)
        return r.set_of(self._items(value.items))

    def _row(self, table: Table) -> Rep:
        if id(table) not in self._rows:
            if not any(table is known for known in self.tables):
                self.tables.append(table)
            number = next(at for at, known in enumerate(self.tables) if known is table)
            self._rows[id(table)] = Rep(Tag.ROW, tuple(map(self._column, table.columns)), None, number, table.names)
        return self._rows[id(table)]

    def _items(self, items: Sequence[Value]) -> Rep:
        kinds = set(map(type, items))
        if kinds <= _SCALARS.keys():
            return r.join_all(_SCALARS[kind] for kind in kinds)
        tuples = [item for item in items if type(item) is tuple]
        if kinds == {tuple} and len(set(map(len, tuples))) == 1:
            return r.tuple_of(map(self._items, zip(*tuples)))
        return r.join_all(set(map(self.rep, items)))

    def _column(self, column: Column) -> Rep:
        if isinstance(column, Vec) and column.packed:
            return r.INT if column.denominator == 1 else self.fraction(column.denominator)
        if isinstance(column, Same) and len(column):
            return self.rep(column.value)
        if isinstance(column, Picked) and isinstance(column.pool, Set) and self.rep(column.pool).is_set:
            return self.rep(column.pool).item
        return self._items(column.tolist())


def _same(value: T) -> T:
    return value


class Codec:
    """Converts between representations, for one scale."""

    def __init__(self, tables: Sequence[Table], scale: int) -> None:
        self.tables, self.scale = tables, scale
        self._converters: dict[tuple[Rep, Rep], Convert] = {}
        self._columns: dict[tuple[Rep, int], list[Any]] = {}
        self._recent: _Recent[Any] = _Recent()

    def converter(self, old: Rep, new: Rep) -> Convert:
        """For a value that fits both."""
        if (old, new) not in self._converters:
            self._converters[old, new] = self._converter(old, new)
        return self._converters[old, new]

    def remembering(self, old: Rep, new: Rep) -> Convert:
        """A converter for values that nothing changes. Converting a large one back gives the very same object."""
        convert = self.converter(old, new)

        def remembered(value: object) -> object:
            if not _is_large(value):
                return convert(value)
            result = self._recent.get(value, (old, new), convert)
            self._recent.get(result, (new, old), lambda _: value)
            return result

        return convert if convert is _same else remembered

    def column(self, row: Rep, number: int) -> list[Any]:
        if (row, number) not in self._columns:
            self._columns[row, number] = self._cells(self.tables[row.table].columns[number], row.parts[number])
        return self._columns[row, number]

    def _converter(self, old: Rep, new: Rep) -> Convert:
        if r.needs_no_conversion(old, new):
            return _same
        if new.tag is Tag.SCALED:
            return lambda number: number.numerator * (self.scale // number.denominator)
        if old.tag is Tag.SCALED:
            return lambda numerator: divide(numerator, self.scale)
        if new.tag is Tag.VALUE:
            return self._boxer(old)
        if old.tag is Tag.VALUE:
            return self._unboxer(new)
        if old.is_iterable and new.tag in (Tag.LIST, Tag.SET):
            return self._gatherer(list if new.tag is Tag.LIST else dict.fromkeys, old.item, new.item)
        box, unbox = self.converter(old, r.VALUE), self.converter(r.VALUE, new)
        return lambda value: unbox(box(value))

    def _gatherer(self, gather: Convert, old: Rep, new: Rep) -> Convert:
        each = self.converter(old, new)
        return gather if each is _same else lambda items: gather(map(each, items))

    def _boxer(self, rep: Rep) -> Convert:
        if rep.tag is Tag.ROW:
            return partial(Row, self.tables[rep.table])
        if rep.tag is Tag.TUPLE:
            parts = [self.converter(part, r.VALUE) for part in rep.parts]
            return lambda items: tuple([part(item) for part, item in zip(parts, items)])
        if rep.tag is Tag.MAP:
            return partial(self._boxed_map, rep)
        if rep.tag is Tag.RANGE and rep.item.tag is Tag.ROW:
            return lambda _: self.tables[rep.item.table]
        return self._gatherer(List if rep.tag is Tag.LIST else Set, rep.item, r.VALUE)

    def _boxed_map(self, rep: Rep, native: Any) -> Map:
        axes, level = [], [native]
        for axis in rep.axes:
            first = level[0] if level else ()
            keys = first if axis.least is None else range(axis.least, axis.least + len(first))
            axes.append(self.converter(axis, r.VALUE)(keys))
            level = list(chain.from_iterable(map(dict.values, level) if axis.least is None else level))
        return Map(Keys(axes), self._gatherer(list, rep.item, r.VALUE)(level))

    def _unboxer(self, rep: Rep) -> Convert:
        if rep.tag is Tag.ROW:
            return lambda row: row.number
        if rep.tag is Tag.TUPLE:
            parts = [self.converter(r.VALUE, part) for part in rep.parts]
            return lambda items: tuple([part(item) for part, item in zip(parts, items)])
        if rep.tag is Tag.MAP:
            return partial(self._unboxed_map, rep)
        if rep.tag is Tag.RANGE:
            return lambda whole: range(len(whole)) if isinstance(whole, Table) else whole.items
        return self._gatherer(list if rep.tag is Tag.LIST else dict.fromkeys, r.VALUE, rep.item)

    def _unboxed_map(self, rep: Rep, value: Map | Set) -> object:
        if isinstance(value, Set):  # `{}`
            return {}
        has_column = "column" in vars(value)
        level = self._cells(value.column if has_column else value.cells, rep.item)
        for at in reversed(range(len(rep.axes))):
            axis, size = rep.axes[at], len(value.keys.axes[at])
            count = math.prod(map(len, value.keys.axes[:at]))
            level = [level[size * row : size * (row + 1)] for row in range(count)]
            if axis.least is None:
                keys = self.converter(r.VALUE, axis)(value.keys.axes[at])
                level = [dict(zip(keys, row)) for row in level]
        return level[0]

    def _cells(self, cells: Column | list[Value], rep: Rep) -> list[Any]:
        if isinstance(cells, Vec) and cells.packed and rep.tag is Tag.SCALED:
            factor, numerators = self.scale // cells.denominator, cells.numerators.tolist()
            return [numerator * factor for numerator in numerators]
        if isinstance(cells, Picked) and isinstance(cells.pool, Set) and len(cells.pool) < len(cells):
            pool = self._gatherer(list, r.VALUE, rep)(cells.pool)
            return list(object_array(pool)[cells.codes])
        gathered: list[Any] = self._gatherer(list, r.VALUE, rep)(cells.tolist() if isinstance(cells, Column) else cells)
        return gathered

    def keys_like(self, value: Value, keys: Any, rep: Rep) -> list[Any]:
        """The members of a `dict` or a `range` that equal a value whose representation is not known beforehand."""
        if type(value) is Row and rep.tag is Tag.ROW:
            return [value.number] if value.table is self.tables[rep.table] and value.number in keys else []
        if isinstance(value, tuple) and rep.tag is Tag.ROW and _is_concrete(value):
            return [number for number in self.tables[rep.table].rows_like(value) if number in keys]
        if is_rational(value) and rep.tag is Tag.SCALED:
            scaled = value * self.scale
            return [int(scaled)] if scaled in keys else []
        plain = value.cells if type(value) is Row and rep.tag is Tag.TUPLE else value
        if _is_concrete(plain) and r.needs_no_conversion(rep, r.VALUE):
            if isinstance(keys, range):
                return [int(plain)] if isinstance(plain, int) and int(plain) in keys else []
            return [plain] if plain in keys else []
        box = self.converter(rep, r.VALUE)
        return [key for key in keys if ops.equal(value, box(key))]

    def subscript(self, value: Value, level: Any, axis: Rep) -> object:
        """Where a level of a map has its entry for such a value. With none, it is a subscript that fails."""
        keys = level if axis.least is None else range(axis.least, axis.least + len(level))
        for key in self.keys_like(value, keys, axis.item):
            return key - axis.least if axis.least else key
        return self if axis.least is None else MISSING


def _is_concrete(value: Value | Iterable[Value]) -> bool:
    return type(value) in _ATOMS or (isinstance(value, tuple) and all(map(_is_concrete, value)))
