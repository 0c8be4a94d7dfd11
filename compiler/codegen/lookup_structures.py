"""The data structures with which generated code avoids a scan: a priority queue, a hash index and a memo."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import count
from typing import Any

from ...grammar.errors import SpecError
from ..runtime.numbers import Number, Scalar
from ..runtime.values import Map, Set
from .mutable_values import Mutable

NOTHING = object()
_Entry = tuple[Any, int, Hashable]


class LazyHeap:
    """The earliest item with the least key, in a set whose members and keys change.

    It is a binary heap with lazy deletion. The code that changes a key or a member says so, and `least` computes only
    those keys again. So each change costs O(log n), amortised.
    """

    def __init__(self) -> None:
        self.changed: dict[Hashable, None] = {}
        self._heap: list[_Entry] = []
        self._current: dict[Hashable, _Entry | None] = {}
        self._ranks: dict[Hashable, int] | None = None  # Each member's place in the set's order.
        self._later = count()

    def reset(self) -> None:
        self._ranks = None

    def added(self, item: Hashable) -> None:
        if self._ranks is not None and item not in self._ranks:
            self._ranks[item] = next(self._later)
        self.changed[item] = None

    def removed(self, item: Hashable) -> None:
        if self._ranks is not None:
            self._ranks.pop(item, None)
            self._current.pop(item, None)

    def least(self, source: Iterable[Hashable], key_of: Callable[[Any], Any]) -> object:
        """Or NOTHING. `key_of` gives NOTHING for an item that the filter rejects."""
        heap, current, ranks, changed = self._heap, self._current, self._ranks, self.changed
        if ranks is None or len(heap) > 4 * len(ranks) + 64:
            self._build(source, key_of)
        else:
            for item in changed:
                if item in ranks:
                    key, old = key_of(item), current.get(item)
                    if key is NOTHING:
                        current[item] = None
                    elif old is None or old[0] != key:
                        current[item] = entry = (key, ranks[item], item)
                        heapq.heappush(heap, entry)
        changed.clear()
        while heap:
            top = heap[0]
            if current.get(top[2]) is top:
                return top[2]
            heapq.heappop(heap)
        return NOTHING

    def _build(self, source: Iterable[Hashable], key_of: Callable[[Any], Any]) -> None:
        self._ranks = dict(zip(dict.fromkeys(source), self._later))
        entries = ((key_of(item), rank, item) for item, rank in self._ranks.items())
        self._heap[:] = [entry for entry in entries if entry[0] is not NOTHING]
        self._current.clear()
        self._current.update((entry[2], entry) for entry in self._heap)
        heapq.heapify(self._heap)


class HashIndex:
    """The items of a collection that an equality filter may accept. It is built when the same collection recurs."""

    SCANS = 2  # Before an index is built.
    LEAST_SIZE = 8

    def __init__(self) -> None:
        self._source: object = None
        self._scans = 0
        self._items: list[object] = []
        self._tables: list[dict[Hashable, list[int]]] = []

    def serves(self, source: Any, keys_of: Callable[[Any], Sequence[Iterable[Hashable]]]) -> bool:
        """`keys_of` gives, for each test of the filter, the distinct values with which an item passes it."""
        if source is not self._source and not (type(source) is range and source == self._source):
            self._source, self._scans, self._tables = source, 0, []
        self._scans += 1
        if self._scans == self.SCANS + 1 and len(source) >= self.LEAST_SIZE:
            try:
                self._build(source, keys_of)
            except (SpecError, LookupError, ArithmeticError):  # A scan may never come to what failed here.
                self._tables = []
        return bool(self._tables)

    def _build(self, source: Iterable[object], keys_of: Callable[[Any], Sequence[Iterable[Hashable]]]) -> None:
        self._items = list(source)
        self._tables = [defaultdict(list) for _ in keys_of(self._items[0])]
        for position, keys in enumerate(map(keys_of, self._items)):
            for table, of_test in zip(self._tables, keys):
                for key in of_test:
                    table[key].append(position)

    def matches(self, *probes: Hashable) -> Iterable[object]:
        positions: Sequence[int] = self._tables[0].get(probes[0], ())
        if len(probes) > 1:
            positions = sorted({at for table, probe in zip(self._tables, probes) for at in table.get(probe, ())})
        return map(self._items.__getitem__, positions)


class Memo:
    """The remembered calls of one recursive function, with a table for each representation of its arguments.

    A collection that every recursive call passes on unchanged is no part of a key. The tables are emptied instead, when
    a call from outside brings another one.
    """

    def __init__(self) -> None:
        self._tables: list[dict[Hashable, object]] = []
        self._fixed: Sequence[object] = ()
        self._kept: list[object] = []
        # For each `decreases` line, its value in each call that is under way.
        self.measures: dict[int, list[Number | None]] = defaultdict(lambda: [None])

    def table(self) -> dict[Hashable, object]:
        self._tables.append({})
        return self._tables[-1]

    def enter(self, may_have_changed: bool, *fixed: object) -> None:
        if may_have_changed or not self._fixed or not all(map(_is_same, fixed, self._fixed)):
            for table in self._tables:
                table.clear()
        self._fixed = () if may_have_changed else fixed

    def key(self, native: object) -> Hashable:
        """Equal only for values that no step can tell apart. So it minds the order of a set, and `true` is not 1."""
        if type(native) is int or type(native) is str:
            return native
        if isinstance(native, Scalar):  # To compare it would fork the verifier's path.
            self._kept.append(native)
            return Scalar, id(native)
        if isinstance(native, Mutable):
            return self.key(native.whole())
        if isinstance(native, dict | Map):
            entries = native.items() if isinstance(native, dict) else native.entries()
            return type(native).__name__, *[(self.key(key), self.key(cell)) for key, cell in entries]
        if isinstance(native, list | tuple | Set):
            return type(native).__name__, *map(self.key, native)
        return type(native), native


def _is_same(one: object, other: object) -> bool:
    return one is other or (type(one) is type(other) and type(one) in (int, str, range) and one == other)
