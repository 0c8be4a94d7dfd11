"""Updates in place of a variable whose representation is not known before the run.

A value is copied into a `Mutable` when it is first changed, and copied back when it is next read as a whole. Only one
variable ever holds a given `Mutable`, so values are never shared, and a run of updates takes constant time for each.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from typing import Any

from ...grammar.errors import SpecError
from ...grammar.limits import enforce
from ..runtime import operators as ops
from ..runtime.numbers import Scalar
from ..runtime.values import Keys, List, Map, Permutation, Row, Set, Value, is_symbolic

Key = tuple[Value, ...]


class Mutable:
    """`cells` are a list's items or a map's entries. `positions` has a set's members, or the keys of a map's cells."""

    def __init__(self, value: Value) -> None:
        self.value: Value | None = value  # While nothing has changed since it was last read as a whole.
        self.cells: list[Value | Mutable] = []
        self.positions: dict[Value, int] = {}

    def __len__(self) -> int:
        return len(self.cells)

    def whole(self) -> Value:
        if self.value is None:
            self.value = self._frozen()
        return self.value

    def _frozen(self) -> Value:
        raise NotImplementedError


class _List(Mutable):
    def __init__(self, value: List) -> None:
        super().__init__(value)
        self.cells = list(value)

    def _frozen(self) -> Value:
        return List(map(frozen, self.cells))


class _Hashed(Mutable):
    """A hash settles membership unless a row is compared with a tuple, or a number is not rational."""

    def __init__(self, value: Value, members: Sequence[Value] | Set) -> None:
        super().__init__(value)
        self.positions = {member: at for at, member in enumerate(members)}
        self.kinds = set(map(type, self.positions))

    def __len__(self) -> int:
        return len(self.positions)

    def can_hash(self, value: Value) -> bool:
        if isinstance(value, tuple):
            return Row not in self.kinds and not is_symbolic(value)
        return self.kinds.isdisjoint((tuple, List)) if type(value) is Row else not isinstance(value, Scalar)

    def insert(self, key: Value) -> None:
        self.positions.setdefault(key, len(self.cells))
        self.kinds.add(type(key))


class _Set(_Hashed):
    def _frozen(self) -> Value:
        return Set(self.positions)


class _Map(_Hashed):
    """A map of one axis."""

    def __init__(self, value: Map) -> None:
        super().__init__(value, value.keys.axes[0])
        self.cells = list(value.cells)

    def position(self, key: Key) -> int:
        one = key[0] if len(key) == 1 else key
        if self.can_hash(one):
            return self.positions.get(one, -1)
        return next((at for known, at in self.positions.items() if ops.equal(one, known)), -1)

    def _frozen(self) -> Value:
        return Map.of({key: frozen(self.cells[at]) for key, at in self.positions.items()})


class _Grid(Mutable):
    """A map of several axes. It takes no new keys."""

    def __init__(self, value: Map) -> None:
        super().__init__(value)
        self.keys: Keys = value.keys
        self.cells = list(value.cells)

    def position(self, key: Key) -> int:
        return self.keys.position(key)

    def _frozen(self) -> Value:
        return Map(self.keys, list(map(frozen, self.cells)))


def frozen(value: Value | Mutable) -> Value:
    return value.whole() if isinstance(value, Mutable) else value


def copied(native: Any, levels: int) -> Any:
    """A copy that shares nothing that can be changed, down to so many levels."""
    if type(native) is list or type(native) is deque:
        return [copied(item, levels - 1) for item in native] if levels > 1 else list(native)
    if type(native) is dict:
        return {key: copied(item, levels - 1) for key, item in native.items()} if levels > 1 else native.copy()
    return frozen(native)


def size(value: Value | Mutable) -> int:
    return len(value if isinstance(value, Mutable | Map) else ops.elements(value))


def has(value: Value, collection: Value | Mutable) -> bool:
    if isinstance(collection, _Hashed) and collection.can_hash(value):
        return value in collection.positions
    return ops.contains(value, frozen(collection))


def peek(target: Value | Mutable, *key: Value) -> Value | Mutable:
    """`target[key]`, without reading all of the target."""
    if not isinstance(target, _List | _Map | _Grid):
        return ops.index(frozen(target), *key)
    at, rest = _locate(target, key)
    if at < 0:
        raise ops.out_of_range(key[: len(key) - len(rest)])
    return peek(target.cells[at], *rest) if rest else target.cells[at]


def _locate(target: _List | _Map | _Grid, key: Key) -> tuple[int, Key]:
    """The position of a cell, or -1, and the indices that are left for that cell."""
    if not isinstance(target, _List):
        return target.position(key), ()
    place = ops.whole(key[0])
    return place - 1 if 1 <= place <= len(target) else -1, key[1:]


def _indexable(target: Value | Mutable) -> _List | _Map | _Grid:
    if isinstance(target, _List | _Map | _Grid):
        return target
    value = frozen(target)
    if isinstance(value, List):
        return _List(value)
    if isinstance(value, Set) and not len(value):
        return _Map(Map.of({}))
    if isinstance(value, Permutation):
        raise SpecError("a permutation cannot change one entry at a time", fix="give it a whole list")
    if not isinstance(value, Map):
        raise ops.wrong_kind(value, "a list, a table or a map, whose entries can change")
    return _Map(value) if len(value.keys.axes) == 1 else _Grid(value)


def updated(target: Value | Mutable, path: Sequence[Key], op: str, value: Value, closed: bool) -> Value | Mutable:
    """What the variable holds after `target[…][…] op value`. A `closed` one is a table, and takes no new keys."""
    if not path:
        return value if op == "=" else _combined(target, op[0], value)
    container = _indexable(target)
    at, rest = _locate(container, path[0])
    deeper = [rest, *path[1:]] if rest else path[1:]
    if at >= 0:
        container.cells[at] = updated(container.cells[at], deeper, op, ops.assigned(value), False)
    elif isinstance(container, _Map) and op == "=" and not deeper and not closed:
        key = tuple(map(ops.assigned, path[0]))
        container.insert(key[0] if len(key) == 1 else key)
        container.cells.append(ops.assigned(value))
    else:
        raise ops.out_of_range(path[0][: len(path[0]) - len(rest)])
    container.value = None
    return container


def _combined(target: Value | Mutable, op: str, value: Value) -> Value | Mutable:
    if op == "+" and isinstance(value, List) and isinstance(target, List | _List):
        target = _List(target) if isinstance(target, List) else target
        target.cells += value
        enforce("items", len(target))
    elif op == "|" and isinstance(target, Set | _Set) and _has_hashes(target) and _has_hashes(value):
        target = _Set(target, target) if isinstance(target, Set) else target
        for item in ops.elements(value):
            target.insert(item)
    elif op == "-" and (hashed := _for_removal(target, value)) is not None:
        target = hashed
        for item in ops.as_set(value):
            target.positions.pop(item, None)
    else:
        return ops.BINARY[op](frozen(target), value)
    target.value = None
    return target


def _has_hashes(collection: Value | Mutable) -> bool:
    return isinstance(collection, Mutable) or not any(map(is_symbolic, ops.elements(collection)))


def _for_removal(target: Value | Mutable, removed: Value) -> _Hashed | None:
    if not isinstance(target, Set | Map | _Hashed) or not _has_hashes(removed):
        return None
    if isinstance(target, Set) and _has_hashes(target):
        target = _Set(target, target)
    elif isinstance(target, Map) and len(target.keys.axes) == 1:
        target = _Map(target)
    return target if isinstance(target, _Hashed) and all(map(target.can_hash, ops.as_set(removed))) else None
