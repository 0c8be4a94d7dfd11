"""Clique cuts (Padberg): where rows forbid each two of some literals, at most one holds.

Takes a witness and gives its row, or takes a point and gives violated cliques, greedily.
"""

import operator
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...compiler.lowering import Model
from ...compiler.lowering.lazy_rows import Cut, NoSuchRow
from ...compiler.runtime.vectors import Array


@dataclass(frozen=True, eq=False)
class Cliques:
    """These rows only strengthen a relaxation. A literal is twice its column, plus 1 if it is negated."""

    pairs: Array
    rows: Array  # The row that forbids each pair.
    origin: int = -1

    @staticmethod
    def of(model: Model) -> "Cliques":
        bits = (model.integer | model.implied) & model.has_lower & model.has_upper
        bits &= model.lower.compare(operator.ge) & model.upper.compare(operator.le, 1)
        rows = model.rows.take(numbers := np.flatnonzero(model.rows.counts == 2))
        negated = rows.coef.compare(operator.lt).reshape(-1, 2)
        plain = (bits[rows.node] & abs(rows.coef).compare(operator.eq, 1)).reshape(-1, 2).all(axis=1)
        sides = [(negated.sum(axis=1) == count) & rows.const.compare(operator.eq, count - 1) for count in range(3)]
        kept = plain & np.any(sides, axis=0)
        return Cliques((2 * rows.node.reshape(-1, 2) + negated)[kept], numbers[kept])

    @cached_property
    def row_of(self) -> dict[frozenset[int], int]:
        return dict(zip(map(frozenset, self.pairs.tolist()), self.rows.tolist()))

    @cached_property
    def _conflicts(self) -> dict[int, set[int]]:
        conflicts: dict[int, set[int]] = {}
        for one, other in self.pairs.tolist():
            conflicts.setdefault(one, set()).add(other)
            conflicts.setdefault(other, set()).add(one)
        return conflicts

    def row(self, witness: Sequence[int]) -> Cut:
        """A witness lists the literals."""
        members = set(witness)
        if len({literal >> 1 for literal in members}) != len(witness) or len(witness) < 2:
            raise NoSuchRow("it does not name distinct columns")
        if not all(members - {literal} <= self._conflicts.get(literal, set()) for literal in members):
            raise NoSuchRow("two of its literals may hold together")
        return Cut({x >> 1: -1 if x & 1 else 1 for x in witness}, sum(x & 1 for x in witness) - 1)

    def violated(self, point: Array) -> Iterator[tuple[int, ...]]:
        """Greedily, cliques whose literals sum to more than 1."""
        array = np.stack([point, 1 - point], axis=1).ravel().round(6)
        levels, taken = array.tolist(), set()
        for start in np.flatnonzero((array > 0.01) & (array < 0.99)).tolist():
            if start in taken or start not in self._conflicts:
                continue
            clique, left = [start], self._conflicts[start]
            while left:
                clique.append(max(left, key=lambda literal: (levels[literal], -abs(literal - start))))
                left = left & self._conflicts[clique[-1]]
            if sum(levels[literal] for literal in clique) > 1.02 and len({x >> 1 for x in clique}) == len(clique):
                taken.update(clique)
                yield tuple(sorted(clique))
