"""The column types for values that depend on decisions and are no plain numbers or truths: choices, collections,
permutations and graph measures.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ...grammar.limits import enforce
from ..ir.graph_properties import Kind
from ..ir.linear_exprs import FALSE, TRUE
from ..runtime.values import List, Map, Set, Value
from ..runtime.vectors import Array, Column, Same, spread, starts_of

NOTHING = Same(None, 0)


class OnDecisions(Column):
    """A column whose values always depend on decisions."""

    @property
    def known(self) -> bool:
        return False


@dataclass(frozen=True, eq=False)
class Runs(Column):
    """Row i has the items `first[i]` to `first[i] + counts[i]`, each with a literal. Rows may share a run.

    If there is a `pool`, every run is that set, in its order.
    """

    first: Array
    counts: Array
    items: Column
    literals: Array
    pool: Set | None = None

    def __len__(self) -> int:
        return len(self.first)

    def take(self, rows: Array) -> Self:
        return replace(self, first=self.first[rows], counts=self.counts[rows])

    def flat(self) -> tuple[Array, Column, Array]:
        """Every row's items, end to end: the row of each, the items, and their literals."""
        enforce("model", int(self.counts.sum()))
        owner, at = spread(self.first, self.counts)
        return owner, self.items.take(at), self.literals[at]


@dataclass(frozen=True, eq=False)
class Cases(OnDecisions, Runs):
    """A value that is the item whose literal holds. Exactly one does, and the items are known.

    `decided` says that each run's literals are all the variables of one decision. Its items are that decision's
    options, or, if `relabelled`, some function of them.
    """

    decided: bool = False
    relabelled: bool = False


@dataclass(frozen=True, eq=False)
class Bag(Runs):
    """A list or a set of those items whose literals hold. In a set, no two of them are equal."""

    is_set: bool = False

    @staticmethod
    def of(counts: Array, items: Column, literals: Array | None = None, is_set: bool = False) -> Bag:
        literals = np.full(len(items), TRUE) if literals is None else literals
        return Bag(starts_of(counts)[:-1], counts, items, literals, None, is_set)

    @property
    def known(self) -> bool:
        return self.items.known and not (self.literals > FALSE).any()

    def tolist(self) -> list[Value]:
        owner, items, literals = self.flat()
        present = np.flatnonzero(literals == TRUE)
        values = items.take(present).tolist()
        cuts = starts_of(np.bincount(owner[present], minlength=len(self))).tolist()
        return [(Set if self.is_set else List)(values[a:b]) for a, b in zip(cuts, cuts[1:])]


@dataclass(frozen=True, eq=False)
class Order(OnDecisions):
    """A permutation of `pools[i]`. From node `first[i]` on, one variable per pair says that the earlier is before."""

    first: Array
    sizes: Array
    pools: Column

    def __len__(self) -> int:
        return len(self.first)

    def take(self, rows: Array) -> Order:
        return Order(self.first[rows], self.sizes[rows], self.pools.take(rows))

    def before(self, left: Array, right: Array) -> Array:
        """Literals that say that one element, by its position in the pool, comes before another."""
        low, high = np.minimum(left, right), np.maximum(left, right)
        node = self.first + low * self.sizes - low * (low + 1) // 2 + high - low - 1
        return np.where(left == right, FALSE, 2 * node + (left > right))


@dataclass(frozen=True, eq=False)
class Place(OnDecisions):
    """The position of an element in a permutation."""

    order: Order
    element: Array

    def __len__(self) -> int:
        return len(self.element)

    def take(self, rows: Array) -> Place:
        return Place(self.order.take(rows), self.element[rows])


class Indexed(OnDecisions, Same):
    """An indexed decision as a whole."""

    value: Map

    def take(self, rows: Array) -> Indexed:
        return Indexed(self.value, len(rows))


@dataclass(frozen=True, eq=False)
class Measure(OnDecisions):
    """A graph built-in that counts, on edges that depend on decisions."""

    kind: Kind
    edges: Bag
    terminals: Sequence[Column]

    def __len__(self) -> int:
        return len(self.edges)

    def take(self, rows: Array) -> Measure:
        return Measure(self.kind, self.edges.take(rows), [column.take(rows) for column in self.terminals])
