"""A frame holds the bindings of a generator's names as columns, with one row for each combination.

Outer columns are gathered on demand.
"""

from __future__ import annotations

from collections.abc import Mapping

from ..evaluation.environment import Scope
from ..runtime.vectors import Array, Column


class Frame:
    """Columns of an outer frame are gathered only when they are read."""

    def __init__(self, size: int, scope: Scope, bound: Mapping[str, Column] | None = None) -> None:
        self.size = size
        self.scope = scope
        self.columns = dict(bound or {})
        self.names = set(self.columns)
        self._outer: tuple[Frame, Array] | None = None

    def select(self, rows: Array) -> Frame:
        inner = Frame(len(rows), self.scope)
        inner.names, inner._outer = set(self.names), (self, rows)
        return inner

    def bind(self, name: str, column: Column) -> None:
        if name != "_":
            self.columns[name] = column
            self.names.add(name)

    def __getitem__(self, name: str) -> Column:
        if name not in self.columns and self._outer:
            outer, rows = self._outer
            self.columns[name] = outer[name].take(rows)
        return self.columns[name]
