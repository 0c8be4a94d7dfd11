"""Takes what a user's functions can reach, and says whether a call changed it, by snapshots. It undoes the change."""

import gc
import operator
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial
from io import IOBase
from numbers import Real
from types import CellType
from typing import Any, NamedTuple

import numpy as np

from ...compiler.runtime.numbers import Scalar
from .reachability import Global, Reach, slot_value, slots_of

_ABSENT = object()
_CACHE = type(cache(int))


class _Place(NamedTuple):
    """`read` lists what it holds, and `write` makes it hold such a list."""

    read: Callable[[], list[Any]]
    write: Callable[[list[Any]], object]
    same: Callable[[Any, Any], bool] = operator.is_


class Memory:
    """It is made before the first call. `reason` is set once some function is known to keep something."""

    def __init__(self, reaches: Mapping[str, Reach]) -> None:
        self.reason: str | None = None
        self._places: list[tuple[str, _Place, list[Any]]] = []
        self._caches: list[tuple[str, Any]] = []
        for function, reach in reaches.items():
            for name, value in reach.found:
                reason = f"`{function}` keeps something in `{name}` from one call to the next"
                self._places += [(reason, place, place.read()) for place in _places(value, reach)]
                is_cache = type(value) is _CACHE
                self._caches += [(reason, value)] if is_cache else []
                is_iterator = hasattr(type(value), "__next__") and not isinstance(value, IOBase)
                if is_iterator or (is_cache and Reach(value).calls_choose()):
                    self.reason = self.reason or reason

    def reset(self) -> None:
        for reason, place, before in self._places:
            now = place.read()
            if len(now) != len(before) or not all(map(place.same, now, before)):
                self.reason = self.reason or reason
                place.write(before)
        for reason, each in self._caches:
            if _shares(each):
                self.reason = self.reason or reason


def _shares(function: Any) -> bool:
    """Whether a cache held a result that a caller could change. Only the collector can list them. It is emptied."""
    held = gc.get_referents(function)
    held += [x for part in held if type(part) is dict and part is not vars(function) for x in part.values()]
    function.cache_clear()
    own = set(map(id, gc.get_referents(function)))
    return not all(id(x) in own or type(x).__module__ == "functools" or _is_frozen(x) for x in held)


def _is_frozen(value: Any) -> bool:
    if isinstance(value, tuple | frozenset):
        return all(map(_is_frozen, value))
    return type(value) is object or isinstance(value, Scalar | Real | str | bytes | range | None)


def _places(value: Any, reach: Reach) -> Iterator[_Place]:
    if isinstance(value, Global):
        yield _Place(lambda: [value.names.get(value.name, _ABSENT)], partial(_rebind, value))
    elif isinstance(value, CellType):
        yield _Place(partial(_cell, value), partial(_refill_cell, value))
    elif isinstance(value, type):
        if reach.is_users(value.__module__):
            yield _Place(lambda: _flat(vars(value)), partial(_refill_class, value))
    elif isinstance(value, dict):
        yield _Place(partial(_flat, value), partial(_refill, value))
    elif isinstance(value, list | set | deque | bytearray):
        yield _Place(partial(list, value), partial(_refill, value))
    elif isinstance(value, np.ndarray):
        yield _Place(lambda: [value.copy()], lambda held: np.copyto(value, held[0]), _same_bytes)
    for slot in slots_of(value):
        yield _slot(value, slot)


def _slot(value: Any, slot: Any) -> _Place:
    return _Place(lambda: [slot_value(value, slot)], lambda held: slot.__set__(value, held[0]))


def _same_bytes(one: Any, other: Any) -> bool:
    return bool(one.tobytes() == other.tobytes())


def _flat(entries: Mapping[Any, Any]) -> list[Any]:
    return [part for entry in entries.items() for part in entry]


def _cell(cell: CellType) -> list[Any]:
    try:
        return [cell.cell_contents]
    except ValueError:
        return []


def _refill_cell(cell: CellType, held: list[Any]) -> None:
    if held:
        cell.cell_contents = held[0]
    else:
        del cell.cell_contents


def _rebind(place: Global, held: list[Any]) -> None:
    if held[0] is _ABSENT:
        del place.names[place.name]
    else:
        place.names[place.name] = held[0]


def _refill(collection: Any, held: list[Any]) -> None:
    collection.clear()
    if isinstance(collection, dict):
        collection.update(dict(zip(held[::2], held[1::2])))
    else:
        (collection.update if isinstance(collection, set) else collection.extend)(held)


def _refill_class(kind: type, held: list[Any]) -> None:
    before = dict(zip(held[::2], held[1::2]))
    for name in vars(kind).keys() - before.keys():
        delattr(kind, name)
    for name, value in before.items():
        if vars(kind).get(name, _ABSENT) is not value:
            setattr(kind, name, value)
