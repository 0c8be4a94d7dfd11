"""Changes one decision of a run, an entry or a member at a time, and holds each change to the decision's type."""

from collections.abc import Callable, Container, Sequence
from fractions import Fraction
from functools import cached_property

from ...grammar.errors import Span, SpecError
from ..binding.domains import Domain
from ..binding.instance import State
from ..runtime import operators as ops
from ..runtime.numbers import Number
from ..runtime.values import Items, Map, Row, Subset, Value
from ..runtime.vectors import Same

_HASHED = frozenset({int, str, Row})


class DecisionWriter:
    """It copies a value before its first change, and again once `release` says that others may hold that value."""

    def __init__(self, domain: Domain, state: State) -> None:
        self.domain, self.state, self.name = domain, state, domain.name
        self._map: Map | None = None
        self._subsets: dict[int, Subset] = {}  # By entry.

    @cached_property
    def positions(self) -> dict[Value, int]:
        """Of each element of a subset's pool."""
        return {item: at for at, item in enumerate(self.domain.pool_list[0])}

    @cached_property
    def _bounds(self) -> list[tuple[str, list[Number]]]:
        return [(op, limits.tolist()) for op, limits in self.domain.bounds]

    def release(self) -> Value:
        self._map = None
        self._subsets.clear()
        return self.state[self.name]

    def entry(self, *key: Value) -> Value:
        """`decision[key]`, for a caller that may keep it."""
        value = self.state[self.name]
        if self._subsets and isinstance(value, Map):
            self._subsets.pop(value.keys.position(key), None)
        return ops.index(value, *key)

    def update(self, key: Sequence[Value], op: str, value: Value, at: Span) -> None:
        """`decision[key] op value`. `at` is where the value is written."""
        if key or self.domain.keys is None:
            entry = self._position(key) if key else 0
            if op in ("|=", "-=") and self.domain.kind == "subset" and self._put_all(entry, op, ops.elements(value)):
                return
        else:
            entry = -1
        if op != "=":
            value = ops.BINARY[op[0]](self._cell(entry) if key else self.state[self.name], value)
        if key:
            self._store(entry, self._validated(entry, value, at))
        else:
            self.state[self.name] = value if entry == 0 and self._fits(0, value) else self.domain.validated(value, at)

    @cached_property
    def _entry_of(self) -> Callable[[Value], int]:
        keys = self.domain.keys
        return keys.axes[0].position if keys is not None and len(keys.axes) == 1 else lambda _: -1

    @cached_property
    def _options(self) -> Container[Value]:
        """Integers and texts that every entry can hold as they are."""
        pools = self.domain.pools if self.domain.kind == "element" else None
        if not isinstance(pools, Same):
            return ()
        return pools.value.items if isinstance(pools.value.items, range) else frozenset(pools.value)

    def put(self, key: Value, value: Value, at: Span) -> None:
        """`decision[key] = value`, with a short way for the usual case."""
        own = self._map
        is_quick = own is self.state[self.name] and type(value) in (int, str) and (entry := self._entry_of(key)) >= 0
        if own is not None and is_quick and (value in self._options or self._fits(entry, value)):
            own.put(entry, value)
        else:
            self.update((key,), "=", value, at)

    def put_member(self, item: Value, op: str, at: Span) -> None:
        """`decision |= {item}` or `decision -= {item}`, with a short way for the usual case."""
        own = self._subsets.get(0)
        is_quick = own is self.state[self.name] and type(item) in _HASHED
        if own is not None and is_quick and (position := own.pool.position(item)) >= 0:
            own.put(position, op == "|=")
        else:
            self.update((), op, (item,), at)

    def _position(self, key: Sequence[Value]) -> int:
        if self.domain.keys is None:
            fix = "give it a whole list" if self.domain.kind == "permutation" else f"write `{self.name} = …`"
            raise SpecError(f"`{self.name}` has no axes, so it cannot change one entry at a time", fix=fix)
        if (entry := self.domain.keys.position(key)) < 0:
            raise ops.out_of_range(key)
        return entry

    def _cell(self, entry: int) -> Value:
        value = self.state[self.name]
        return value.cells[entry] if self.domain.keys is not None and isinstance(value, Map) else value

    def _store(self, entry: int, cell: Value) -> None:
        if self.domain.keys is None:
            self.state[self.name] = cell
            return
        if self._map is None or self._map is not self.state[self.name]:
            cells = list(ops.expect(self.state[self.name], Map).cells)
            self.state[self.name] = self._map = Map(self.domain.keys, cells)
        self._map.put(entry, cell)

    def _put_all(self, entry: int, op: str, items: Items) -> bool:
        """Add or drop members in place. False, with nothing done, unless a hash finds each in the pool."""
        pool = self.domain.pool_list[entry]
        positions = []
        for item in items:
            is_plain = type(item) in _HASHED or (type(item) is tuple and not pool.has_rows)
            positions.append(pool.position(item) if is_plain else -1)
        if -1 in positions:
            return False
        subset = ops.expect(self._cell(entry), Subset)
        if self._subsets.get(entry) is not subset:
            subset = self._subsets[entry] = Subset(pool, subset.chosen)
        for position in positions:
            subset.put(position, op == "|=")
        self._store(entry, subset)
        return True

    def _fits(self, entry: int, value: Value) -> bool:
        """Whether it is a truth value or a rational that this entry can hold as it is."""
        kind = self.domain.kind
        if kind == "bool":
            return type(value) is bool and not self._bounds
        if not ((type(value) is int and kind in ("int", "real")) or (type(value) is Fraction and kind == "real")):
            return False
        return all(ops.ORDERS[op](value, limits[entry]) for op, limits in self._bounds)

    def _validated(self, entry: int, value: Value, at: Span) -> Value:
        if self.domain.kind == "element" and type(value) in _HASHED:
            pool = self.domain.pool_list[entry]
            if (position := pool.position(value)) >= 0:
                return pool[position]
        return value if self._fits(entry, value) else self.domain.validated_cell(entry, value, at)
